#include "dsl/data/join.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <netprox/error.hpp>

#include "dsl/data/cells.hpp"
#include "dsl/data/first_fault.hpp"
#include "dsl/data/joint_table.hpp"
#include "dsl/data/number_text.hpp"
#include "dsl/data/text.hpp"
#include "framework/model/affine.hpp"
#include "framework/model/bytes.hpp"

namespace netprox {
namespace {

/// Copies of a cell may differ by this share, as when written with other digits.
constexpr double same_number = 1e-12;

bool is_held(const Table& table, std::size_t row, std::size_t col) {
  return table.is_number(row, col) ||
         !(table.is_empty(row, col) || marks_missing_value(table.text(row, col)));
}

/// A column of one site's file, and where its rows lie in the joint table.
struct Piece {
  const Holding* holding = nullptr;
  const std::vector<Index>* rows = nullptr;
  std::size_t col = 0;
  const Table* table = nullptr;  ///< null at another rank

  template <typename Visit>
  void for_each_held(const Visit& visit) const {
    for (std::size_t row = 0; row < rows->size(); ++row) {
      if (holding->holds(row, col)) {
        visit(row, (*rows)[row]);
      }
    }
  }
};

std::vector<Index> holders_of(const std::vector<Piece>& pieces, std::size_t rows,
                              HolderSets& sets) {
  std::vector<Index> holders(rows, HolderSets::nobody);
  for (const Piece& piece : pieces) {
    std::map<Index, Index> grown;
    piece.for_each_held([&](std::size_t /*own_row*/, Index row) {
      const auto [found, is_new] = grown.try_emplace(holders[row]);
      holders[row] = found->second =
          is_new ? sets.with(holders[row], piece.holding->node) : found->second;
    });
  }
  return holders;
}

/// Only the cell's place passes between ranks.
std::string first_text_in(const std::vector<Piece>& pieces, Transport& transport) {
  ByteWriter out;
  for (const Piece& piece : pieces) {
    if (piece.table != nullptr && !piece.table->all_numbers() && out.bytes().empty()) {
      piece.for_each_held([&](std::size_t row, Index /*joint_row*/) {
        if (!piece.table->is_number(row, piece.col) && out.bytes().empty()) {
          out << piece.holding->node << piece.table->where(row, piece.col);
        }
      });
    }
  }
  std::map<Index, std::string> places;
  for (const std::string& bytes : transport.all_gather(out.bytes())) {
    if (ByteReader in(bytes); !in.at_end()) {
      std::string& place = places[in.read<Index>()];
      in >> place;
    }
  }
  return places.empty() ? "" : places.begin()->second;
}

/// A number that several of this rank's sites hold becomes their mean. Returns the first place of a
/// copy that differs, or "".
std::string fill_values(JointColumn& column, const std::vector<Piece>& pieces) {
  column.values.assign(column.holders.size(), no_number);
  std::vector<Index> copies(column.holders.size());
  std::map<std::string, double> places;
  std::string dispute;
  for (const Piece& piece : pieces) {
    if (piece.table == nullptr) {
      continue;
    }
    piece.for_each_held([&](std::size_t own_row, Index row) {
      const double value =
          column.is_text()
              ? places.try_emplace(piece.table->text(own_row, piece.col), places.size())
                    .first->second
              : piece.table->number(own_row, piece.col);
      if (std::isinf(value)) {
        throw Error(piece.table->where(own_row, piece.col) + ": a joint value must be finite");
      }
      double& kept = column.values[row];
      kept = ++copies[row] == 1 ? value : kept;
      if (std::abs(value - kept) > same_number * std::abs(value) && dispute.empty()) {
        dispute = piece.table->where(own_row, piece.col);
      }
      kept += column.is_text() ? 0 : (value - kept) / copies[row];
    });
  }
  column.texts.resize(places.size());
  for (const auto& [text, place] : places) {
    column.texts[static_cast<std::size_t>(place)] = text;
  }
  return dispute;
}

JointTable lay_out(std::map<Index, Table>& tables, const std::optional<std::string>& key,
                   Transport& transport) {
  std::vector<Holding> holdings;
  FirstFault fault;
  for (auto& site : tables) {
    Holding& holding = holdings.emplace_back();
    holding.node = site.first;
    fault.attempt(site.first,
                  [&] { site.second = describe_holding(site.second, key, is_held, holding); });
  }
  fault.agree(transport);
  return join_holdings(holdings, transport);
}

std::vector<Index> chosen_columns(const JointTable& layout, const JoinOptions& options) {
  if (!options.columns) {
    return index_range(0, layout.columns.size());
  }
  Cells header;
  header.cols = layout.columns.size();
  header.names = layout.columns;
  header.file = "the joint table";
  const Table table(std::move(header));
  std::vector<Index> chosen;
  for (const std::string& name : *options.columns) {
    const auto col = static_cast<Index>(table.column(name));
    if (std::ranges::count(chosen, col) > 0) {
      throw Error(fmt::format("'columns' has {} twice", excerpt(name)));
    }
    chosen.push_back(col);
  }
  return chosen;
}

JointRows rows_of(JointTable& layout, bool has_key) {
  constexpr Index unheld = std::numeric_limits<Index>::max();
  JointRows rows{std::move(layout.keys), {}, has_key};
  rows.first_sites.assign(rows.keys.size(), unheld);
  for (std::size_t k = 0; k < layout.holdings.size(); ++k) {
    const Holding& holding = layout.holdings[k];
    for (std::size_t row = 0; row < holding.keys.size(); ++row) {
      Index& first = rows.first_sites[layout.embeddings[k].rows[row]];
      for (std::size_t col = 0; col < holding.columns.size() && first == unheld; ++col) {
        first = holding.holds(row, col) ? holding.node : first;
      }
    }
  }
  std::ranges::replace(rows.first_sites, unheld, layout.holdings.front().node);
  for (std::size_t row = 0; row < rows.keys.size() && !has_key; ++row) {
    rows.keys[row] = std::to_string(row + 1);
  }
  return rows;
}

void drop_incomplete_rows(Joined& joined) {
  JointRows& rows = joined.rows;
  std::vector<Index> kept = index_range(0, rows.keys.size());
  for (const ColumnPtr& column : joined.columns) {
    std::erase_if(kept, [&](Index row) { return column->holders[row] == HolderSets::nobody; });
  }
  if (kept.size() == rows.keys.size()) {
    return;
  }
  if (kept.empty()) {
    throw Error(
        "every row lacks some cell, so missing = \"drop\" leaves none; 'columns' can leave out a "
        "column");
  }
  joined.warnings.push_back(fmt::format("joint left out {} of {} rows, for a missing cell",
                                        rows.keys.size() - kept.size(), rows.keys.size()));
  for (ColumnPtr& column : joined.columns) {
    column = std::make_shared<const JointColumn>(column->take(kept));
  }
  JointRows left{{}, {}, rows.has_key};
  for (const Index row : kept) {
    left.keys.push_back(rows.has_key ? rows.keys[row] : std::to_string(left.keys.size() + 1));
    left.first_sites.push_back(rows.first_sites[row]);
  }
  rows = std::move(left);
}

void fill_gaps(Joined& joined, bool may_fill, const Spread& spread) {
  std::size_t filled = 0;
  for (std::size_t c = 0; c < joined.columns.size(); ++c) {
    ColumnPtr& column = joined.columns[c];
    const auto gap = std::ranges::find(column->holders, HolderSets::nobody);
    if (gap == column->holders.end()) {
      continue;
    }
    if (!may_fill || column->is_text()) {
      throw Error(
          fmt::format("no site has a value for {} in the column {}; {}",
                      joined.rows.describe(gap - column->holders.begin()), excerpt(joined.names[c]),
                      may_fill ? "text has no mean, but missing = \"drop\" leaves out such rows"
                               : R"(write missing = "drop" or "mean", or choose the 'columns')"));
    }
    const double mean = column_means({&column, 1}, spread)[0];
    JointColumn whole = *column;
    for (std::size_t row = 0; row < whole.holders.size(); ++row) {
      if (whole.holders[row] == HolderSets::nobody) {
        whole.holders[row] = HolderSets::everyone;
        whole.values[row] = mean;
        ++filled;
      }
    }
    column = std::make_shared<const JointColumn>(std::move(whole));
  }
  if (filled > 0) {
    joined.warnings.push_back(fmt::format("joint put the column's mean in {} missing cell{}",
                                          filled, filled == 1 ? "" : "s"));
  }
}

}  // namespace

std::string JointRows::describe(std::size_t row) const {
  return has_key ? "the key " + excerpt(keys[row]) : "row " + keys[row];
}

Joined join(const std::map<Index, Table>& own, const JoinOptions& options, HolderSets& sets,
            std::span<const int> rank_of_node, Transport& transport) {
  std::map<Index, Table> tables = own;
  JointTable layout = lay_out(tables, options.key, transport);
  if (layout.keys.empty()) {
    throw Error("no site holds a row of the joint table");
  }
  Joined joined{rows_of(layout, options.key.has_value()), {}, {}, {}, std::move(layout.warnings)};
  std::vector<std::vector<Piece>> pieces(layout.columns.size());
  for (std::size_t k = 0; k < layout.holdings.size(); ++k) {
    const Holding& holding = layout.holdings[k];
    const auto table = tables.find(holding.node);
    joined.sites.push_back({holding.node, holding.keys.size(), holding.columns});
    for (std::size_t col = 0; col < holding.columns.size(); ++col) {
      pieces[layout.embeddings[k].cols[col]].push_back(
          {&holding, &layout.embeddings[k].rows, col,
           table == tables.end() ? nullptr : &table->second});
    }
  }
  FirstFault fault;
  for (const Index c : chosen_columns(layout, options)) {
    JointColumn column{{layout.columns[c]},
                       holders_of(pieces[c], joined.rows.keys.size(), sets),
                       {},
                       {},
                       first_text_in(pieces[c], transport)};
    fault.attempt(c, [&] {
      if (const std::string dispute = fill_values(column, pieces[c]); !dispute.empty()) {
        joined.warnings.push_back(
            fmt::format("{} differs from an earlier site's copy of that cell; joint takes {}",
                        dispute, column.is_text() ? "the first" : "their mean"));
      }
    });
    joined.names.push_back(layout.columns[c]);
    joined.columns.push_back(std::make_shared<const JointColumn>(std::move(column)));
  }
  fault.agree(transport);
  if (options.missing == JoinOptions::Missing::drop) {
    drop_incomplete_rows(joined);
  }
  fill_gaps(joined, options.missing == JoinOptions::Missing::mean, {sets, rank_of_node, transport});
  return joined;
}

std::vector<ColumnPtr> public_columns(const Table& table) {
  std::vector<ColumnPtr> columns;
  for (std::size_t col = 0; col < table.cols(); ++col) {
    JointColumn column;
    column.sources = {table.names().empty() ? std::to_string(col + 1) : table.names()[col]};
    column.holders.assign(table.rows(), HolderSets::everyone);
    for (std::size_t row = 0; row < table.rows(); ++row) {
      if (!is_held(table, row, col)) {
        throw Error(table.where(row, col) + " has no value");
      }
      if (!table.is_number(row, col) && !column.is_text()) {
        column.first_text = table.where(row, col);
      }
    }
    for (std::size_t row = 0; row < table.rows(); ++row) {
      column.values.push_back(column.is_text() ? static_cast<double>(row) : table.number(row, col));
      if (column.is_text()) {
        column.texts.push_back(table.text(row, col));
      }
    }
    columns.push_back(std::make_shared<const JointColumn>(std::move(column)));
  }
  return columns;
}

}  // namespace netprox
