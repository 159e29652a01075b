#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "framework/compile/exchange.hpp"
#include "framework/runtime/parallel/wavefront.hpp"
#include "framework/runtime/policy/settings.hpp"
#include "framework/runtime/splitting/exact_links.hpp"
#include "framework/runtime/splitting/failure_log.hpp"
#include "framework/runtime/splitting/means.hpp"
#include "framework/runtime/splitting/merged_prox.hpp"

namespace netprox {

/// Some rounds in a row. The last is *observed*: it keeps z-tilde and waits for the neighbours, so
/// that all can be read.
struct Stretch {
  std::int64_t count = 1;
  std::int64_t done = 0;  ///< rounds since the anchor was set
  /// With a relaxation, each new z becomes the anchor, which makes it Algorithm 1.
  std::optional<double> relax = std::nullopt;
  /// Whether more than the slots will be read after the last round.
  bool ends_in_a_look = true;

  /// A round starts with z <- weight (z + 2 g) + (1 - weight) anchor. For Halpern's iteration that
  /// is k / (k + 1), where k is the rounds done and a head start.
  double weight(std::int64_t round) const {
    if (done + round == 0) {
      return 0;
    }
    const double k = static_cast<double>(done + round) + settings::halpern_head_start;
    return relax ? *relax / 2 : k / (k + 1);
  }
};

/// The Douglas-Rachford rounds of one rank.
class Iteration {
 public:
  Iteration(const Program& program, const Units& units, int threads, Transport& transport);

  void run(const Stretch& stretch);
  /// One from the anchor, which is not counted: it has been run before.
  void repeat_round() {
    run({1});
    --rounds_;
  }
  /// Roughly the nanoseconds of a round on one thread.
  double work() const {
    return schedules_.inner.work() + schedules_.border.work() +
           (merged_ ? merged_->work() : schedules_.entries.work());
  }
  /// The rounds that a merged system's factorisation costs; else 0.
  double factor_rounds() const { return merged_ ? merged_->factor_work() / work() : 0; }
  /// The worst relative residual of the latest proxes.
  double block_residual() const;
  std::int64_t rounds() const { return rounds_; }
  void begin_run();
  /// Whether the anchor and the steps are those of an earlier run.
  bool is_warm() const { return is_warm_; }
  void set_warm(bool is_warm) { is_warm_ = is_warm; }

  /// Must follow any change of the steps. The next round must start from the anchor.
  void refactor();
  /// The same after a restart, which has left the anchors of the slots at z-hat + step u.
  void end_restart();

  /// Repeats a block's prox of the last observed round, for its multipliers.
  void find_multipliers(BatchList list, std::size_t batch, Range range,
                        const Multipliers& multipliers);

  SlotStore& store() { return store_; }
  const ExactLinks& links() const { return links_; }
  Steps& steps() { return steps_; }
  /// All batches of the first half-step, for a pass over the slots.
  const Schedule& slot_schedule() const { return schedules_.slots; }

  const Program& program() const { return program_; }
  const Units& units() const { return units_; }
  /// Those that the steps may depend on: all 1 where the ranks do not agree on the data's.
  const Units& shared_units() const { return units_.are_shared ? units_ : plain_units_; }
  Transport& transport() { return transport_; }
  Workers& workers() { return workers_; }
  void note(const Places& places, const BlockFailure& failure) {
    failures_.note(2 * all_rounds_, program_, places, failure);
  }
  FailureLog& failures() { return failures_; }

 private:
  struct Round {
    std::int64_t number;  ///< among all that this object has run
    double weight;
    double next_weight;
    bool moves_anchor;
    bool is_observed;
    bool is_looked_at = true;
  };

  Round round_of(const Stretch& stretch, std::int64_t k) const;
  void run_round(const Round& round);
  void run_wave(const Stretch& stretch, std::int64_t first, std::int64_t count);
  void first_half(const Piece& piece, const Round& round);
  void second_half(const Piece& piece, const Round& round);
  void prox_slots(std::size_t batch, Range range, const Round& round);
  void prox_antisymmetric(const Piece& piece, const Round& round);
  void prox_entries(std::size_t batch, Range range, const Round& round,
                    const Multipliers* multipliers);
  template <typename Visit>
  void for_bases(const Visit& visit);
  void factor_slots(std::size_t batch, Range range);
  void factor_entries(std::size_t batch, Range range);
  template <typename Field, typename Call>
  bool succeeds(const Batch<Field>& batch, std::int64_t round, const Call& call);

  const Program& program_;
  const Units& units_;
  Units plain_units_;
  Transport& transport_;
  Workers workers_;
  Exchange exchange_;
  FailureLog failures_;
  Schedules schedules_;
  Wavefront wavefront_;
  Steps steps_;
  SlotStore store_;
  ExactLinks links_;
  // One of these two gives the second half-step.
  std::optional<Means> means_;
  std::optional<MergedProx> merged_;
  bool is_warm_ = false;
  std::int64_t rounds_ = 0;
  std::int64_t all_rounds_ = 0;  ///< in earlier runs too, up to the stretch under way
};

}  // namespace netprox
