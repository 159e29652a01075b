#include "dsl/data/share/join.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <netprox/error.hpp>

#include "dsl/data/share/gather_columns.hpp"
#include "dsl/data/table/cells.hpp"
#include "dsl/data/text/number_text.hpp"
#include "dsl/data/text/text.hpp"
#include "framework/model/affine.hpp"
#include "framework/support/first_fault.hpp"

namespace netprox {
namespace {

bool is_held(const Table& table, std::size_t row, std::size_t col) {
  return table.is_number(row, col) ||
         !(table.is_empty(row, col) || marks_missing_value(table.text(row, col)));
}

/// Returns the joint table's shape, and puts this rank's files in `files`.
JointTable lay_out(const std::map<Index, Table>& own, const std::optional<std::string>& key,
                   std::map<Index, SiteFile>& files, Transport& transport) {
  std::vector<Holding> holdings;
  FirstFault fault;
  for (const auto& site : own) {
    Holding& holding = holdings.emplace_back();
    holding.node = site.first;
    fault.attempt(site.first, [&] {
      files[site.first] = {site.second, describe_holding(site.second, key, is_held, holding)};
    });
  }
  fault.agree(transport);
  return join_holdings(std::move(holdings), transport);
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
    for (std::size_t row = 0; row < holding.rows; ++row) {
      Index& first = rows.first_sites[layout.embeddings[k].rows[row]];
      for (std::size_t col = 0; col < holding.columns.size() && first == unheld; ++col) {
        first = holding.holds(row, col) ? holding.node : first;
      }
    }
  }
  std::ranges::replace(rows.first_sites, unheld, layout.holdings.front().node);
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
    const std::size_t gap = column->holders.find(HolderSets::nobody);
    if (gap == column->holders.size()) {
      continue;
    }
    if (!may_fill || column->is_text()) {
      throw Error(
          fmt::format("no site has a value for {} in the column {}; {}", joined.rows.describe(gap),
                      excerpt(joined.names[c]),
                      may_fill ? "text has no mean, but missing = \"drop\" leaves out such rows"
                               : R"(write missing = "drop" or "mean", or choose the 'columns')"));
    }
    const double mean = column_means({&column, 1}, spread)[0];
    std::vector<Index> holders = column->holders.all();
    std::vector<double> values = column->values.all();
    for (std::size_t row = gap; row < holders.size(); ++row) {
      if (holders[row] == HolderSets::nobody) {
        holders[row] = HolderSets::everyone;
        values[row] = mean;
        ++filled;
      }
    }
    column = std::make_shared<const JointColumn>(
        JointColumn{column->sources, holders, std::move(values)});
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
  std::map<Index, SiteFile> files;
  JointTable layout = lay_out(own, options.key, files, transport);
  if (layout.keys.empty()) {
    throw Error("no site holds a row of the joint table");
  }
  const std::vector<std::string> warnings = layout.warnings;  // the same on every rank
  Joined joined;
  const std::vector<Index> chosen = chosen_columns(layout, options);
  joined.columns = gather_columns(layout, chosen, files, sets, layout.warnings, transport);
  joined.warnings = std::move(layout.warnings);
  joined.rows = rows_of(layout, options.key.has_value());
  for (const Index col : chosen) {
    joined.names.push_back(layout.columns[col]);
  }
  for (const Holding& holding : layout.holdings) {
    joined.sites.push_back({holding.node, holding.rows, holding.columns});
  }
  try {
    if (options.missing == JoinOptions::Missing::drop) {
      drop_incomplete_rows(joined);
    }
    fill_gaps(joined, options.missing == JoinOptions::Missing::mean,
              {sets, rank_of_node, transport});
  } catch (const Error& error) {
    throw Error(with_hints(error.what(), warnings));
  }
  for (const auto& [node, table] : own) {
    std::ranges::move(table.warnings(), std::back_inserter(joined.warnings));
  }
  return joined;
}

std::vector<ColumnPtr> public_columns(const Table& table) {
  std::vector<ColumnPtr> columns;
  for (std::size_t col = 0; col < table.cols(); ++col) {
    JointColumn column;
    column.sources = {table.names().empty() ? std::to_string(col + 1) : table.names()[col]};
    column.holders = std::vector(table.rows(), HolderSets::everyone);
    for (std::size_t row = 0; row < table.rows(); ++row) {
      if (!is_held(table, row, col)) {
        throw Error(table.where(row, col) + " has no value");
      }
      if (!table.is_number(row, col) && !column.is_text()) {
        column.first_text = table.where(row, col);
      }
    }
    std::vector<double> values(table.rows());
    for (std::size_t row = 0; row < table.rows(); ++row) {
      values[row] = column.is_text() ? static_cast<double>(row) : table.number(row, col);
      if (column.is_text()) {
        column.texts.push_back(table.text(row, col));
      }
    }
    column.values = std::move(values);
    columns.push_back(std::make_shared<const JointColumn>(std::move(column)));
  }
  return columns;
}

}  // namespace netprox
