#pragma once

#include <netprox/problem.hpp>

#include "framework/blocks/block.hpp"
#include "framework/support/scratch.hpp"

namespace netprox {

/// A term's function on a range of members, as its plugin wants to see it.
class PluginCall {
 public:
  PluginCall(const Term& term, Range range) : PluginCall(term, range, 0) {}
  /// For a rotation-invariant function, in a space of another size.
  PluginCall(const Term& term, Range range, std::size_t size);

  const netprox_batch& batch() const { return batch_; }

  /// The weight must be in the step. Throws BlockFailure where the plugin fails or is not finite.
  void prox(const double* v, const double* step, bool step_per_entry, double* out) const;
  /// Leaves it to the caller to see that `out` is finite.
  void unchecked_prox(const double* v, const double* step, bool step_per_entry, double* out) const;
  void value(const double* x, double* out) const;

 private:
  [[noreturn]] void blame(const double* v, const double* step, bool step_per_entry,
                          std::string cause) const;

  const Term& term_;
  Range range_;
  Scratch scratch_;
  netprox_batch batch_{};
};

/// What a term's function is multiplied by; a set is the same at any weight.
inline double weight_of(const Term& term, std::size_t member) {
  return term.function->is_set() ? 1.0 : *term.weight.of(member);
}

/// For a lifted function, whose map is a x + b entry by entry: its `argument` at x = z, and the
/// `result` of its prox there, with a step for each entry of x. Throws BlockFailure.
void prox_of_lifted(const Term& term, std::size_t member, const double* z, const double* step,
                    double* argument, double* result);

/// The nearest point at which the function is finite: its prox at a step too short to matter.
void nearest_in_domain(const Term& term, std::size_t member, const double* argument,
                       double* nearest);

}  // namespace netprox
