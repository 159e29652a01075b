#include "framework/runtime/run.hpp"

#include <cmath>

#include "framework/runtime/output/explanation.hpp"
#include "framework/runtime/output/values.hpp"
#include "framework/runtime/policy/halpern.hpp"
#include "framework/runtime/policy/step_learning.hpp"
#include "framework/runtime/probes/feasibility.hpp"
#include "framework/runtime/probes/step_trial.hpp"

namespace netprox {
namespace {

constexpr std::int64_t rounds_between_looks = 10;

class Run {
 public:
  Run(Iteration& iteration, const Options& options, const Hooks& hooks)
      : iteration_(iteration),
        options_(options),
        ledgers_(iteration),
        data_scale_(iteration.program(), iteration.transport()),
        supervisor_(iteration, ledgers_, options, hooks),
        rule_(iteration, ledgers_, data_scale_, options.tol),
        learner_(iteration),
        drift_(iteration, ledgers_, data_scale_) {}

  Solution solve() {
    iteration_.begin_run();
    std::optional<Status> status;
    if (!iteration_.program().contradiction.empty()) {
      iteration_.run({1});
      status = Status::infeasible;
    }
    while (!status) {
      const Look& look = advance();
      const Verdict verdict = rule_.judge(look);
      status = status_at(look, verdict);
      supervisor_.report(look, rule_.residuals(), status.has_value());
      if (!status) {
        status = supervisor_.was_told_to_stop() ? Status::interrupted : steer(look, verdict);
      }
    }
    return conclude(*status);
  }

 private:
  using Finding = FeasibilitySearch::Finding;

  bool is_plain() const { return options_.method == Method::plain; }

  void run_until(std::int64_t last) {
    if (const std::int64_t count = last - iteration_.rounds(); count > 0) {
      iteration_.run(
          {count, epoch_length_, is_plain() ? std::optional(options_.relax) : std::nullopt});
      epoch_length_ += count;
    }
  }

  /// The rounds up to the next look.
  const Look& advance() {
    const std::int64_t last =
        std::min(options_.max_rounds,
                 (iteration_.rounds() / rounds_between_looks + 1) * rounds_between_looks);
    if (!is_plain() && epoch_length_ == 0) {
      const bool may_go_on = !restarts_.is_too_long(last - iteration_.rounds(), last);
      if (may_go_on) {
        run_until(iteration_.rounds() + 1);
      }
      restarts_.begin_epoch(may_go_on ? supervisor_.look().total.metric_gap : 0);
    }
    run_until(last);
    return supervisor_.look();
  }

  std::optional<Status> status_at(const Look& look, Verdict verdict) const {
    if (look.signals.failure || (supervisor_.sees_all() && !std::isfinite(look.total.metric_gap))) {
      return Status::numerical_error;
    }
    if (verdict == Verdict::solved) {
      return Status::solved;
    }
    if (look.signals.interrupt) {
      return Status::interrupted;
    }
    if (iteration_.rounds() >= options_.max_rounds) {
      return Status::max_rounds;
    }
    return look.signals.time_is_up ? std::optional(Status::time_limit) : std::nullopt;
  }

  /// What happens between two stretches of rounds.
  std::optional<Status> steer(const Look& look, Verdict verdict) {
    if (verdict == Verdict::dual_vanishes || verdict == Verdict::primal_vanishes) {
      return try_other_steps(look, verdict);
    }
    if (is_plain()) {
      return std::nullopt;
    }
    if (verdict == Verdict::dual_is_inflated) {
      iteration_.store().anchor_at({1, 1, 0});
      epoch_length_ = 0;
      return std::nullopt;
    }
    const bool is_due = restarts_.should_restart(look, epoch_length_, iteration_.rounds()) ||
                        (learner_.is_climbing() && 33 * epoch_length_ >= iteration_.rounds());
    return is_due ? restart(look) : std::nullopt;
  }

  std::optional<Status> restart(const Look& look) {
    using Drift = DriftWatch::Drift;
    epoch_length_ = 0;
    const Drift drift = options_.tol > 0 ? drift_.judge(look) : Drift::none;
    if (drift == Drift::primal) {
      return explain_runaway();
    }
    const bool holds = learner_.is_descending() && drift_.steps_are_short_enough(look);
    learner_.restart(look, {std::min(1.0, rule_.room_below(look)), room_above(look), holds},
                     rule_.worth(look));
    if (drift != Drift::dual || (iteration_.rounds() < 1000 && data_scale_.has_odd_units())) {
      return std::nullopt;
    }
    // By then the steps have found any scale that a distant feasible point could have.
    const bool has_run_long = iteration_.rounds() > 5000 && !data_scale_.has_odd_units();
    FeasibilitySearch search{supervisor_, 100 + iteration_.rounds() / 2, options_.max_rounds,
                             has_run_long ? 1e4 : 1e8};
    if (++searches_ % 2 == 0) {
      search.sizes = look.families;
    }
    return search.run(iteration_) == Finding::infeasible ? std::optional(Status::infeasible)
                                                         : std::nullopt;
  }

