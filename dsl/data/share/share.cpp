#include "dsl/data/share/share.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <netprox/error.hpp>
#include <unordered_map>

#include "dsl/data/share/joint_table.hpp"
#include "dsl/data/table/cells.hpp"
#include "dsl/data/text/number_text.hpp"
#include "dsl/data/text/text.hpp"
#include "framework/support/first_fault.hpp"

namespace netprox {
namespace {

struct CountedTable : JointTable {
  std::vector<Index> holders;  ///< how many nodes hold each cell, row by row

  explicit CountedTable(JointTable layout)
      : JointTable(std::move(layout)), holders(keys.size() * columns.size()) {
    for (std::size_t k = 0; k < holdings.size(); ++k) {
      const Embedding& at = embeddings[k];
      for (std::size_t row = 0; row < at.rows.size(); ++row) {
        for (std::size_t col = 0; col < at.cols.size(); ++col) {
          holders[at.rows[row] * columns.size() + at.cols[col]] +=
              holdings[k].holds(row, col) ? 1 : 0;
        }
      }
    }
  }
};

/// A site's file without its key column, and its place in the joint table.
struct Part {
  Table table;
  const Embedding* at = nullptr;

  /// Calls visit(row, col, the joint table's row, its column, value) for each held cell.
  template <typename Visit>
  void for_each_held(const Visit& visit) const {
    for (std::size_t row = 0; row < table.rows(); ++row) {
      for (std::size_t col = 0; col < table.cols(); ++col) {
        if (table.is_number(row, col)) {
          visit(row, col, std::size_t{at->rows[row]}, std::size_t{at->cols[col]},
                table.number(row, col));
        }
      }
    }
  }
};

bool holds_number(const Table& values, std::size_t row, std::size_t col) {
  if (values.is_empty(row, col)) {
    return false;
  }
  if (!values.is_number(row, col) && marks_missing_value(values.text(row, col))) {
    throw Error(fmt::format(
        "{}: expected a number, found {}; leave empty a cell that the node does not hold",
        values.where(row, col), excerpt(values.text(row, col))));
  }
  if (std::isinf(values.number(row, col))) {
    throw Error(values.where(row, col) + ": a shared value must be finite");
  }
  return true;
}

void require_every_cell(const CountedTable& joint) {
  if (const auto gap = std::ranges::find(joint.holders, 0); gap != joint.holders.end()) {
    const auto cell = static_cast<std::size_t>(gap - joint.holders.begin());
    const auto others = std::count(gap + 1, joint.holders.end(), 0);
    throw Error(with_hints(fmt::format("no node holds the cell with the key {} in the column {}{}",
                                       excerpt(joint.keys[cell / joint.columns.size()]),
                                       excerpt(joint.columns[cell % joint.columns.size()]),
                                       others == 0 ? "" : fmt::format(", nor {} more", others)),
                           joint.warnings));
  }
}

/// A value x of column c becomes (x - centre[c]) / spread[c].
struct Scaling {
  std::vector<double> centre;
  std::vector<double> spread;
};

/// Two passes, since Σx² - (Σx)²/n loses every digit for a column such as timestamps.
Scaling standard_scaling(const std::vector<Part>& parts, const CountedTable& joint,
                         Transport& transport) {
  const std::size_t cols = joint.columns.size();
  const auto rows = static_cast<double>(joint.keys.size());
  Scaling scaling{std::vector<double>(cols), std::vector<double>(cols)};
  for (const bool with_squares : {false, true}) {
    std::vector<double> moments(with_squares ? 2 * cols : cols);
    for (const Part& part : parts) {
      part.for_each_held([&](auto, auto, std::size_t row, std::size_t col, double value) {
        const double offset = value - scaling.centre[col];
        const double term = offset / (rows * joint.holders[row * cols + col]);
        moments[col] += term;
        if (with_squares) {
          moments[cols + col] += term * offset;
        }
      });
    }
    transport.sum(moments);
    for (std::size_t col = 0; col < cols; ++col) {
      scaling.centre[col] += moments[col];
      if (!with_squares) {
        continue;
      }
      const double variance = moments[cols + col] - moments[col] * moments[col];
      if (!std::isfinite(variance)) {
        throw Error(fmt::format("the column {} is too large to standardize: its squares overflow",
                                excerpt(joint.columns[col])));
      }
      const double deviation = std::sqrt(std::max(variance, 0.0));
      const bool is_constant = deviation <= 0x1p-52 * std::abs(scaling.centre[col]);
      scaling.spread[col] = is_constant ? HUGE_VAL : deviation;
    }
  }
  return scaling;
}

Table summand(const Part& part, const CountedTable& joint, const Scaling& scaling) {
  const std::size_t cols = joint.columns.size();
  std::vector<double> numbers(joint.holders.size());
  part.for_each_held([&](auto, auto, std::size_t row, std::size_t col, double value) {
    const std::size_t cell = row * cols + col;
    numbers[cell] = (value - scaling.centre[col]) / scaling.spread[col] / joint.holders[cell];
  });
  return Table::of_numbers(joint.keys.size(), cols, std::move(numbers), joint.columns);
}

void warn_of_disagreement(const std::vector<Part>& parts, CountedTable& joint) {
  struct FirstHolder {
    const Table* table = nullptr;
    Index row = 0;
    Index col = 0;
    bool is_disputed = false;
  };
  std::unordered_map<std::size_t, FirstHolder> firsts;
  std::string example;
  std::size_t disputed = 0;
  for (const Part& part : parts) {
    part.for_each_held([&](Index row, Index col, std::size_t key, std::size_t name, double value) {
      const std::size_t cell = key * joint.columns.size() + name;
      if (joint.holders[cell] == 1) {
        return;
      }
      FirstHolder& first =
          firsts.try_emplace(cell, FirstHolder{&part.table, row, col}).first->second;
      const double other = first.table->number(first.row, first.col);
      if (std::abs(value - other) > 1e-12 * std::abs(value) &&
          !std::exchange(first.is_disputed, true) && disputed++ == 0) {
        example = fmt::format("for the key {}, the column {} is {} at {}, but {} at {}",
                              excerpt(joint.keys[key]), excerpt(joint.columns[name]), other,
                              first.table->where(first.row), value, part.table.where(row));
      }
    });
  }
  if (disputed > 0) {
    joint.warnings.push_back(
        fmt::format("the holders of {} cell{} disagree, and share takes their mean: {}", disputed,
                    disputed == 1 ? "" : "s", example));
  }
}

}  // namespace

Summands share(std::span<const Site> sites, const ShareOptions& options, const Graph& graph,
               DataCache& cache, Transport& transport) {
  if (const std::size_t components = graph.num_components(); components > 1) {
    throw Error(
        fmt::format("share needs a connected graph, but this has {} components", components));
  }
  std::vector<Part> parts(sites.size());
  std::vector<Holding> holdings(sites.size());
  FirstFault fault;
  for (std::size_t k = 0; k < sites.size() && !fault.any(); ++k) {
    holdings[k].node = sites[k].node;
    fault.attempt(sites[k].node, [&] {
      const Table file =
          sites[k].stand_in ? *sites[k].stand_in : cache.read(sites[k].file, sites[k].options);
      parts[k].table =
          file.take_columns(describe_holding(file, options.key, holds_number, holdings[k]));
    });
  }
  fault.agree(transport);

  CountedTable joint(join_holdings(std::move(holdings), transport));
  require_every_cell(joint);
  fault.attempt(0, [&] {
    check_table_size(sites.size() * joint.keys.size(), joint.columns.size(),
                     "the stack of this process's summands");
  });
  fault.agree(transport);
  for (std::size_t k = 0; k < sites.size(); ++k) {
    parts[k].at = &*std::ranges::lower_bound(joint.embeddings, sites[k].node, {}, &Embedding::node);
  }
  // Among several ranks, the warning would carry values from one to another.
  if (transport.size() == 1) {
    warn_of_disagreement(parts, joint);
  }

  const std::size_t cols = joint.columns.size();
  const Scaling scaling = options.standardize
                              ? standard_scaling(parts, joint, transport)
                              : Scaling{std::vector(cols, 0.0), std::vector(cols, 1.0)};
  Summands summands;
  for (const Part& part : parts) {
    summands.tables.push_back(summand(part, joint, scaling));
  }
  summands.warnings = std::move(joint.warnings);
  for (const Part& part : parts) {
    std::ranges::move(part.table.warnings(), std::back_inserter(summands.warnings));
  }
  return summands;
}

}  // namespace netprox
