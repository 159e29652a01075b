#include "dsl/data/share/gather_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <netprox/error.hpp>
#include <unordered_map>

#include "dsl/data/table/cells.hpp"
#include "framework/support/bytes.hpp"
#include "framework/support/first_fault.hpp"

namespace netprox {
namespace {

/// Copies of a cell may differ by this share, as when written with other digits.
constexpr double same_number = 1e-12;
/// A file's cells run row by row, so they are moved in blocks of this many, which stay in the cache
/// while each column takes its own.
constexpr std::size_t cells_in_block = 16'384;

/// A column of one site's file, and where its rows lie in the joint table.
struct Piece {
  const Holding* holding = nullptr;
  const std::vector<Index>* rows = nullptr;
  std::size_t col = 0;
  const SiteFile* file = nullptr;  ///< null at another rank

  /// Calls visit(the file's row, the joint table's row) for the cells held in these of the former.
  template <typename Visit>
  void for_each_held(std::size_t first, std::size_t end, const Visit& visit) const {
    const bool holds_all = holding->gaps[col].empty();
    for (std::size_t row = first; row < end; ++row) {
      if (holds_all || holding->holds(row, col)) {
        visit(row, (*rows)[row]);
      }
    }
  }
};

/// Who holds which rows. Columns that the same sites hold in the same rows share one.
struct HoldingPattern {
  RowHolders holders;
  std::shared_ptr<const Subset> own_rows;
};

HoldingPattern pattern_of(const std::vector<Piece>& pieces, std::size_t rows, HolderSets& sets) {
  std::vector<Index> holders(rows, HolderSets::nobody);
  std::vector<bool> is_own(rows);
  for (const Piece& piece : pieces) {
    std::map<Index, Index> grown;
    piece.for_each_held(0, piece.rows->size(), [&](std::size_t /*own_row*/, Index row) {
      const auto [found, is_new] = grown.try_emplace(holders[row]);
      holders[row] = found->second =
          is_new ? sets.with(holders[row], piece.holding->node) : found->second;
      is_own[row] = is_own[row] || piece.file != nullptr;
    });
  }
  Subset own_rows;
  for (std::size_t row = 0; row < rows; ++row) {
    if (is_own[row]) {
      own_rows.add(row);
    }
  }
  return {holders, std::make_shared<const Subset>(std::move(own_rows))};
}

/// Equal for two columns just when their patterns are.
std::string signature_of(const std::vector<Piece>& pieces) {
  ByteWriter signature;
  for (const Piece& piece : pieces) {
    signature << piece.holding->node << piece.holding->gaps[piece.col];
  }
  return signature.bytes();
}

/// The pieces of each chosen column, in node order.
std::vector<std::vector<Piece>> pieces_of(const JointTable& layout, std::span<const Index> chosen,
                                          const std::map<Index, SiteFile>& files) {
  std::vector<std::vector<Piece>> all(layout.columns.size());
  for (std::size_t k = 0; k < layout.holdings.size(); ++k) {
    const Holding& holding = layout.holdings[k];
    const auto file = files.find(holding.node);
    for (std::size_t col = 0; col < holding.columns.size(); ++col) {
      all[layout.embeddings[k].cols[col]].push_back(
          {&holding, &layout.embeddings[k].rows, col,
           file == files.end() ? nullptr : &file->second});
    }
  }
  std::vector<std::vector<Piece>> pieces;
  for (const Index col : chosen) {
    pieces.push_back(std::move(all[col]));
  }
  return pieces;
}

/// The first of this rank's nodes to hold a cell that is no number, and that cell's place.
std::optional<std::pair<Index, std::string>> own_first_text(const std::vector<Piece>& pieces) {
  for (const Piece& piece : pieces) {
    if (piece.file == nullptr || piece.file->table.all_numbers()) {
      continue;
    }
    const Cells& cells = piece.file->table.cells();
    const std::size_t col = piece.file->cols[piece.col];
    for (std::size_t row = 0; row < cells.rows; ++row) {
      if (std::isnan(cells.values[row * cells.cols + col]) &&
          piece.holding->holds(row, piece.col)) {
        return std::pair(piece.holding->node, piece.file->table.where(row, col));
      }
    }
  }
  return std::nullopt;
}

/// For each column, the place of its first text, or "". Only that place passes between ranks.
std::vector<std::string> first_texts(const std::vector<std::vector<Piece>>& pieces,
                                     Transport& transport) {
  ByteWriter out;
  for (std::size_t c = 0; c < pieces.size(); ++c) {
    if (const auto first = own_first_text(pieces[c])) {
      out << c << first->first << first->second;
    }
  }
  std::vector<std::string> places(pieces.size());
  std::vector<Index> nodes(pieces.size());
  for (const std::string& bytes : transport.all_gather(out.bytes())) {
    for (ByteReader in(bytes); !in.at_end();) {
      const auto c = in.read<std::size_t>();
      const auto node = in.read<Index>();
      if (auto place = in.read<std::string>(); places[c].empty() || node < nodes[c]) {
        places[c] = std::move(place);
        nodes[c] = node;
      }
    }
  }
  return places;
}

/// A joint column while it takes in its pieces.
class ColumnFill {
 public:
  explicit ColumnFill(JointColumn empty) : column_(std::move(empty)) {}

