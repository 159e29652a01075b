#include "framework/runtime/run.hpp"

#include <cmath>
#include <utility>

#include "framework/runtime/output/monitor.hpp"
#include "framework/runtime/output/values.hpp"
#include "framework/runtime/policy/termination.hpp"
#include "framework/runtime/probes/investigation.hpp"
#include "framework/runtime/stats/audit.hpp"

namespace netprox {
namespace {

class Run {
 public:
  Run(const ProblemSource& problem, Engine& engine, const Options& options, const Hooks& hooks,
      const Translation& translate)
      : main_(engine.iteration),
        options_(options),
        translate_(translate),
        costs_(main_),
        monitor_(main_, costs_, options, hooks),
        course_(main_, options),
        investigation_(problem, engine, options) {}

  /// The one loop of rounds, for the problem itself and for the probes.
  Solution solve() {
    monitor_.begin_rounds();
    std::optional<Status> status;
    while (!status) {
      Probe* const probe = investigation_.probe();
      const std::int64_t count = rounds_to_next_look();
      (probe != nullptr ? probe->course : course_).advance(count);
      rounds_ += count;
      const IterateStats stats =
          monitor_.measure(probe != nullptr ? probe->engine.iteration : main_);
      status = probe != nullptr ? investigation_.note(stats, count) : judge(stats);
      status = status ? status : limit_reached(stats.signals);
      monitor_.report(rounds_, residuals_, stats.signals.checkpoint && !status);
      if (!status && monitor_.was_told_to_stop()) {
        status = Status::interrupted;
      }
    }
    return conclude(*status);
  }

 private:
  std::int64_t rounds_to_next_look() const {
    if (main_.program().contradiction) {
      return 1;
    }
    return std::min(options_.max_rounds - rounds_, settings::rounds_between_looks);
  }

  void take(const IterateStats& stats) {
    stats_ = stats;
    residuals_ = residuals_of(stats, objective_, costs_.has_costs());
  }

  const Audit& audit() {
    inspection_ = inspect(main_, costs_, floors_of(stats_), options_.tol);
    objective_ = reportable(inspection_.audit.objective);
    residuals_.gap = costs_.has_costs() ? objective_error(inspection_.audit) : 0;
    return inspection_.audit;
  }

  std::optional<Status> judge(const IterateStats& stats) {
    take(stats);
    if (main_.program().contradiction) {
      return Status::infeasible;
    }
    if (stats.signals.failure || (monitor_.sees_all() && !std::isfinite(stats.norms.residual_sq))) {
      if (!course_.recover_from_overflow()) {
        return Status::numerical_error;
      }
      take(measure(main_, {}, true));
      return std::nullopt;
    }
    const double error = error_of(residuals_);
    course_.note(stats, error);
    if (is_solved()) {
      return Status::solved;
    }
    if (options_.tol > 0) {
      look_for_trouble(error);
    }
    return std::nullopt;
  }

  bool values_outran_the_cost() const {
    return objective_ && may_have_no_minimum(milestones_, {sizes_of(stats_).value, *objective_},
                                             main_.units().cost);
  }

  bool is_solved() {
    if (!wants_audit(termination_, residuals_, options_.tol, rounds_)) {
      return false;
    }
    const double excess = excess_of(audit(), options_.tol);
    put_off_audit(termination_, residuals_, excess, rounds_);
    if (excess > 1) {
      return false;
    }
    const Sighting answer{.rounds = main_.rounds(), .sizes = sizes_of(stats_)};
    const Suspicion doubt =
        doubt_of_answer(answer, values_outran_the_cost(), std::exchange(was_doubted_, true));
    return investigation_.clears(doubt) && !is_lost_in_rounding(answer.sizes);
  }

  void look_for_trouble(double error) {
    const bool is_at_rest = error <= settings::near_tolerance * options_.tol;
    const Sizes sizes = sizes_of(stats_);
    if (costs_.has_costs() && is_milestone_due(milestones_, sizes.value, residuals_.dual)) {
      milestones_.push_back({sizes.value, costs_.objective()});
    }
    const Sighting sighting{main_.rounds(), std::max(error, options_.tol), sizes,
                            is_at_rest && costs_.has_constraints()};
    // `plain` is probed only where its iterate might otherwise pass for an answer.
    if (investigation_.probe() == nullptr && watch(divergence_, sighting) &&
        (options_.method != Method::plain || is_at_rest)) {
      investigation_.follow(divergence_.suspicion);
    }
  }

  std::optional<Status> limit_reached(const Signals& signals) const {
    if (signals.interrupt) {
      return Status::interrupted;
    }
    if (rounds_ >= options_.max_rounds) {
      return Status::max_rounds;
    }
    return signals.time_is_up ? std::optional(Status::time_limit) : std::nullopt;
  }

  void explain(Solution& solution) {
    if (solution.status == Status::infeasible || solution.status == Status::unbounded) {
      Evidence evidence = main_.program().contradiction ? evidence_of_contradiction(main_.program())
                                                        : std::move(investigation_.evidence());
      translate_(evidence);
      solution.message =
          explain_verdict(solution.status, evidence, *main_.program().graph, main_.transport());
      solution.certificate = std::move(evidence.certificate);
      solution.objective.reset();
    } else if (solution.status == Status::numerical_error) {
      solution.message = "the iterates overflowed; rescale the data";
    } else if (solution.status != Status::solved) {
      const Suspicion& seen = divergence_.suspicion;
      solution.message =
          explain_early_end(solution, options_,
                            {seen.conflict, seen.ray, investigation_.found_feasible_point(),
                             error_of(residuals_) <= options_.tol});
    }
    if (solution.objective && values_outran_the_cost() &&
        (solution.status != Status::solved || investigation_.found_infimum())) {
      solution.warnings.emplace_back(no_minimum_warning);
    }
  }

  Solution conclude(Status status) {
    Solution solution;
    solution.traffic = monitor_.traffic();
    const bool has_stopped = status == Status::max_rounds || status == Status::time_limit ||
                             status == Status::interrupted;
    if (has_stopped && course_.return_to_best()) {
      take(measure(main_, {}, true));
    }
    if (status != Status::solved) {
      audit();
    }
    solution.status = status;
    solution.residuals = residuals_;
    solution.rounds = rounds_;
    solution.is_merged = main_.program().description.is_merged;
    solution.objective = objective_;
    solution.violation = inspection_.violation;
    solution.values = read_values(main_);
    explain(solution);
    if (std::string failure = main_.failures().first_of_all(main_.transport()); !failure.empty()) {
      solution.status = Status::numerical_error;
      solution.message = std::move(failure);
      solution.certificate.reset();
    }
    solution.seconds = monitor_.seconds();
    return solution;
  }

  Iteration& main_;
  const Options& options_;
  const Translation& translate_;
  ObjectiveEvaluator costs_;
  Monitor monitor_;
  Course course_;
  Investigation investigation_;

  std::int64_t rounds_ = 0;  ///< the probes' too
  IterateStats stats_;       ///< of the main iterate's last look
  Residuals residuals_;
  Inspection inspection_;
  std::optional<double> objective_;
  TerminationState termination_;
  bool was_doubted_ = false;
  DivergenceDetector divergence_;
  std::vector<Milestone> milestones_;
};

}  // namespace

Solution run(const ProblemSource& problem, Engine& engine, const Options& options,
             const Hooks& hooks, const Translation& translate) {
  return Run(problem, engine, options, hooks, translate).solve();
}

}  // namespace netprox
