#pragma once

#include <netprox/transport.hpp>
#include <vector>

#include "framework/runtime/parallel/schedule.hpp"
#include "framework/runtime/splitting/slot_store.hpp"

namespace netprox {

/// The first half-step of the places that only link a variable or a sum of the whole network, or
/// share one of its terms. Edge by edge, news would take the graph's diameter in rounds. Together
/// they are one block, whose prox needs one weighted sum. With the mean z' = sum(z / step) /
/// sum(1 / step), and m nodes that each bear f / m:
///
///   copies:  z-tilde = z'
///   shares:  z-tilde = z - step (sum(z) - sum(summands)) / sum(step)
///   term:    z-tilde = the prox of f at z', with the step 1 / sum(1 / step)
///
/// The shares' set is wider than that of the single edges, but a node uses only its ports' sum.
/// Shares of a term that were taken apart would each have kinks of their own, which spoil a path.
class ExactLinks {
 public:
  explicit ExactLinks(const Program& program);

  /// The same on every rank.
  bool is_empty() const { return sums_.empty(); }

  /// Takes the sums at the z that a round with this weight starts from. Every rank must call it.
  void add_up(SlotStore& store, double weight, Workers& workers, Transport& transport);
  /// In place of the block of a batch that has an `exact_link`. Throws BlockFailure.
  void prox(const Batch<SlotField>& batch, Range range, std::span<const Operand> fields) const;
  /// z', and the step for each entry with which one share has the prox of them all.
  Operand input_of_term(std::size_t link) const;

  /// One entry of a sum of shares, as a constraint.
  struct Row {
    double breach = 0;
    double gross = 0;  ///< the sum of its terms' sizes
  };
  /// At the entries x, each of which counts as at least `floor` units. Every rank must call it.
  std::vector<Row> rows_of_shares(const double* x, const Units& units, double floor,
                                  Transport& transport) const;

 private:
  void add_constants(const Batch<SlotField>& batch, std::size_t link);
  void add_piece(SlotStore& store, const Piece& piece, double weight, double* sums) const;
  std::size_t link_of(const Piece& piece) const;

  const Program& program_;
  Schedule schedule_;  ///< the batches that this rank counts
  /// For each link, where its numerators start in `sums_`. Its denominators follow them, and then
  /// its number of members.
  std::vector<std::size_t> starts_;
  std::vector<std::size_t> piece_starts_;  ///< likewise in `of_pieces_`, but for the members
  std::vector<double> constants_;          ///< this rank's part of the sums at z = 0 and no weights
  std::vector<double> sums_, of_pieces_;
};

}  // namespace netprox
