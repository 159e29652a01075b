#include "cli/io/ticker.hpp"

#include <chrono>
#include <system_error>

#include "cli/io/console.hpp"

namespace netprox::cli {

Ticker::Ticker(std::function<double()> tick) {
  try {
    thread_ = std::thread([this, tick = std::move(tick)] {
      std::unique_lock lock(mutex_);
      for (std::chrono::duration<double> pause(0.002);
           !ended_.wait_for(lock, pause, [&] { return has_ended_; });) {
        try {
          pause = std::chrono::duration<double>(tick());
        } catch (const std::bad_alloc&) {
          continue;  // the work itself will run out, and say so
        }
      }
    });
  } catch (const std::system_error&) {
    print_warning("no further thread can be started, so a stop may come late");
  }
}

Ticker::~Ticker() {
  {
    const std::scoped_lock lock(mutex_);
    has_ended_ = true;
  }
  ended_.notify_one();
  if (thread_.joinable()) {
    thread_.join();
  }
}

}  // namespace netprox::cli
