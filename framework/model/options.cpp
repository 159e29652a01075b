#include <fmt/format.h>

#include <cmath>
#include <netprox/error.hpp>
#include <netprox/options.hpp>

namespace netprox {
namespace {

template <typename Number>
void require(bool holds, const char* option, const char* range, Number value) {
  if (!holds) {
    throw Error(fmt::format("{} must be {}, not {}", option, range, value));
  }
}

}  // namespace

std::string_view name_of(Scaling scaling) {
  return scaling == Scaling::full ? "full" : scaling == Scaling::diagonal ? "diagonal" : "none";
}

std::optional<Scaling> scaling_named(std::string_view name) {
  for (const Scaling scaling : {Scaling::full, Scaling::diagonal, Scaling::none}) {
    if (name_of(scaling) == name) {
      return scaling;
    }
  }
  return std::nullopt;
}

std::string_view name_of(Merge merge) {
  return merge == Merge::automatic ? "auto" : merge == Merge::never ? "never" : "always";
}

std::optional<Merge> merge_named(std::string_view name) {
  for (const Merge merge : {Merge::automatic, Merge::never, Merge::always}) {
    if (name_of(merge) == name) {
      return merge;
    }
  }
  return std::nullopt;
}

void Options::check() const {
  require(tol >= 0 && tol < 1, "tol", "at least 0 and below 1", tol);
  require(max_rounds >= 1, "max_rounds", "at least 1", max_rounds);
  require(time_limit > 0, "time_limit", "above 0", time_limit);
  require(step > 0 && std::isfinite(step), "step", "finite and above 0", step);
  require(relax > 0 && relax < 2, "relax", "above 0 and below 2", relax);
  require(threads >= 0, "threads", "at least 0", threads);
}

}  // namespace netprox
