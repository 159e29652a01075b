#pragma once

#include "framework/blocks/block.hpp"
#include "framework/blocks/form.hpp"

namespace netprox {

/// A block that wants each member's entries side by side, and keeps what it needs of the steps.
class PackedBlock : public Block {
 public:
  void factor(Range range, std::span<const Operand> fields) final;
  void prox(Range range, std::span<const Operand> fields, const Multipliers* multipliers) final;

 protected:
  explicit PackedBlock(Form form) : form_(std::move(form)) {}
  const Form& form() const { return form_; }

  /// There is a step for each entry; `per_entry` says whether those of one field may differ.
  virtual void factor_packed(Range range, const double* step, bool per_entry) = 0;
  virtual void prox_packed(Range range, const double* v, double* x,
                           const Multipliers* multipliers) = 0;

 private:
  Form form_;
};

}  // namespace netprox
