#pragma once

#include <netprox/options.hpp>
#include <netprox/solution.hpp>
#include <optional>
#include <string>
#include <vector>

#include "framework/compile/program.hpp"
#include "framework/model/evidence.hpp"

// What a run that is not solved tells its user.

namespace netprox {

/// Of the program's contradiction.
Evidence evidence_of_contradiction(const Program& program);

/// For `infeasible` or `unbounded`: names what weighs most. Every rank must call it.
std::string explain_verdict(Status status, const Evidence& evidence, const Graph& graph,
                            Transport& transport);

/// What was seen on the way to a limit.
struct Symptoms {
  bool duals_grow = false;
  bool values_grow = false;
  bool is_feasible = false;
  bool norms_pass = false;  ///< so a single row, entry or term is what keeps the run from its end
};

std::string explain_early_end(const Solution& solution, const Options& options,
                              const Symptoms& symptoms);

inline constexpr const char* no_minimum_warning =
    "the cost has settled but the values kept growing, so there may be no minimum, as in logistic "
    "regression on separated data; add a penalty or a bound";

}  // namespace netprox
