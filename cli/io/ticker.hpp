#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

namespace netprox::cli {

/// Calls a function again and again on a thread of its own, for the life of this object.
class Ticker {
 public:
  /// `tick` returns the seconds to its next call.
  explicit Ticker(std::function<double()> tick);
  Ticker(const Ticker&) = delete;
  Ticker& operator=(const Ticker&) = delete;
  ~Ticker();

 private:
  std::mutex mutex_;
  std::condition_variable ended_;
  bool has_ended_ = false;
  std::thread thread_;
};

}  // namespace netprox::cli
