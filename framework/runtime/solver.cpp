#include <netprox/solver.hpp>
#include <utility>

#include "framework/compile/validate.hpp"
#include "framework/rewrite/rewrite.hpp"
#include "framework/runtime/merging.hpp"
#include "framework/runtime/output/saved_state.hpp"
#include "framework/runtime/run.hpp"
#include "framework/scaling/agreed_vectors.hpp"
#include "framework/scaling/whitening.hpp"
#include "framework/support/fast_paths.hpp"
#include "framework/support/ranks.hpp"
#include "framework/support/watched.hpp"
#include "framework/transport/counting.hpp"

namespace netprox {

struct Solver::Parts {
  Parts(Problem written, const Options& chosen, Transport& ranks)
      : problem(std::move(written)), options(chosen), transport(ranks) {
    on_every_rank(transport, [&] { validate(problem, transport.size()); });
    if (std::optional<Merged> merged = try_merging(problem, options, transport)) {
      merged_recovery = std::move(merged->recovery);
      program = merged->engine->program;
      started = std::move(merged->engine);
      return;
    }
    const bool whitens = options.method != Method::plain && options.scaling == Scaling::full;
    program = compile_in(whitens ? whitening_bases(rewritten(), transport) : std::vector<Basis>());
  }

  /// For rounds between neighbours.
  const Problem& rewritten() {
    if (!recovery) {
      recovery = rewrite(problem, Target::neighbours, transport);
      if (options.method == Method::plain) {
        recovery->substituted.toggle(problem);  // it runs the problem as it is written
      }
      watched::poll();
    }
    return problem;
  }

  std::shared_ptr<const Program> compile_in(std::vector<Basis> bases) {
    const Problem& between_neighbours = rewritten();
    CompileSettings settings{options.lift_all, std::move(bases)};
    // The block of a lone edge is exact already, and needs no sum.
    if (recovery && options.method != Method::plain && problem.graph->num_edges() > 1 &&
        is_on(FastPath::exact_links)) {
      settings.exact_links = recovery->links;
    }
    return std::make_shared<Program>(compile(between_neighbours, settings, transport));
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
    const Recovery& way_back = program->merged_system ? merged_recovery : *recovery;
    Hooks inner = hooks;
    if (hooks.on_progress) {
      inner.on_progress = [&](const Progress& progress) {
        Progress written = progress;
        written.values = [&] { return way_back.answer(progress.values(), transport).values; };
        return hooks.on_progress(written);
      };
    }
    const std::int64_t sums_before = transport.sums();
    Solution solution =
        run([&]() -> const Problem& { return rewritten(); }, engine(), options, inner,
            [&](Evidence& evidence) { recovery->translate(evidence, transport); });
    solution.network_sums = transport.sums() - sums_before;
    Recovery::Answer answer = way_back.answer(std::move(solution.values), transport);
    solution.values = std::move(answer.values);
    solution.violation = std::max(solution.violation, answer.violation);
    if (std::exchange(has_dropped_a_state, false)) {
      solution.warnings.emplace_back(
          "the saved state is of a merged run, which this one is not, so it started from 0; "
          "a state saved with --merge never serves any number of ranks");
    }
    return solution;
  }

  Problem problem;  ///< for the probes, and for a state in other coordinates
  Options options;
  CountingTransport transport;
  std::optional<Recovery> recovery;  ///< once the problem has been rewritten
  Recovery merged_recovery;
  std::shared_ptr<const Program> program;
  std::unique_ptr<Engine> started;
  std::int64_t rounds = 0;  ///< of the last solve
  bool has_dropped_a_state = false;
};

Solver::Solver(const Problem& problem, const Options& options, Transport& transport)
    : Solver(Problem(problem), options, transport) {}

Solver::Solver(Problem&& problem, const Options& options, Transport& transport) {
  options.check();
  watched::begin(Stage::compiling, transport);
  watched::offer_time_limit(options.time_limit);
  parts_ = std::make_unique<Parts>(std::move(problem), options, transport);
}

Solver::Solver(Solver&&) noexcept = default;
Solver& Solver::operator=(Solver&&) noexcept = default;
Solver::~Solver() = default;

Description Solver::describe() const { return parts_->program->description; }

void Solver::prepare() { parts_->engine(); }

bool Solver::start_from(const State& state) {
  Parts& parts = *parts_;
  const auto start = [&](Engine& engine) {
    return restore_state(engine.iteration, state, parts.options.method != Method::plain);
  };
  const std::vector<Basis> bases = bases_of_all_ranks(state, parts.transport);
  const bool is_merged = is_of_a_merged_run(state, parts.transport);
  const bool is_alike =
      bases == parts.program->bases && is_merged == parts.program->description.is_merged;
  if (is_alike && start(parts.engine())) {
    return true;
  }
  if (is_merged) {
    parts.has_dropped_a_state = !is_alike;
    return !is_alike;
  }
  if (!are_bases_of(bases, agreed_vectors(parts.rewritten(), parts.transport))) {
    return false;
  }
  // A state is good only in its own coordinates.
  const auto start_anew = [&] {
    auto engine = std::make_unique<Engine>(parts.compile_in(bases), parts.options, parts.transport);
    if (!start(*engine)) {
      return false;
    }
    parts.program = engine->program;
    parts.started = std::move(engine);
    return true;
  };
  if (!is_alike && start_anew()) {
    return true;
  }
  Substituted& substituted = parts.recovery->substituted;
  if (substituted.ties.empty()) {
    return false;
  }
  substituted.toggle(parts.problem);
  if (start_anew()) {
    return true;
  }
  substituted.toggle(parts.problem);
  return false;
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
  engine.iteration.set_warm(status != Status::infeasible && status != Status::unbounded &&
                            status != Status::numerical_error);
  if (!engine.iteration.is_warm()) {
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
