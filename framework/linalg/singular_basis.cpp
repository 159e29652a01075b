#include "framework/linalg/singular_basis.hpp"

#include <cmath>
#include <map>

#include "framework/linalg/eigen_pairs.hpp"
#include "framework/model/affine.hpp"
#include "framework/simd/vectors.hpp"
#include "framework/support/disjoint_sets.hpp"
#include "framework/support/scratch.hpp"

namespace netprox {

SingularBasis::SingularBasis(ColumnRuns matrix)
    : x_(std::move(matrix)),
      tall_(x_.rows().size() > x_.columns().size()),
      side_(std::min(x_.rows().size(), x_.columns().size())) {}

void SingularBasis::set_scaling(const std::vector<double>& d) {
  const std::vector<Index>& columns = x_.columns();
  scale_ = d_.empty() ? 1 : d[columns[0]] / d_[0];
  const auto in_proportion = [&](Index column, double then) {
    return std::abs(d[column] - scale_ * then) <= 1e-13 * d[column];
  };
  if (!std::equal(columns.begin(), columns.end(), d_.begin(), d_.end(), in_proportion)) {
    d_.resize(columns.size());
    std::transform(columns.begin(), columns.end(), d_.begin(), [&](Index k) { return d[k]; });
    scale_ = 1;
    decompose();
  }
}

void SingularBasis::project(const double* r, double* c) const {
  Scratch scratch;
  if (tall_) {
    double* shorter = scratch.take(side_);
    x_.multiply_transposed(r, shorter);
    r = shorter;
  }
  transposed_product({vectors_.data(), side_, rank()}, r, c);
}

void SingularBasis::expand(const double* c, double* r) const {
  Scratch scratch;
  double* sum = tall_ ? scratch.take(side_) : r;
  std::fill_n(sum, side_, 0.0);
  add_product({vectors_.data(), side_, rank()}, c, sum);
  if (tall_) {
    x_.multiply(sum, r);
  }
}

std::vector<double> SingularBasis::gram() {
  std::vector<double> result = crossed_;
  if (result.empty()) {
    result.resize(side_ * side_);
    std::vector<double> unit(side_);
    std::vector<double> longer(std::max(x_.rows().size(), x_.columns().size()));
    for (std::size_t j = 0; j < side_; unit[j++] = 0) {
      unit[j] = 1;
      if (tall_) {
        x_.multiply(unit.data(), longer.data());
        x_.multiply_transposed(longer.data(), &result[j * side_]);
      } else {
        x_.multiply_transposed(unit.data(), longer.data());
        multiply_entries(1, longer.data(), d_.data(), longer.data(), longer.size());
        x_.multiply(longer.data(), &result[j * side_]);
      }
    }
  }
  if (tall_) {
    crossed_ = result;
    std::vector<double> roots(side_);
    std::transform(d_.begin(), d_.end(), roots.begin(), [](double d) { return std::sqrt(d); });
    for (std::size_t j = 0; j < side_; ++j) {
      multiply_entries(roots[j], roots.data(), &crossed_[j * side_], &result[j * side_], side_);
    }
  }
  return result;
}

void SingularBasis::decompose() {
  const EigenPairs pairs = eigen_pairs(gram().data(), side_);
  squares_.clear();
  vectors_.clear();
  for (std::size_t k = 0; k < side_; ++k) {
    const double square = pairs.values[k];
    if (square > 1e-14 * pairs.values.back()) {
      squares_.push_back(square);
      for (std::size_t j = 0; j < side_; ++j) {
        vectors_.push_back(pairs.vectors[k * side_ + j] *
                           (tall_ ? std::sqrt(d_[j] / square) : 1.0));
      }
    }
  }
}

std::vector<SingularBasis> bases_of_parts(const Affine& map, std::size_t member,
                                          const std::vector<bool>& wanted_columns) {
  DisjointSets sets(wanted_columns.size());
  std::vector<std::pair<Index, Index>> row_and_column;
  for (Index r = 0; r < map.rows(); ++r) {
    for (const Index column : row_columns(map, r)) {
      if (!wanted_columns[column]) {
        continue;
      }
      if (row_and_column.empty() || row_and_column.back().first != r) {
        row_and_column.emplace_back(r, column);
      }
      sets.join(row_and_column.back().second, column);
    }
  }
  std::map<std::size_t, std::vector<Index>> rows_of_set;
  for (const auto& [row, column] : row_and_column) {
    rows_of_set[sets.find(column)].push_back(row);
  }
  // A part has its own overhead in every round, so very small ones are put together.
  constexpr std::size_t fewest_rows = 12;
  std::vector<std::vector<Index>> parts;
  for (const auto& [set, rows] : rows_of_set) {
    if (parts.empty() || std::max(parts.back().size(), rows.size()) >= fewest_rows) {
      parts.emplace_back();
    }
    parts.back().insert(parts.back().end(), rows.begin(), rows.end());
  }
  std::vector<SingularBasis> bases;
  bases.reserve(parts.size());
  for (std::vector<Index>& rows : parts) {
    std::sort(rows.begin(), rows.end());
    bases.emplace_back(ColumnRuns(map, member, std::move(rows), wanted_columns));
  }
  return bases;
}

}  // namespace netprox
