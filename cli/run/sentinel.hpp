#pragma once

#include <functional>
#include <netprox/watch.hpp>
#include <string>

#include "cli/io/ticker.hpp"

namespace netprox::cli {

/// Stands by a run on another thread, where no factorisation or plugin can hold it up.
struct Sentinel {
  /// Twenty times a second or more.
  std::function<void(const Activity&)> on_look;
  /// The process is about to be killed for passing its cgroup's limit. It should end here.
  std::function<void(const std::string& message, const Activity&)> on_full_memory;

  [[nodiscard]] Ticker start(Watch& watch) const;
};

}  // namespace netprox::cli
