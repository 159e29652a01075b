#include "run/progress_text.hpp"

#include <fmt/format.h>

#include "framework/io/text.hpp"

namespace netprox {

std::string progress_text(const Activity& activity, double seconds) {
  std::string text = fmt::format("{}, {}", activity.text, duration(seconds));
  if (!activity.slow_call.empty()) {
    text += fmt::format("; in {} for {}", activity.slow_call, duration(activity.call_seconds));
  }
  return text;
}

std::string progress_text(const Activity& activity, double seconds, const Residuals& residuals,
                          double tol) {
  if (activity.stage != Stage::iterating || activity.rounds == 0 || !activity.slow_call.empty()) {
    return progress_text(activity, seconds);
  }
  return fmt::format("round {}, {}: primal {:.1e}, dual {:.1e}, gap {:.1e} (tol {:g})",
                     activity.rounds, duration(seconds), residuals.primal, residuals.dual,
                     residuals.gap, tol);
}

}  // namespace netprox
