#include "framework/runtime/run.hpp"

#include <fmt/core.h>

#include <cmath>

#include "framework/runtime/drift.hpp"
#include "framework/runtime/feasibility.hpp"
#include "framework/runtime/halpern.hpp"
#include "framework/runtime/step_learning.hpp"
#include "framework/runtime/stopping.hpp"
#include "framework/runtime/supervisor.hpp"
#include "framework/runtime/values.hpp"
#include "framework/runtime/tune.hpp"

namespace netprox {
namespace {

constexpr std::int64_t rounds_between_looks = 10;

using Finding = FeasibilitySearch::Finding;
using Verdict = StoppingRule::Verdict;

/// The factors by which the steps are changed, one look after another, to test a suspicion. A very
/// short step can lose a cost in rounding and so fake an answer of 0; long ones are always tried.
std::vector<double> pushes_for(Verdict suspicion, const Steps& steps, double room_below) {
  constexpr double push = 1e6;
  double shortest = 1e-6;
  for (const std::vector<double>& typical : steps.typical) {
    shortest = std::min(shortest, *std::min_element(typical.begin(), typical.end()));
  }
  const double count = std::ceil(std::log(1e12 / shortest) / std::log(push) - 0.01);
  std::vector<double> pushes(static_cast<std::size_t>(count), push);
  if (suspicion == Verdict::primal_vanishes) {
    const double down = std::max(1 / push, std::cbrt(room_below));
    pushes.insert(pushes.end(), {std::pow(push, -count) * down, down, down});
  }
  return pushes;
}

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
      iteration_.round({0, false, true});
      status = Status::infeasible;
    }
    while (!status) {
      const Look& look = advance();
      status = verdict_on(look);
      supervisor_.report(look, rule_.residuals(), status.has_value());
      status = status ? status : limit_reached(look);
      if (!status && !is_plain()) {
        status = steer(look);
      }
    }
    return conclude(*status);
  }

 private:
  bool is_plain() const { return options_.method == Method::plain; }

  bool one_side_vanishes() const {
    return suspicion_ == Verdict::dual_vanishes || suspicion_ == Verdict::primal_vanishes;
  }

  /// The rounds up to the next look.
  const Look& advance() {
    const std::int64_t last = std::min(
        options_.max_rounds, (iteration_.rounds() / rounds_between_looks + 1) * rounds_between_looks);
    while (iteration_.rounds() < last) {
      const bool is_last = iteration_.rounds() + 1 == last;
      if (is_plain()) {
        iteration_.round({iteration_.rounds() == 0 ? 0 : options_.relax / 2, true, is_last});
      } else if (epoch_length_ == 0) {
        iteration_.round(halpern_round(epoch_length_++, true));
        restarts_.begin_epoch(supervisor_.look());
      } else {
        iteration_.round(halpern_round(epoch_length_++, is_last));
      }
    }
    return supervisor_.look();
  }

  std::optional<Status> verdict_on(const Look& look) {
    if (TUNE("TRACE", 0) > 1) fmt::print(stderr, "{} G {:.2e} X {:.2e} U {:.2e} p {:.1e} d {:.1e} gap {:.1e}\n", iteration_.rounds(), std::sqrt(look.total.metric_gap), std::sqrt(look.total.metric_value), std::sqrt(look.total.metric_dual), rule_.residuals().primal, rule_.residuals().dual, rule_.residuals().gap);
    if (look.signals.failure || (!std::isfinite(look.total.metric_gap) && supervisor_.sees_all())) {
      return Status::numerical_error;
    }
    if (pushes_ > 0 && rule_.stays_quiet(look, suspicion_)) {
      return pushes_ == planned_pushes_.size() ? std::optional(Status::solved) : std::nullopt;
    }
    pushes_ = 0;
    suspicion_ = rule_.judge(look);
    const bool is_solved =
        suspicion_ == Verdict::solved || (is_plain() && one_side_vanishes());
    return is_solved ? std::optional(Status::solved) : std::nullopt;
  }

  std::optional<Status> limit_reached(const Look& look) const {
    if (look.signals.interrupt || supervisor_.was_told_to_stop()) {
      return Status::interrupted;
    }
    if (iteration_.rounds() >= options_.max_rounds) {
      return Status::max_rounds;
    }
    return look.signals.time_is_up ? std::optional(Status::time_limit) : std::nullopt;
  }

  /// What `auto` does between two stretches of rounds.
  std::optional<Status> steer(const Look& look) {
    if (suspicion_ == Verdict::dual_is_inflated) {
      iteration_.anchor_at({1, 1, 0});
      epoch_length_ = 0;
      return std::nullopt;
    }
    if (one_side_vanishes()) {
      push_steps(look);
      return std::nullopt;
    }
    if (!restarts_.should_restart(look, epoch_length_, iteration_.rounds())) {
      return std::nullopt;
    }
    const DriftWatch::Drift drift = options_.tol > 0 ? drift_.judge(look) : DriftWatch::Drift::none;
    epoch_length_ = 0;
    if (drift == DriftWatch::Drift::primal) {
      return explain_runaway();
    }
    learner_.restart(rule_.room_below(look));
    if (drift != DriftWatch::Drift::dual || (iteration_.rounds() < 1000 && data_scale_.has_odd_units())) {
      return std::nullopt;
    }
    FeasibilitySearch search = plan_search(100 + iteration_.rounds() / 2);
    if (++searches_ % 2 == 0) {
      search.sizes = look.families;
    }
    return search.run(iteration_) == Finding::infeasible
               ? std::optional(Status::infeasible)
               : std::nullopt;
  }

  /// If the dual is truly 0, z-tilde is a fixed point at every step; if the answer is, so is step u.
  /// Anything that the present steps hide comes out at much longer, or much shorter, ones.
  void push_steps(const Look& look) {
    if (pushes_ == 0) {
      planned_pushes_ = pushes_for(suspicion_, iteration_.steps(), rule_.room_below(look));
    }
    const double push = planned_pushes_[pushes_];
    iteration_.anchor_at(suspicion_ == Verdict::dual_vanishes ? Blend{1, 1, 0} : Blend{0, 0, push});
    iteration_.steps().scale(push);
    iteration_.refactor();
    epoch_length_ = 0;
    ++pushes_;
  }

  FeasibilitySearch plan_search(std::int64_t patience) {
    FeasibilitySearch search;
    search.look = [this]() -> const Look& { return supervisor_.look(); };
    search.patience = patience;
    search.last_round = options_.max_rounds;
    // By then the steps have found any scale that a distant feasible point could have.
    search.reach = iteration_.rounds() > 5000 ? 1e4 : 1e8;
    return search;
  }

  /// A cost can fall without end over a set that is empty, so the constraints are tried alone.
  std::optional<Status> explain_runaway() {
    iteration_.anchor_at_zero();
    iteration_.steps().reset(1e-20);
    FeasibilitySearch search = plan_search(2000 + iteration_.rounds());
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
    iteration_.round({0, false, true});
    return Status::unbounded;
  }

  std::string advice() const {
    if (options_.tol == 0) {
      return "at tolerance 0 only a limit ends a run";
    }
    if (is_plain()) {
      return "try the method auto, which needs no step and can tell an infeasible or unbounded "
             "problem, or raise the limit";
    }
    if (drift_.duals_keep_growing()) {
      return "the multipliers keep growing, so the constraints may conflict or barely meet; check "
             "them, or raise the limit";
    }
    if (drift_.values_keep_growing()) {
      return "the values keep growing, so the cost may have no minimum; add a bound or a penalty, "
             "or raise the limit";
    }
    return "raise the limit, loosen the tolerance, or give the data's columns like sizes";
  }

  std::string message_for(Status status) {
    const std::string& contradiction = iteration_.program().contradiction;
    switch (status) {
      case Status::solved:
        return {};
      case Status::infeasible:
        return "no point meets all the constraints: " +
               (contradiction.empty()
                    ? "the conflict shows most at " +
                          places_of_conflict(iteration_, supervisor_.look().total.metric_gap)
                    : contradiction);
      case Status::unbounded:
        return "the cost falls without end; a bound or a cost may be missing";
      case Status::numerical_error:
        return "the iterates overflowed; rescale the data";
      default:
        const Residuals& residuals = rule_.residuals();
        return fmt::format(
            "stopped after {} rounds with relative errors of {:.1e} (primal), {:.1e} (dual) and "
            "{:.1e} (objective), against a tolerance of {:g}{}",
            iteration_.rounds(), residuals.primal, residuals.dual, residuals.gap, options_.tol,
            status == Status::interrupted ? "" : "; " + advice());
    }
  }

  Solution conclude(Status status) {
    Solution solution;
    solution.traffic = supervisor_.traffic();
    solution.status = status;
    solution.message = message_for(status);
    solution.residuals = rule_.residuals();
    solution.rounds = iteration_.rounds();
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
  Verdict suspicion_ = Verdict::go_on;
  std::vector<double> planned_pushes_;
  int searches_ = 0;
  std::size_t pushes_ = 0;
};

}  // namespace

Solution run(Iteration& iteration, const Options& options, const Hooks& hooks) {
  return Run(iteration, options, hooks).solve();
}

}  // namespace netprox
