#pragma once

#include <vector>

#include "framework/runtime/kernels/lined_vector.hpp"
#include "framework/runtime/kernels/slots.hpp"
#include "framework/runtime/splitting/folding_plan.hpp"

namespace netprox {

/// A point made of the last observed round's vectors: half z-tilde + gap g + dual (step u).
struct Blend {
  double half = 1;
  double gap = 1;
  double dual = 1;
};

/// The vectors of one rank's iterate. With g = z-hat - z-tilde and u = (z - z-tilde) / step, a
/// round leaves z-hat in x and z-tilde - step u, over the step, in the slots' `pull`; z itself is
/// never stored.
///
/// An edge that costs f(x_i - x_j) pushes its two ends equally and oppositely. So from an anchor of
/// that form, z is base_i + e at one end and base_j - e at the other in every round, where the
/// base is kept once for each node and is mixed with its anchor as z is. Keeping e alone halves an
/// edge's memory and work. That is the *folded* form, and 0 and each restart give such an anchor.
/// Any other anchor is kept in full until the next restart.
class SlotStore {
 public:
  SlotStore(const Program& program, const Steps& steps);

  const FoldingPlan& folding() const { return folding_; }
  bool is_folded() const { return is_folded_; }
  bool is_folded(std::size_t batch) const { return is_folded_ && folding_.folds(batch); }
  /// Of a field of the second half-step.
  bool has_base(std::size_t batch, std::size_t field) const {
    return is_folded_ && folding_.kinds_of(batch, field).folded;
  }

  /// Of a folded batch, these have only the steps and z-hat right.
  Slots slots(std::size_t batch, std::size_t field, Range range);
  FoldedSlots folded_slots(std::size_t batch, Range range);
  /// The slots of any batch in full, to be read.
  Slots view(std::size_t batch, std::size_t field, Range range, Scratch& scratch);

  double* x() { return x_.data(); }
  const double* pull() const { return pull_.data(); }
  double* base() { return base_.data(); }
  double* base_anchor() { return base_anchor_.data(); }

  /// Whether the last thing to happen was an observed round.
  bool is_observed() const { return is_observed_; }
  void set_observed(bool is_observed) { is_observed_ = is_observed; }

  void unfold();
  /// For anchors of the slots at z-hat + step u. Setting the base's to z-hat is left to the caller.
  void fold_anchor();

  /// Sets the anchor, and as its reference the same point without the dual part.
  void anchor_at(const Blend& blend);
  void anchor_at_zero();
  /// The point that anchor_at would set.
  LinedVector blend(const Blend& blend);
  /// Leaves the reference as it is.
  void move_anchor(LinedVector point);

  struct Anchor {
    LinedVector point, reference;
  };
  Anchor save_anchor();
  void restore_anchor(Anchor anchor);

 private:
  template <typename Visit>
  void for_chunks(const Visit& visit);
  void write_blend(const Blend& blend, double* point, double* reference);

  const Program& program_;
  const Steps& steps_;
  FoldingPlan folding_;
  std::vector<std::vector<std::vector<Index>>> run_starts_;  ///< of each field of each batch
  LinedVector x_, base_, base_anchor_;
  LinedVector pull_, anchor_, half_, reference_;
  bool is_folded_;
  bool is_observed_ = false;
};

}  // namespace netprox
