#pragma once

#include <netprox/options.hpp>
#include <optional>

#include "framework/runtime/acceleration/anderson.hpp"
#include "framework/runtime/acceleration/step_adaptation.hpp"
#include "framework/runtime/policy/acceleration.hpp"
#include "framework/runtime/policy/restart.hpp"

namespace netprox {

/// Takes an iteration from look to look by the chosen method. All ranks must make the same calls.
class Course {
 public:
  /// Starts a run from the iteration's anchor.
  Course(Iteration& iteration, const Options& options);

  /// Acts on the last look, then runs some rounds, of which the last is observed.
  void advance(std::int64_t count);
  /// Takes the look at that round.
  void note(const IterateStats& stats, double error);

  /// Unless the last iterate is the best so far, repeats the round that gave that one.
  bool return_to_best();
  /// An overflow is the worst of setbacks: goes back to the best iterate, if there is one to go on
  /// from.
  bool recover_from_overflow();

 private:
  struct Best {
    SlotStore::Input input;
    std::optional<Steps> steps;
    double error = INFINITY;
    std::int64_t round = 0;
  };

  bool is_anderson() const { return phase_.memory > 0; }
  void steer();
  void restart();
  void begin_phase();
  void begin_anderson();
  void run_halpern(std::int64_t count);
  void run_anderson(std::int64_t count);

  Iteration& iteration_;
  std::optional<double> relax_;  ///< of `plain`
  StepAdaptation adaptation_;
  AndersonPlan plan_;
  std::optional<Anderson> anderson_;
  std::vector<double> anchor_of_phase_;

  IterateStats stats_;
  double error_ = 1;
  double mean_error_ = 1;
  double least_error_ = INFINITY;
  double least_mean_error_ = INFINITY;
  bool keeps_best_;
  Best best_;
  Epoch epoch_;
  EpochLimit epoch_limit_;
  Phase phase_;
  std::int64_t last_adaptation_ = 0;
  int restarts_ = 0;
  int setbacks_ = 0;
  bool has_overflowed_ = false;  ///< and is back at its best iterate
};

}  // namespace netprox
