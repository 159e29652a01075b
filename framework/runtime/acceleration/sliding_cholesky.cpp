#include "framework/runtime/acceleration/sliding_cholesky.hpp"

#include <algorithm>
#include <cmath>

#include "framework/simd/vectorised.hpp"
#include "framework/simd/vectors.hpp"

namespace netprox {

void SlidingCholesky::solve_transposed(double* b) const {
  for (std::size_t r = 0; r < size_; ++r) {
    b[r] /= row(r)[r];
    add_multiple(-b[r], row(r) + r + 1, b + r + 1, size_ - r - 1);
  }
}

void SlidingCholesky::solve(double* b) const {
  solve_transposed(b);
  for (std::size_t r = size_; r-- > 0;) {
    b[r] = (b[r] - dot(row(r) + r + 1, b + r + 1, size_ - r - 1)) / row(r)[r];
  }
}

void SlidingCholesky::append(double* column, double diagonal, double regularisation) {
  solve_transposed(column);
  for (std::size_t r = 0; r < size_; ++r) {
    row(r)[size_] = column[r];
  }
  row(size_)[size_] =
      std::sqrt(std::max(diagonal - dot(column, column, size_), 0.0) + regularisation);
  ++size_;
}

/// Without its first column R has one diagonal below the main one, which Givens rotations remove.
void SlidingCholesky::drop_first() {
  --size_;
  std::vector<double> spare(row(0) + 1, row(0) + 1 + size_);
  for (std::size_t r = 0; r < size_; ++r) {
    const double* below = row(r + 1) + 1;
    const double length = std::sqrt(spare[r] * spare[r] + below[r] * below[r]);
    vectorised([=, c = below[r] / length, s = spare[r] / length, out = row(r), rest = spare.data(),
                end = size_]<typename Wide>() {
      for_lanes<Wide>(r, end, [&]<typename Number>(const Number&, std::size_t k) {
        const auto a = load<Number>(below + k);
        const auto b = load<Number>(rest + k);
        store(out + k, c * a + s * b);
        store(rest + k, c * b - s * a);
      });
    });
  }
}

}  // namespace netprox
