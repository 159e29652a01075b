#pragma once

#include <optional>

#include "framework/runtime/policy/data_scale.hpp"
#include "framework/runtime/stats/ledgers.hpp"
#include "framework/runtime/stats/norms.hpp"

namespace netprox {

/// Watches a run for the two ways in which a problem with no answer shows: u runs off while the
/// gap stays open, or z-tilde runs off while the cost falls.
class DriftWatch {
 public:
  DriftWatch(Iteration& iteration, Ledgers& ledgers, DataScale& data_scale)
      : iteration_(iteration), ledgers_(ledgers), data_scale_(data_scale) {}

  enum class Drift : std::uint8_t {
    none,
    dual,    ///< the constraints may conflict
    primal,  ///< far past anything that the data could call for
  };

  /// Takes the look at a restart.
  Drift judge(const Look& look);

  /// Takes the look at a restart while the steps are falling. On a long path u races too, until
  /// word of the far end arrives; but then the costs already have their say, and the gap's worth
  /// outgrows them with each shorter step, which only leaves more to undo.
  bool steps_are_short_enough(const Look& look);

  void forget_values() { growing_restarts_ = 0; }

  /// Whether z-tilde, or u, grew all through the later part of the run.
  bool values_keep_growing() const { return growing_restarts_ >= 8; }
  bool duals_keep_growing() const { return suspicions_ >= 2; }

 private:
  bool values_ran_off(const Look& look);
  bool duals_run_off(const Look& look);

  Iteration& iteration_;
  Ledgers& ledgers_;
  DataScale& data_scale_;
  Norms last_;
  int growing_restarts_ = 0;
  double value_before_growth_ = 0;
  std::optional<double> objective_;
  bool has_fallen_ = false;
  std::vector<Norms> marked_;  ///< the families when the run was half as long
  std::int64_t next_mark_ = 40;
  double marked_objective_ = 0;
  int suspicions_ = 0;
  double descent_objective_ = 0;
  double descent_excess_ = 0;  ///< |<u, g>| / |objective|
};

}  // namespace netprox
