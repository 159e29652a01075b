#pragma once

#include <netprox/watch.hpp>
#include <string>

namespace netprox {

/// "compiling, 12 s".
std::string progress_text(const Activity& activity, double seconds);

/// The same, but during the rounds it has the residuals.
std::string progress_text(const Activity& activity, double seconds, const Residuals& residuals,
                          double tol);

}  // namespace netprox
