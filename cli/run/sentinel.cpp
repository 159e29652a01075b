#include "cli/run/sentinel.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "framework/support/machine.hpp"

namespace netprox::cli {
namespace {

constexpr double longest_pause = 0.05;
constexpr double shortest_pause = 0.002;
/// More than a process can take in a second, so the limit is not passed between two looks.
constexpr double fastest_growth = 1e10;
/// The kernel's tables and the mapped code count against the limit too.
constexpr double usable_share = 0.98;
constexpr double reserved_bytes = shortest_pause * fastest_growth;

}  // namespace

Ticker Sentinel::start(Watch& watch) const {
  return Ticker([*this, &watch] {
    const Activity activity = watch.look();
    on_look(activity);
    // Allocations succeed in a cgroup however large they are; using them gets the process killed.
    const MemoryLimit limit = memory_limit();
    if (!limit.is_the_groups) {
      return longest_pause;
    }
    const double room = usable_share * limit.bytes - reserved_bytes - memory_in_use();
    if (room < 0) {
      on_full_memory(fmt::format("out of memory while {}: this needs more than the limit of {}",
                                 activity.text, limit.text()),
                     activity);
    }
    return std::clamp(room / fastest_growth, shortest_pause, longest_pause);
  });
}

}  // namespace netprox::cli
