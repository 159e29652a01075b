#include "dsl/data/share/joint_column.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <netprox/error.hpp>

#include "framework/support/bytes.hpp"

namespace netprox {
namespace {

/// For each column c, the sum of term(c, value) over its cells.
template <typename Term>
std::vector<double> sums_of(std::span<const ColumnPtr> columns, const Spread& spread,
                            const Term& term) {
  std::vector<double> sums(columns.size());
  for (std::size_t c = 0; c < columns.size(); ++c) {
    const JointColumn& column = *columns[c];
    long double sum = 0;
    column.holders.for_each_run([&](Index set, std::size_t first, std::size_t end) {
      long double part = 0;
      for (const double value :
           spread.counts(set) ? column.values.stored(first, end) : std::span<const double>()) {
        part += term(c, value);
      }
      sum += part;
    });
    sums[c] = static_cast<double>(sum);
  }
  spread.transport.sum(sums);
  for (std::size_t c = 0; c < columns.size(); ++c) {
    if (!std::isfinite(sums[c])) {
      throw Error(fmt::format("a sum over the column '{}' is not finite",
                              fmt::join(columns[c]->sources, "', '")));
    }
  }
  return sums;
}

template <typename Term>
std::vector<double> means_of(std::span<const ColumnPtr> columns, const Spread& spread,
                             const Term& term) {
  std::vector<double> means = sums_of(columns, spread, term);
  for (std::size_t c = 0; c < columns.size(); ++c) {
    std::size_t held = 0;
    columns[c]->holders.for_each_run([&](Index set, std::size_t first, std::size_t end) {
      held += set == HolderSets::nobody ? 0 : end - first;
    });
    if (held == 0) {
      throw Error(fmt::format("the column '{}' has no value to take a mean of",
                              fmt::join(columns[c]->sources, "', '")));
    }
    means[c] /= static_cast<double>(held);
  }
  return means;
}

double itself(std::size_t /*column*/, double value) { return value; }

}  // namespace

Index HolderSets::number_of(const std::vector<Index>& nodes) {
  const auto [found, is_new] = numbers_.try_emplace(nodes, static_cast<Index>(sets_.size()));
  if (is_new) {
    sets_.push_back(nodes);
  }
  return found->second;
}

Index HolderSets::with(Index set, Index node) {
  std::vector<Index> more = sets_[set];
  more.push_back(node);
  return number_of(more);
}

Index HolderSets::common(Index a, Index b) {
  if (a == b || a == everyone || b == everyone) {
    return a == everyone ? b : a;
  }
  const auto [found, is_new] = commons_.try_emplace({a, b});
  if (is_new) {
    std::vector<Index> both;
    std::ranges::set_intersection(sets_[a], sets_[b], std::back_inserter(both));
    found->second = number_of(both);
  }
  return found->second;
}

bool HolderSets::has(Index set, Index node) const {
  return set == everyone || std::ranges::binary_search(sets_[set], node);
}

JointColumn JointColumn::take(std::span<const Index> rows) const {
  std::vector<Index> their_holders(rows.size());
  std::vector<double> their_values(rows.size());
  for (std::size_t k = 0; k < rows.size(); ++k) {
    their_holders[k] = holders[rows[k]];
    their_values[k] = values[rows[k]];
  }
  return {sources, their_holders, std::move(their_values), texts, first_text};
}

std::vector<double> column_sums(std::span<const ColumnPtr> columns, const Spread& spread) {
  return sums_of(columns, spread, itself);
}

std::vector<double> column_means(std::span<const ColumnPtr> columns, const Spread& spread) {
  return means_of(columns, spread, itself);
}

/// The corrected two-pass formula, since the sum of plain squares loses every digit of a column
/// such as timestamps.
std::vector<double> column_deviations(std::span<const ColumnPtr> columns,
                                      std::span<const double> means, const Spread& spread) {
  const std::vector<double> biases =
      means_of(columns, spread, [&](std::size_t c, double x) { return x - means[c]; });
  std::vector<double> deviations = means_of(
      columns, spread, [&](std::size_t c, double x) { return (x - means[c]) * (x - means[c]); });
  for (std::size_t c = 0; c < columns.size(); ++c) {
    const double deviation = std::sqrt(std::max(deviations[c] - biases[c] * biases[c], 0.0));
    deviations[c] = deviation <= 0x1p-52 * std::abs(means[c]) ? 0 : deviation;
  }
  return deviations;
}

std::vector<std::string> column_levels(const JointColumn& column, const Spread& spread) {
  std::vector<bool> is_used(column.texts.size());
  std::set<std::string> levels;
  for (const double value : column.values.stored()) {
    const auto place = static_cast<std::size_t>(std::isnan(value) ? 0 : value);
    if (!std::isnan(value) && !is_used[place]) {
      is_used[place] = true;
      levels.insert(column.texts[place]);
    }
  }
  const std::vector<std::string> own(levels.begin(), levels.end());
  for (const std::string& bytes : spread.transport.all_gather((ByteWriter() << own).bytes())) {
    std::ranges::move(ByteReader(bytes).read<std::vector<std::string>>(),
                      std::inserter(levels, levels.end()));
  }
  return {levels.begin(), levels.end()};
}

}  // namespace netprox
