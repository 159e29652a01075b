#pragma once

#include <netprox/problem.hpp>
#include <optional>
#include <vector>

#include "framework/compile/shape_partition.hpp"

namespace netprox {

/// Rows whose squares are a cost, (C x + c)^2 / (2 inverse_weight), or that must be 0.
struct Coupling {
  std::size_t term = 0;
  Affine rows;
  Constants inverse_weight;
  bool is_equality = false;
};

/// A shape's terms, sorted by what the compiler can do with them.
struct QuadraticPart {
  std::size_t size = 0;
  std::vector<bool> is_used;      ///< for each entry: whether any term depends on it
  std::vector<bool> is_diagonal;  ///< whether it has a curvature or a slope
  Constants curvature;
  Constants slope;
  std::vector<Coupling> couplings;
  std::vector<std::size_t> functions;  ///< the terms that only their plugin can evaluate
};

/// Drops zero coefficients, and functions of weight 0 that are not sets.
void prune(Shape& shape, ShapePartition& partition);

/// The rows E (A x + b) that must be 0, of an equality or a linear set whose members all have the
/// same arguments; none for any other term.
std::optional<Affine> equality_rows(const Term& term, std::size_t count);

/// Takes linear terms, equalities, and what plugins say of linear sets and quadratics.
QuadraticPart collect_quadratic(const Shape& shape, ShapePartition& partition);

}  // namespace netprox
