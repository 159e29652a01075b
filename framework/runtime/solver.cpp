#include <netprox/solver.hpp>

#include "framework/compile/validate.hpp"
#include "framework/model/first_fault.hpp"
#include "framework/rewrite/rewrite.hpp"
#include "framework/runtime/output/saved_state.hpp"
#include "framework/runtime/run.hpp"
#include "framework/scaling/agreed_vectors.hpp"
#include "framework/scaling/whitening.hpp"
#include "framework/support/watched.hpp"
#include "framework/transport/counting.hpp"

namespace netprox {

struct Solver::Parts {
  Parts(Problem written, const Options& chosen, Transport& ranks)
      : problem(std::move(written)), options(chosen), transport(ranks) {
    fail_together(transport, [&] { validate(problem, transport.size()); });
    recovery = rewrite(problem, transport);
    watched::poll();
    const bool whitens = options.method != Method::plain && options.scaling == Scaling::full;
    program = compile_in(whitens ? whitening_bases(problem, transport) : std::vector<Basis>());
  }

  std::shared_ptr<const Program> compile_in(std::vector<Basis> bases) {
    return std::make_shared<Program>(
        compile(problem, {options.lift_all, std::move(bases)}, transport));
  }

  /// Made at first use, so that the caller can free its problem before this memory is taken.
  Engine& engine() {
    if (!started) {
      const watched::During scaling(Stage::scaling);
      watched::poll();
      started = std::make_unique<Engine>(program, options, transport);
    }
    return *started;
  }

  /// Runs the rewritten problem, and tells the hooks and the caller of the written one.
  Solution run_as_written(const Hooks& hooks) {
    Hooks inner = hooks;
    if (hooks.on_progress) {
      inner.on_progress = [&](const Progress& progress) {
        Progress written = progress;
        written.values = [&] { return recovery.answer(progress.values(), transport).values; };
        return hooks.on_progress(written);
      };
    }
    const std::int64_t sums_before = transport.sums();
    Solution solution = run(problem, engine(), options, inner,
                            [&](Evidence& evidence) { recovery.translate(evidence, transport); });
    solution.network_sums = transport.sums() - sums_before;
    Recovery::Answer answer = recovery.answer(std::move(solution.values), transport);
    solution.values = std::move(answer.values);
    solution.violation = std::max(solution.violation, answer.violation);
    return solution;
  }

  Problem problem;  ///< as rewritten: for the probes, and for a state in other coordinates
  Options options;
  CountingTransport transport;
  Recovery recovery;
  std::shared_ptr<const Program> program;
  std::unique_ptr<Engine> started;
  std::int64_t rounds = 0;  ///< of the last solve
};

Solver::Solver(const Problem& problem, const Options& options, Transport& transport) {
  options.check();
  watched::begin(Stage::compiling, transport);
  watched::offer_time_limit(options.time_limit);
  parts_ = std::make_unique<Parts>(problem, options, transport);
}

Solver::Solver(Solver&&) noexcept = default;
Solver& Solver::operator=(Solver&&) noexcept = default;
Solver::~Solver() = default;

Description Solver::describe() const { return parts_->program->description; }

void Solver::prepare() { parts_->engine(); }

bool Solver::start_from(const State& state) {
  Parts& parts = *parts_;
  const auto start = [&](Engine& engine) {
    const bool fits = restore_state(engine.iteration, state, parts.options.method != Method::plain);
    engine.is_warm = engine.is_warm || fits;
    return fits;
  };
  const std::vector<Basis> bases = bases_of_all_ranks(state, parts.transport);
  if (bases == parts.program->bases) {
    return start(parts.engine());
  }
  // A state is good only in its own coordinates.
  if (!are_bases_of(bases, agreed_vectors(parts.problem, parts.transport))) {
    return false;
  }
  auto engine = std::make_unique<Engine>(parts.compile_in(bases), parts.options, parts.transport);
  if (!start(*engine)) {
    return false;
  }
  parts.program = engine->program;
  parts.started = std::move(engine);
  return true;
}

Solution Solver::solve(const Hooks& hooks) {
  Engine& engine = parts_->engine();
  SlotStore& store = engine.iteration.store();
  if (store.is_observed()) {
    store.anchor_at_next(relaxation_of(parts_->options));
  }
  Solution solution = parts_->run_as_written(hooks);
  parts_->rounds = solution.rounds;
  const Status status = solution.status;
  engine.is_warm = status != Status::infeasible && status != Status::unbounded &&
                   status != Status::numerical_error;
  if (!engine.is_warm) {
    // Such an iterate is no place to start from.
    store.anchor_at_zero();
    engine.take_first_steps(parts_->options);
  }
  return solution;
}

State Solver::state() const {
  State state = capture_state(parts_->engine().iteration, relaxation_of(parts_->options));
  state.rounds = parts_->rounds;
  return state;
}

}  // namespace netprox
