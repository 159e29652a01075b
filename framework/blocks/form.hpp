#pragma once

#include <netprox/problem.hpp>
#include <numeric>
#include <optional>
#include <vector>

namespace netprox {

/// What forms with the very same coefficients in their couplings have in common.
struct SharedMatrix {
  struct Decomposition;

  std::size_t places = 0;
  std::shared_ptr<const Decomposition> decomposition;  ///< once a block has made one
};

/// A group of terms as a quadratic on an affine set, plus at most one other function:
///
///   sum_k (curvature_k x_k^2 / 2 + slope_k x_k) + sum_r (C x + c)_r^2 / (2 inverse_weight_r)
///     + weight f(A x + b),   with u = L x + l.
///
/// A coupling with inverse weight 0 is an equality; those come first. The block's entries are x,
/// then u. No stored coefficient is 0.
struct Form {
  std::size_t count = 0;            ///< members
  std::size_t size = 0;             ///< of x
  std::vector<std::size_t> fields;  ///< the sizes of the pieces in which x and u are stored
  Constants curvature;
  Constants slope;
  bool has_diagonal = false;                    ///< false where curvature and slope are all 0
  Affine couplings;                             ///< C x + c
  std::shared_ptr<SharedMatrix> shared_matrix;  ///< may be null
  Constants inverse_weight;
  std::size_t num_equalities = 0;
  Affine lifted;  ///< L x + l
  std::optional<Term> function;
  bool reports_multipliers = false;
  /// Whether there are two fields, of which each row of A takes a multiple of a difference.
  bool is_of_differences = false;

  std::size_t entries() const { return size + lifted.rows(); }
  bool has_dear_calls() const { return function && function->function->has_dear_calls(); }
};

/// The same form with u as part of x, tied to it by further equalities after the present ones.
Form with_lifted_as_equalities(const Form& form);

/// How a function's prox is reached through M = A K A', K being the quadratic's inverse Hessian.
enum class Metric : std::uint8_t {
  singular,  ///< it is not: the function must be lifted
  diagonal,
  uniform,  ///< a multiple of I, given one step for all the entries of each field
  general,
};

}  // namespace netprox
