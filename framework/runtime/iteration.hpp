#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "framework/runtime/exchange.hpp"
#include "framework/runtime/failure_log.hpp"
#include "framework/runtime/means.hpp"
#include "framework/runtime/schedule.hpp"

namespace netprox {

/// Some rounds in a row. The last is *observed*: it keeps z-tilde and waits for the neighbours, so
/// that all can be read.
struct Stretch {
  std::int64_t count = 1;
  std::int64_t done = 0;  ///< rounds since the anchor was set
  /// With a relaxation, each new z becomes the anchor, which makes it Algorithm 1.
  std::optional<double> relax = std::nullopt;

  /// A round starts with z <- weight (z + 2 g) + (1 - weight) anchor. For Halpern's iteration that
  /// is k / (k + 1) after k rounds.
  double weight(std::int64_t round) const {
    const auto k = static_cast<double>(done + round);
    return relax && k > 0 ? *relax / 2 : k / (k + 1);
  }
};

/// The Douglas-Rachford rounds of one rank.
class Iteration {
 public:
  Iteration(const Program& program, const Options& options, Transport& transport);

  void run(const Stretch& stretch);
  std::int64_t rounds() const { return rounds_; }
  void begin_run();

  /// Must follow any change of the steps. The next round must start from the anchor.
  void refactor();

  /// Repeats a block's prox of the last observed round, for its multipliers.
  void find_multipliers(bool in_first_half, std::size_t batch, Range range,
                        const Multipliers& multipliers);

  SlotStore& store() { return store_; }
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
  struct Round {
    double weight;
    double next_weight;
    bool moves_anchor;
    bool is_observed;
  };

  void first_half(const Schedule& schedule, const Round& round);
  void second_half(const Round& round);
  void prox_slots(std::size_t batch, Range range, const Round& round);
  void prox_folded(const Piece& piece, const Round& round);
  void prox_entries(std::size_t batch, Range range, const Round& round,
                    const Multipliers* multipliers);
  void mix_bases(double weight, bool moves_anchor);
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
  SlotStore store_;
  Means means_;
  std::int64_t rounds_ = 0;
  std::int64_t half_steps_ = 0;
};

}  // namespace netprox
