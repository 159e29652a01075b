#include <netprox/solver.hpp>

#include "framework/runtime/output/saved_state.hpp"
#include "framework/runtime/run.hpp"

namespace netprox {

struct Solver::Parts {
  Parts(const Problem& problem, const Options& chosen, Transport& ranks)
      : options(chosen), transport(ranks), program(compile(problem, chosen.lift_all, ranks)) {}

  /// Made at first use, so that the caller can free the problem before its memory is taken.
  Iteration& iteration() {
    return started ? *started : started.emplace(program, options, transport);
  }

  Options options;
  Transport& transport;
  Program program;
  std::optional<Iteration> started;
};

Solver::Solver(const Problem& problem, const Options& options, Transport& transport) {
  options.check();
  parts_ = std::make_unique<Parts>(problem, options, transport);
}

Solver::Solver(Solver&&) noexcept = default;
Solver& Solver::operator=(Solver&&) noexcept = default;
Solver::~Solver() = default;

Description Solver::describe() const { return parts_->program.description; }

void Solver::prepare() { parts_->iteration(); }

bool Solver::start_from(const State& state) {
  const Options& options = parts_->options;
  return restore_state(
      parts_->iteration(), state,
      options.method == Method::plain ? std::optional(options.step) : std::nullopt);
}

Solution Solver::solve(const Hooks& hooks) {
  Iteration& iteration = parts_->iteration();
  if (iteration.store().is_observed()) {
    iteration.store().anchor_at({1, relaxation_of(parts_->options), 1});
  }
  Solution solution = run(iteration, parts_->options, hooks);
  const Status status = solution.status;
  if (status == Status::infeasible || status == Status::unbounded ||
      status == Status::numerical_error) {
    // Such an iterate is no place to start from.
    iteration.store().anchor_at_zero();
    iteration.steps().reset(parts_->options.step);
  }
  return solution;
}

State Solver::state() const {
  return capture_state(parts_->iteration(), relaxation_of(parts_->options));
}

}  // namespace netprox
