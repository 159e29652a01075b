#include "framework/runtime/acceleration/course.hpp"

#include <utility>

#include "framework/runtime/policy/step_rule.hpp"
#include "framework/runtime/policy/termination.hpp"
#include "framework/runtime/stats/norms.hpp"

namespace netprox {

Course::Course(Iteration& iteration, const Options& options)
    : iteration_(iteration),
      relax_(options.method == Method::plain ? std::optional(options.relax) : std::nullopt),
      adaptation_(iteration) {
  const auto slots = static_cast<double>(iteration.program().description.slots);
  keeps_best_ = slots <= settings::few_slots;
  if (!relax_) {
    double work = iteration.work();
    iteration.transport().sum({&work, 1});
    plan_ = plan_anderson(slots, work);
    phase_ = first_phase(plan_, iteration.is_warm());
  }
  iteration.begin_run();
  if (is_anderson()) {
    begin_anderson();
  }
}

void Course::advance(std::int64_t count) {
  if (relax_) {
    iteration_.run({count, iteration_.rounds(), relax_});
    return;
  }
  if (iteration_.rounds() > 0) {
    steer();
  }
  is_anderson() ? run_anderson(count) : run_halpern(count);
}

void Course::run_halpern(std::int64_t count) {
  if (epoch_.length == 0 && count > 1 &&
      !is_too_long(count, epoch_limit_, iteration_.rounds() + count)) {
    iteration_.run({.ends_in_a_look = false});
    const double first = std::sqrt(measure(iteration_, {}, true).norms.residual_sq);
    epoch_ = {1, first, first};
    --count;
  }
  iteration_.run({count, epoch_.length});
  epoch_.length += count;
}

void Course::run_anderson(std::int64_t count) {
  SlotStore& store = iteration_.store();
  for (; count > 0; --count, ++epoch_.length) {
    if (epoch_.length > 0) {
      store.read_map(anderson_->weights(), anderson_->image(), anderson_->residual());
      anderson_->advance(store.anchor());
    }
    iteration_.run({.ends_in_a_look = count == 1});
  }
}

void Course::note(const IterateStats& stats, double error) {
  stats_ = stats;
  error_ = error;
  mean_error_ = mean_error_of(residuals_of(stats, std::nullopt, true));
  least_error_ = std::min(least_error_, error);
  least_mean_error_ = std::min(least_mean_error_, mean_error_);
  keeps_best_ = keeps_best_ || error > settings::first_setback * least_error_;
  if (!relax_ && keeps_best_ && error <= best_.error) {
    iteration_.store().save_input(best_.input);
    best_.steps = iteration_.steps();
    best_.error = error;
    best_.round = iteration_.rounds();
  }
}

bool Course::return_to_best() {
  if (!best_.steps || best_.error >= error_) {
    return false;
  }
  iteration_.steps() = *best_.steps;
  iteration_.store().anchor_at(best_.input);
  iteration_.refactor();
  iteration_.repeat_round();
  return true;
}

bool Course::recover_from_overflow() {
  if (!best_.steps || setbacks_ >= settings::most_setbacks_to_recover ||
      !iteration_.failures().blames_no_prox(iteration_.transport())) {
    return false;
  }
  iteration_.failures().clear();
  error_ = INFINITY;
  has_overflowed_ = return_to_best();
  error_ = best_.error;
  return has_overflowed_;
}

void Course::steer() {
  const std::int64_t rounds = iteration_.rounds();
  const bool is_back = std::exchange(has_overflowed_, false);
  if (is_back || (is_setback(error_, rounds, best_.error, best_.round) && return_to_best())) {
    ++setbacks_;
    best_.round = rounds;
    iteration_.store().anchor_at_next(1);
    epoch_ = {};
    phase_.memory = 0;
    return;
  }
  epoch_limit_ = review_epoch_limit(epoch_limit_, mean_error_, rounds);
  const double residual = std::sqrt(stats_.norms.residual_sq);
  if (is_over(phase_, rounds, is_anderson() ? anderson_->rounds_without_gain() : 0)) {
    begin_phase();
  } else if (!is_anderson() && should_restart(epoch_, residual, epoch_limit_, rounds)) {
    restart();
  } else {
    epoch_.last_residual = residual;
  }
}

void Course::restart() {
  const std::int64_t rounds = iteration_.rounds();
  const bool adapts = may_refactor(rounds - last_adaptation_, iteration_.factor_rounds());
  adaptation_.restart(floors_of(stats_), adapts ? pace_of_steps(restarts_++, setbacks_) : 0);
  last_adaptation_ = adapts ? rounds : last_adaptation_;
  epoch_ = {};
}

void Course::begin_phase() {
  if (is_anderson()) {
    // The steps learn from the movement over the whole phase.
    std::ranges::copy(anchor_of_phase_, iteration_.store().anchor().begin());
  }
  restart();
  phase_ = next_phase(phase_, plan_, iteration_.rounds(), least_mean_error_);
  if (is_anderson()) {
    begin_anderson();
  }
}

void Course::begin_anderson() {
  SlotStore& store = iteration_.store();
  if (!anderson_ || anderson_->memory() != phase_.memory) {
    anderson_.emplace(iteration_.program().num_slots, phase_.memory, iteration_.workers(),
                      iteration_.transport());
  }
  anderson_->restart();
  const bool was_antisymmetric = store.is_antisymmetric();
  anchor_of_phase_.assign(store.anchor().begin(), store.anchor().end());
  store.read_weights(iteration_.shared_units(), anderson_->weights());
  if (was_antisymmetric) {
    iteration_.refactor();
  }
}

}  // namespace netprox
