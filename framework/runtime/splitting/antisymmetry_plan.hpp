#pragma once

#include <vector>

#include "framework/runtime/kernels/copy_sums.hpp"
#include "framework/runtime/splitting/steps.hpp"

namespace netprox {

/// Which batches of the first half-step can be antisymmetric (see slot_store.hpp): those of a
/// difference whose two ends share their steps, and copy whole variables that this rank keeps in
/// one piece.
class AntisymmetryPlan {
 public:
  AntisymmetryPlan(const Program& program, const Steps& steps);

  bool is_empty() const { return ends_.empty(); }
  bool applies_to(std::size_t batch) const { return applies_to_[batch]; }

  /// The kinds of copy that a field of the second half-step has.
  struct Kinds {
    bool antisymmetric = false;
    bool full = false;
  };
  Kinds kinds_of(std::size_t batch, std::size_t field) const { return kinds_[batch][field]; }

  /// While antisymmetric, a second end has the negative of the scaled reflection that is stored at
  /// the first.
  CopySums::Summand summand_of(Index slot) const;
  bool is_antisymmetric(Index slot) const { return end_with(slot) != nullptr; }

 private:
  struct End {
    std::size_t start;
    std::size_t end;
    std::size_t batch;
    std::size_t stored_at;  ///< the start of the batch's first field
  };

  static constexpr std::size_t page = 1024;  ///< slots

  void index_ends(std::size_t num_slots);
  const End* end_with(Index slot) const {
    std::size_t e = first_end_of_page_[slot / page];
    while (e < ends_.size() && ends_[e].end <= slot) {
      ++e;
    }
    return e < ends_.size() && ends_[e].start <= slot ? &ends_[e] : nullptr;
  }

  std::vector<End> ends_;                 ///< in the order of their slots
  std::vector<Index> first_end_of_page_;  ///< the first that does not lie before it
  std::vector<bool> applies_to_;
  std::vector<std::vector<Kinds>> kinds_;
};

}  // namespace netprox
