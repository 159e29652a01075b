#pragma once

#include <boost/align/aligned_allocator.hpp>
#include <cstdint>
#include <vector>

#include "framework/runtime/exchange.hpp"
#include "framework/runtime/failure_log.hpp"
#include "framework/runtime/schedule.hpp"
#include "framework/runtime/slot_kernels.hpp"
#include "framework/runtime/steps.hpp"

namespace netprox {

/// How a round goes about it.
struct RoundPlan {
  double weight = 0;  ///< z <- weight (z + 2 g) + (1 - weight) anchor; 0 starts from the anchor
  bool moves_anchor = false;  ///< the new z becomes the anchor, which makes it Algorithm 1
  bool is_observed = false;   ///< keeps z-tilde and waits for the neighbours, so all can be read
};

/// A point made of the last observed round's vectors: half z-tilde + gap g + dual (step u).
struct Blend {
  double half = 1;
  double gap = 1;
  double dual = 1;
};

/// The Douglas-Rachford iterate of one rank, and the round that advances it. With g = z-hat -
/// z-tilde and u = (z - z-tilde) / step, a round leaves z-hat in x and z-tilde - step u, over the
/// step, in the slots' `pull`; z itself is never stored.
class Iteration {
 public:
  Iteration(const Program& program, const Options& options, Transport& transport);

  void round(const RoundPlan& plan);
  std::int64_t rounds() const { return rounds_; }
  /// Whether the last thing to happen was an observed round.
  bool is_observed() const { return is_observed_; }
  void begin_run();

  /// Sets the anchor, and as its reference the same point without the dual part.
  void anchor_at(const Blend& blend);
  void anchor_at_zero();
  /// The point that anchor_at would set.
  std::vector<double> blend(const Blend& blend);
  std::vector<double>& anchor() { return anchor_; }

  struct Anchor {
    std::vector<double> point, reference;
  };
  Anchor save_anchor() const { return {anchor_, reference_}; }
  void restore_anchor(Anchor anchor);

  /// Must follow any change of the steps. The next round must start from the anchor.
  void refactor();

  /// Repeats a block's prox of the last observed round, for its multipliers.
  void find_multipliers(bool in_first_half, std::size_t batch, Range range,
                        const Multipliers& multipliers);

  Slots slots(std::size_t batch, std::size_t field, Range range);
  const double* x() const { return x_.data(); }
  Steps& steps() { return steps_; }
  /// All batches of the first half-step, for a pass over the slots.
  const Schedule& slot_schedule() const { return slot_schedule_; }

  const Program& program() const { return program_; }
  Transport& transport() { return transport_; }
  Workers& workers() { return workers_; }
  void note(const Places& places, const BlockFailure& failure) {
    failures_.note(half_steps_, program_, places, failure);
  }
  FailureLog& failures() { return failures_; }

 private:
  /// Starts on a cache line, since a store across two costs double.
  using LinedVector = std::vector<double, boost::alignment::aligned_allocator<double, 64>>;

  void first_half(const Schedule& schedule, const RoundPlan& plan);
  void second_half();
  bool prox_pairs(const Piece& piece, const RoundPlan& plan);
  void prox_slots(std::size_t batch, Range range, const RoundPlan& plan);
  void prox_entries(std::size_t batch, Range range, const Multipliers* multipliers);
  void write_blend(const Blend& blend, double* point, double* reference);
  void factor_slots(std::size_t batch, Range range);
  void factor_entries(std::size_t batch, Range range);
  template <typename Field, typename Call>
  bool succeeds(const Batch<Field>& batch, const Call& call);

  const Program& program_;
  Transport& transport_;
  Workers workers_;
  Exchange exchange_;
  FailureLog failures_;
  Schedule inner_schedule_, border_schedule_, entry_schedule_, slot_schedule_;
  Steps steps_;
  /// For each field of the second half-step, 1 / (the sum of 1 / step over an entry's copies).
  std::vector<std::vector<StepColumn>> entry_steps_;
  LinedVector x_, pull_;
  std::vector<double> anchor_;
  LinedVector half_;
  std::vector<double> reference_;
  std::int64_t rounds_ = 0;
  std::int64_t half_steps_ = 0;
  bool is_observed_ = false;
};

}  // namespace netprox
