#pragma once

#include <span>
#include <vector>

#include "framework/runtime/kernels/slots.hpp"
#include "framework/runtime/splitting/antisymmetry_plan.hpp"
#include "framework/support/aligned_vector.hpp"

namespace netprox {

/// The vectors of one rank's iterate. With g = z-hat - z-tilde and u = (z - z-tilde) / step, a
/// round leaves z-hat in x and z-tilde - step u, over the step, in the slots' `scaled_reflection`;
/// z itself is never stored.
///
/// An edge that costs f(x_i - x_j) pushes its two ends equally and oppositely. So from an anchor of
/// that form, z is base_i + e at one end and base_j - e at the other in every round, where the
/// base is kept once for each node and is mixed with its anchor as z is. Keeping e alone halves an
/// edge's memory and work. That is the *antisymmetric* form, and 0 and each restart give such an
/// anchor. Any other anchor is kept in full until the next restart.
class SlotStore {
 public:
  SlotStore(const Program& program, const Steps& steps);

  const AntisymmetryPlan& antisymmetry() const { return antisymmetry_; }
  bool is_antisymmetric() const { return is_antisymmetric_; }
  bool is_antisymmetric(std::size_t batch) const {
    return is_antisymmetric_ && antisymmetry_.applies_to(batch);
  }
  /// Of a field of the second half-step.
  bool has_base(std::size_t batch, std::size_t field) const {
    return is_antisymmetric_ && antisymmetry_.kinds_of(batch, field).antisymmetric;
  }

  /// Of an antisymmetric batch, these have only the steps and z-hat right.
  Slots slots(std::size_t batch, std::size_t field, Range range);
  AntisymmetricSlots antisymmetric_slots(std::size_t batch, Range range);
  /// The slots of any batch in full, to be read.
  Slots view(std::size_t batch, std::size_t field, Range range, Scratch& scratch);

  double* x() { return x_.data(); }
  const double* scaled_reflection() const { return scaled_reflection_.data(); }
  double* base() { return base_.data(); }
  double* base_anchor() { return base_anchor_.data(); }

  /// Whether the last thing to happen was an observed round.
  bool is_observed() const { return is_observed_; }
  void set_observed(bool is_observed) { is_observed_ = is_observed; }

  void store_in_full();
  /// For anchors of the slots at z-hat + step u. Setting the base's to z-hat is left to the caller.
  void store_anchor_once();

  void anchor_at_zero();
  /// After an observed round: at z + relax g, with the same point less step u as its reference.
  void anchor_at_next(double relax);

  /// Those of the steps' metric, sqrt(weight / step); 0 where another rank counts the slot.
  void read_weights(const Units& units, double* weights);
  /// The plain entry to the map, after an observed round in full: T(z) = z + g, and g times
  /// weights.
  void read_map(const double* weights, double* image, double* residual);
  /// In full, to be read or moved. The reference stays as it is.
  std::span<double> anchor();

  /// The z that an observed round started from, in the form that the store then had.
  struct Input {
    bool is_antisymmetric = false;
    AlignedVector slots, base;
  };
  void save_input(Input& input);
  /// With the same steps, the next round then repeats that one.
  void anchor_at(const Input& input);

 private:
  template <typename Visit>
  void for_chunks(const Visit& visit);
  template <typename Visit>
  void for_fields(const Visit& visit);

  const Program& program_;
  const Steps& steps_;
  AntisymmetryPlan antisymmetry_;
  std::vector<std::vector<std::vector<Index>>> run_starts_;  ///< of each field of each batch
  AlignedVector x_, base_, base_anchor_;
  AlignedVector scaled_reflection_, anchor_, z_tilde_, reference_;
  bool is_antisymmetric_;
  bool is_observed_ = false;
};

}  // namespace netprox
