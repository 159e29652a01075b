#pragma once

#include <netprox/graph.hpp>
#include <optional>
#include <span>
#include <vector>

namespace netprox {

/// The pattern of the L D L' factors of [H C'; C -S], for diagonal H and S, in the approximate
/// minimum degree order. Its *pivots* are the unknowns and the rows of C, numbered in that order.
struct SaddlePattern {
  /// Consecutive columns of L with one pattern below them (a supernode), stored column after column
  /// as a full rectangle. Its rows start with its own pivots.
  struct Panel {
    Index first = 0;
    Index width = 0;
    Index height = 0;
    Index rows_at = 0;
    Index values_at = 0;
  };
  /// An earlier panel that has a pivot among its rows.
  struct Update {
    Index panel = 0;
    Index row = 0;  ///< within the panel
  };

  /// Consecutive pivots, and their panels. Each domain but the last is whole subtrees of the
  /// elimination tree, so its rows are its own pivots and those of the last, the *top*. Threads can
  /// take such domains side by side if each adds into a copy of the top's entries that is its own.
  struct Domain {
    Index first = 0;
    Index end = 0;
    Index first_panel = 0;
    Index end_panel = 0;
    Index to_copy = 0;  ///< from an entry of the top to this domain's copy of it

    /// Where this domain adds to one of its rows.
    Index target(Index row) const { return row + (row < end ? 0 : to_copy); }
  };

  std::size_t size() const { return pivot_of.size(); }
  const Domain& top() const { return domains.back(); }
  /// Of a vector that has the pivots' entries, a spare one, and then the copies of the top's.
  std::size_t size_with_copies() const {
    return size() + 1 + (domains.size() - 1) * (top().end - top().first);
  }

  std::vector<Index> pivot_of;  ///< of each unknown, and then of each row

  // C below the diagonal, by columns.
  std::vector<Index> column_start;
  std::vector<Index> row_of_entry;
  std::vector<Index> coefficient_of_entry;  ///< its position in C as given

  std::vector<Domain> domains;
  std::vector<Panel> panels;
  std::vector<Index> panel_rows;
  std::vector<Index> update_start;  ///< for each pivot
  std::vector<Update> updates;
  std::size_t num_values = 0;  ///< of all panels

  std::size_t factor_entries = 0;  ///< of L, below its diagonal
  double factor_work = 0;          ///< the multiplications of one factorisation
};

/// The most that a factor may cost. Its values are numbered by an Index.
struct FactorLimits {
  double entries = 1e9;
  double work = 1e300;
};

/// C is given by rows, each with distinct columns. None where the factor would pass a limit; that
/// is found by counting, before its memory is taken. It has at most `most_domains` besides the top.
std::optional<SaddlePattern> analyse_saddle(std::size_t unknowns, std::span<const Index> row_start,
                                            std::span<const Index> columns,
                                            const FactorLimits& limits, Index most_domains = 0);

}  // namespace netprox
