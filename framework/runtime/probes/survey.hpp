#pragma once

#include <array>
#include <memory>
#include <vector>

#include "framework/runtime/output/explanation.hpp"
#include "framework/runtime/probes/places.hpp"
#include "framework/runtime/splitting/engine.hpp"

namespace netprox {

/// Gives the problem as rewritten for rounds between neighbours, which a merged run seldom needs.
using ProblemSource = std::function<const Problem&()>;

/// The user's problem and the units of its variables, in which certificates are sought and checked.
class Survey {
 public:
  /// Every rank must call it.
  Survey(const Problem& written, const Engine& main, Transport& ranks);

  std::vector<double> units_at(bool is_edge, Index place) const {
    return index_.read(is_edge, place, units_.of_entries.data());
  }
  /// For each entry, the unit of cost of its part.
  std::vector<double> costs_at(bool is_edge, Index place) const;
  /// For each row, its unit, or 1 where it has no variable.
  Constants units_of_rows(const Affine& map, const Shape& shape, bool at_edges) const;

  const Problem& problem;
  Transport& transport;

 private:
  std::shared_ptr<const Program> program_;
  Units units_;
  PlaceIndex index_;
};

/// What is noise in a certificate and what is not shows as a gap between their sizes. It is sought
/// at these shares of the largest entry; all below is set to 0, and the rest must stand on its own.
inline constexpr std::array noise_levels{1e-3, 1e-6, 1e-9, 1e-12};

}  // namespace netprox
