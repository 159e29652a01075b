#pragma once

#include <functional>
#include <netprox/problem.hpp>
#include <span>
#include <vector>

namespace netprox {

/// Constants of `size` numbers for each of `count` members, written by fill(member, out) over
/// zeros; where `shared`, only member 0 is asked.
template <typename Fill>
Constants tabulate(std::size_t count, std::size_t size, bool shared, const Fill& fill) {
  const std::size_t distinct = shared ? 1 : count;
  std::vector<double> values(distinct * size);
  for (std::size_t m = 0; m < distinct; ++m) {
    fill(m, values.data() + m * size);
  }
  return shared ? Constants::shared(std::move(values))
                : Constants::per_member(std::move(values), size);
}

inline std::span<const Index> row_columns(const Affine& map, std::size_t row) {
  return {map.columns.data() + map.row_start[row], map.columns.data() + map.row_start[row + 1]};
}

/// Row `row` of A x + b for one member.
inline double apply_row(const Affine& map, std::size_t member, std::size_t row, const double* x) {
  const double* coefficients = map.coefficients.of(member);
  double sum = map.offset.of(member)[row];
  for (Index k = map.row_start[row]; k < map.row_start[row + 1]; ++k) {
    sum += coefficients[k] * x[map.columns[k]];
  }
  return sum;
}

/// x += factor * (row `row` of A)' for one member.
inline void add_row(const Affine& map, std::size_t member, std::size_t row, double factor,
                    double* x) {
  const double* coefficients = map.coefficients.of(member);
  for (Index k = map.row_start[row]; k < map.row_start[row + 1]; ++k) {
    x[map.columns[k]] += factor * coefficients[k];
  }
}

/// The length of a row of A once each column is multiplied by its unit.
double row_unit(const Affine& map, std::size_t member, std::size_t row, const double* units);

/// The entries first ... first + size - 1 of x.
Affine entry_run(std::size_t first, std::size_t size);

/// Of all its variables.
std::size_t shape_entries(const Shape& shape);

/// The variable that has this entry of the shape, and the entry's place in it.
std::pair<const Variable*, std::size_t> variable_at(const Shape& shape, std::size_t entry);

/// first, first + 1, ..., end - 1.
std::vector<Index> index_range(std::size_t first, std::size_t end);

/// In all of these, `count` is the number of members.
Constants pick(const Constants& constants, std::span<const Index> positions, std::size_t count);
Constants stack(const std::vector<Constants>& pieces, std::size_t count);
Affine pick_rows(const Affine& map, std::span<const Index> rows, std::size_t count);
Affine stack(const std::vector<Affine>& maps, std::size_t count);
Affine identity_map(std::size_t size);
Affine divide_rows(const Affine& map, const Constants& divisors, std::size_t count);
Affine without_offset(Affine map);

/// `keeps` is asked of each position among the coefficients.
Affine keep_coefficients(const Affine& map, std::size_t count,
                         const std::function<bool(Index)>& keeps);

/// Drops the coefficients that are 0 for member 0.
Affine without_zeros(const Affine& map, std::size_t count);

/// R (A x + b). A product that cancels to 0 stays in the pattern.
Affine compose(std::vector<MatrixEntry> left, const Affine& map, std::size_t count);

}  // namespace netprox
