#pragma once

#include <netprox/transport.hpp>
#include <vector>

#include "framework/runtime/parallel/schedule.hpp"
#include "framework/runtime/splitting/slot_store.hpp"

namespace netprox {

/// The first half-step of the edges that only link a variable or a sum of the whole network. Edge
/// by edge, news would take the graph's diameter in rounds. Together they ask that all copies
/// agree, or that all shares add up to the edges' summands, and either projection is one weighted
/// sum:
///
///   copies:  z-tilde = sum(z / step) / sum(1 / step)
///   shares:  z-tilde = z - step (sum(z) - sum(summands)) / sum(step)
///
/// The second set is wider than that of the single edges, but a node uses only its ports' sum.
class ExactLinks {
 public:
  explicit ExactLinks(const Program& program);

  /// The same on every rank.
  bool is_empty() const { return sums_.empty(); }

  /// Takes the sums at the z that a round with this weight starts from. Every rank must call it.
  void add_up(SlotStore& store, double weight, Workers& workers, Transport& transport);
  void project(std::size_t link, const Slots& slots, const double* z, double* z_tilde) const;

  /// One entry of a sum of shares, as a constraint.
  struct Row {
    double breach = 0;
    double gross = 0;  ///< the sum of its terms' sizes
  };
  /// At the entries x, each of which counts as at least `floor` units. Every rank must call it.
  std::vector<Row> rows_of_shares(const double* x, const Units& units, double floor,
                                  Transport& transport) const;

 private:
  void add_piece(SlotStore& store, const Piece& piece, double weight, double* sums) const;
  std::size_t link_of(const Piece& piece) const;

  const Program& program_;
  Schedule schedule_;  ///< the batches that this rank counts
  /// For each link, where its numerators start in `sums_`. Its denominators follow them.
  std::vector<std::size_t> starts_;
  std::vector<std::size_t> piece_starts_;  ///< likewise in `of_pieces_`
  std::vector<double> summands_;           ///< what this rank's edges put in, laid out as `sums_`
  std::vector<double> sums_, of_pieces_;
};

}  // namespace netprox
