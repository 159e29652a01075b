#pragma once

#include <string>
#include <vector>

#include "cli/batch/plan.hpp"
#include "cli/batch/record.hpp"

namespace netprox::cli {

/// A figure has a mean only where every fold is solved and has it.
report::Folds folds_of(const Plan& plan, const std::vector<Record>& records,
                       const std::vector<std::string>& figures);

}  // namespace netprox::cli