  /// The greatest factor by which the steps may be changed before rounding would spoil z-tilde:
  /// that of step u, or, where u is 0, that of the slopes which cancel inside a block.
  double room_above(const Look& look) {
    const Norms& total = look.total;
    if (total.metric_dual > 1e10 * total.metric_value) {
      return total.metric_dual > 1e14 * total.metric_value ? 0.1 : 1;
    }
    if (total.metric_dual < 1e-12 * total.metric_value &&
        total.metric_gap < 1e-4 * total.metric_value) {
      return std::max(1.0,
                      1e2 * total.metric_value / std::abs(supervisor_.objective().value_or(0)));
    }
    return std::numeric_limits<double>::infinity();
  }

  std::optional<Status> try_other_steps(const Look& look, Verdict suspicion) {
    StepTrial trial(iteration_, supervisor_, rule_, look, suspicion);
    if (iteration_.rounds() + trial.most_rounds() >= options_.max_rounds) {
      return std::nullopt;
    }
    LinedVector next = iteration_.store().blend({1, relaxation_of(options_), 1});
    if (trial.confirms()) {
      supervisor_.report(supervisor_.look(), rule_.residuals(), true);
      return Status::solved;
    }
    // `auto` goes on from what the trial brought out, and `plain` from where it was.
    epoch_length_ = 0;
    iteration_.store().anchor_at({1, 1, 1});
    if (is_plain()) {
      iteration_.steps().reset(options_.step);
      iteration_.refactor();
      iteration_.store().move_anchor(std::move(next));
    }
    return std::nullopt;
  }

  /// A cost can fall without end over a set that is empty, so the constraints are tried alone.
  /// Where that settles nothing, the run starts again.
  std::optional<Status> explain_runaway() {
    iteration_.store().anchor_at_zero();
    iteration_.steps().reset(1e-20);
    // The steps have forgotten the data's scales, so the proof must reach far.
    FeasibilitySearch search{supervisor_, 2000 + iteration_.rounds(), options_.max_rounds, 1e8};
    search.closing = 1e-7;
    search.closed = 1e-18;
    const Finding finding = search.run(iteration_);
    if (finding == Finding::infeasible) {
      return Status::infeasible;
    }
    iteration_.steps().reset(options_.step);
    iteration_.refactor();
    if (finding == Finding::nothing) {
      drift_.forget_values();
      return std::nullopt;
    }
    iteration_.run({1});
    return Status::unbounded;
  }

  std::string message_for(const Solution& solution) {
    switch (solution.status) {
      case Status::solved:
        return {};
      case Status::infeasible:
        return explain_conflict(iteration_, supervisor_.look().total.metric_gap);
      case Status::unbounded:
        return "the cost falls without end; a bound or a cost may be missing";
      case Status::numerical_error:
        return "the iterates overflowed; rescale the data";
      default:
        return explain_early_end(solution, options_, drift_);
    }
  }

  Solution conclude(Status status) {
    Solution solution;
    solution.traffic = supervisor_.traffic();
    solution.status = status;
    solution.residuals = rule_.residuals();
    solution.rounds = iteration_.rounds();
    solution.message = message_for(solution);
    if (status != Status::infeasible && status != Status::unbounded) {
      solution.objective = supervisor_.objective();
    }
    solution.violation = ledgers_.violation();
    solution.values = read_values(iteration_);
    if (std::string failure = iteration_.failures().first_of_all(iteration_.transport());
        !failure.empty()) {
      solution.status = Status::numerical_error;
      solution.message = std::move(failure);
    } else if (status == Status::solved && !solution.objective) {
      solution.status = Status::numerical_error;
      solution.message = "the objective overflowed; rescale the data";
    }
    solution.seconds = supervisor_.seconds();
    return solution;
  }

  Iteration& iteration_;
  const Options& options_;
  Ledgers ledgers_;
  DataScale data_scale_;
  Supervisor supervisor_;
  StoppingRule rule_;
  StepLearner learner_;
  DriftWatch drift_;
  RestartRule restarts_;
  std::int64_t epoch_length_ = 0;
  int searches_ = 0;
};

}  // namespace

Solution run(Iteration& iteration, const Options& options, const Hooks& hooks) {
  return Run(iteration, options, hooks).solve();
}

}  // namespace netprox
