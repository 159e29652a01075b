#pragma once

#include <Eigen/Core>
#include <netprox/plugin/numerics/basics.hpp>

namespace netprox::plugin {

using Matrix = Eigen::MatrixXd;

/// x, row by row, as the transpose of a matrix. The functions here do not mind transposition.
/// Compute on a copy: Eigen's order of summation follows the alignment of its operands.
inline Eigen::Map<const Matrix> view(std::span<const double> x, std::size_t rows) {
  return {x.data(), static_cast<Eigen::Index>(x.size() / rows), static_cast<Eigen::Index>(rows)};
}

inline void store(const Matrix& matrix, Output out) {
  std::copy_n(matrix.data(), out.size(), out.begin());
}

/// The side of the square nearest in area to `size`.
inline std::size_t side_of(std::size_t size) {
  return static_cast<std::size_t>(std::lround(std::sqrt(static_cast<double>(size))));
}

/// (X + X') / 2
inline void symmetrise(std::span<const double> x, Matrix& result) {
  const auto square = view(x, side_of(x.size()));
  result = 0.5 * square + 0.5 * square.transpose();
}

inline bool is_finite(std::span<const double> x) {
  return std::ranges::all_of(x, [](double entry) { return std::isfinite(entry); });
}

/// Eigen's decompositions give no result for such input, so the NaN is passed on here.
inline bool passes_on_nan(std::span<const double> v, Output out) {
  if (is_finite(v)) {
    return false;
  }
  std::ranges::fill(out, std::numeric_limits<double>::quiet_NaN());
  return true;
}

}  // namespace netprox::plugin