  /// Takes the piece's rows from `first` to before `end`.
  void add(const Piece& piece, std::size_t first, std::size_t end) {
    const Table& table = piece.file->table;
    const std::size_t col = piece.file->cols[piece.col];
    const std::size_t stride = table.cols();
    const double* const cells = table.cells().values.data();
    const bool is_text = column_.is_text();
    piece.for_each_held(first, end, [&](std::size_t own_row, Index row) {
      const double value =
          is_text ? place_of(table.text(own_row, col)) : cells[own_row * stride + col];
      if (std::isinf(value)) {
        throw Error(table.where(own_row, col) + ": a joint value must be finite");
      }
      if (double& kept = column_.values.at(row); std::isnan(kept)) {
        kept = value;
      } else if (!add_copy(kept, value) && dispute_.empty()) {
        dispute_ = table.where(own_row, col);
      }
    });
  }

  ColumnPtr finish(std::vector<std::string>& warnings) && {
    if (!dispute_.empty()) {
      warnings.push_back(
          fmt::format("{} differs from an earlier site's copy of that cell; joint takes {}",
                      dispute_, column_.is_text() ? "the first" : "their mean"));
    }
    return std::make_shared<const JointColumn>(std::move(column_));
  }

 private:
  double place_of(const std::string& text) {
    const auto [found, is_new] = places_.try_emplace(text, places_.size());
    if (is_new) {
      column_.texts.push_back(text);
    }
    return static_cast<double>(found->second);
  }

  /// Returns whether the copy agrees with what is kept.
  bool add_copy(double& kept, double value) {
    const bool agrees = std::abs(value - kept) <= same_number * std::abs(value);
    if (!column_.is_text()) {
      std::vector<double>& stored = column_.values.stored();
      copies_.resize(stored.size(), 1);
      kept += (value - kept) / ++copies_[static_cast<std::size_t>(&kept - stored.data())];
    }
    return agrees;
  }

  JointColumn column_;
  std::unordered_map<std::string, std::size_t> places_;  ///< in column_.texts
  std::vector<Index> copies_;  ///< of each stored value; empty until one has a second
  std::string dispute_;        ///< the first place of a copy that differs
};

void fill_columns(std::vector<ColumnFill>& fills, const std::vector<std::vector<Piece>>& pieces,
                  Transport& transport) {
  using Target = std::pair<ColumnFill*, const Piece*>;
  std::map<Index, std::vector<Target>> targets_by_node;
  for (std::size_t c = 0; c < pieces.size(); ++c) {
    for (const Piece& piece : pieces[c]) {
      if (piece.file != nullptr) {
        targets_by_node[piece.holding->node].emplace_back(&fills[c], &piece);
      }
    }
  }
  FirstFault fault;
  for (const auto& site : targets_by_node) {
    const Table& table = site.second.front().second->file->table;
    const std::size_t block_rows = 8 + cells_in_block / table.cols();
    fault.attempt(site.first, [&] {
      for (std::size_t first = 0; first < table.rows(); first += block_rows) {
        for (const auto& [fill, piece] : site.second) {
          fill->add(*piece, first, std::min(first + block_rows, table.rows()));
        }
      }
    });
  }
  fault.agree(transport);
}

}  // namespace

std::vector<ColumnPtr> gather_columns(const JointTable& layout, std::span<const Index> chosen,
                                      const std::map<Index, SiteFile>& files, HolderSets& sets,
                                      std::vector<std::string>& warnings, Transport& transport) {
  const std::vector<std::vector<Piece>> pieces = pieces_of(layout, chosen, files);
  const std::vector<std::string> texts = first_texts(pieces, transport);
  const std::size_t rows = layout.keys.size();
  std::unordered_map<std::string, HoldingPattern> patterns;
  std::vector<ColumnFill> fills;
  for (std::size_t c = 0; c < chosen.size(); ++c) {
    const auto [found, is_new] = patterns.try_emplace(signature_of(pieces[c]));
    HoldingPattern& pattern = found->second;
    if (is_new) {
      pattern = pattern_of(pieces[c], rows, sets);
    }
    fills.emplace_back(JointColumn{
        {layout.columns[chosen[c]]}, pattern.holders, {rows, pattern.own_rows}, {}, texts[c]});
  }
  fill_columns(fills, pieces, transport);
  std::vector<ColumnPtr> columns;
  columns.reserve(fills.size());
  for (ColumnFill& fill : fills) {
    columns.push_back(std::move(fill).finish(warnings));
  }
  return columns;
}

}  // namespace netprox
