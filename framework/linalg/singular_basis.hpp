#pragma once

#include <vector>

#include "framework/linalg/column_runs.hpp"

namespace netprox {

/// The left singular vectors U of X D^(1/2), from the smaller Gram matrix. For a tall X they are
/// X W, and only W is kept.
class SingularBasis {
 public:
  explicit SingularBasis(ColumnRuns matrix);

  const ColumnRuns& matrix() const { return x_; }
  std::size_t rank() const { return squares_.size(); }
  double singular_square(std::size_t k) const { return scale_ * squares_[k]; }

  /// `d` has an entry for each column of A. Decomposes again only where those of this matrix have
  /// changed relative to each other.
  void set_scaling(const std::vector<double>& d);

  /// c = U' r.
  void project(const double* r, double* c) const;
  /// r = U c.
  void expand(const double* c, double* r) const;

 private:
  std::vector<double> gram();
  void decompose();

  ColumnRuns x_;
  bool tall_;
  std::size_t side_;
  std::vector<double> d_;
  double scale_ = 1;             ///< of the present D against d_
  std::vector<double> crossed_;  ///< X' X, for a tall X
  std::vector<double> squares_;
  std::vector<double> vectors_;
};

/// Cuts the wanted columns of one member's A into parts that share no row and no column. Their
/// singular vectors together are those of the whole, and cost far less to find and to apply.
std::vector<SingularBasis> bases_of_parts(const Affine& map, std::size_t member,
                                          const std::vector<bool>& wanted_columns);

}  // namespace netprox
