#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "dsl/elaborate/values/numbers.hpp"
#include "dsl/elaborate/values/sparse.hpp"

namespace netprox::elaborate {

/// A number is 1 x 1, a vector n x 1, and a transposed vector 1 x n.
struct Extent {
  std::size_t rows = 1;
  std::size_t cols = 1;

  bool operator==(const Extent&) const = default;
  std::size_t size() const { return rows * cols; }
  bool is_scalar() const { return rows == 1 && cols == 1; }
  bool is_vector() const { return rows == 1 || cols == 1; }
  Extent transposed() const { return {cols, rows}; }
  /// "a number", "a vector of 3", "a 2 x 3 matrix".
  std::string describe() const;
};

/// The extent of an entry-by-entry result. A scalar spreads; any other mismatch is a Fault.
Extent spread(Extent a, Extent b);
/// The extent of a matrix product, where neither factor is a scalar.
Extent product_extent(Extent a, Extent b);

/// A constant number, vector or matrix for each member of a group. It holds no NaN.
class Array {
 public:
  explicit Array(double number) : Array({1, 1}, Numbers(number)) {}
  /// A vector.
  explicit Array(const Numbers& entries) : Array({entries.size(), 1}, entries) {}
  /// `entries` run row by row.
  Array(Extent extent, Numbers entries) : extent_(extent), entries_(std::move(entries)) {}
  Array(Extent extent, Sparse entries) : extent_(extent), entries_(std::move(entries)) {}

  Extent extent() const { return extent_; }
  bool is_sparse() const { return std::holds_alternative<Sparse>(entries_); }
  std::size_t members() const { return stored().members(); }
  /// Every entry, or those of a sparse matrix's pattern.
  const Numbers& stored() const;
  Array with_stored(Numbers stored) const;
  Numbers dense() const;
  Sparse sparse() const;

  Array transposed() const;
  Array take(const Positions& rows, const Positions& cols) const;

  /// Set by cols(T): the table's column names, for a variable of this size to show.
  std::shared_ptr<const std::vector<std::string>> labels;
  /// Set on the 0 of an empty sum, which stands for zeros of whatever shape is needed.
  bool is_shapeless = false;

 private:
  Extent extent_;
  std::variant<Numbers, Sparse> entries_;
};

/// From this many entries on, a matrix that differs between members gives each a shape of its own.
constexpr std::size_t large_matrix = 1024;

enum class Binary : std::uint8_t { add, multiply, divide, power, min, max, mod };
enum class Unary : std::uint8_t { negate, sqrt, abs, exp, log, floor, ceil, round };

/// The remainder, with the sign of the divisor.
inline double remainder_of(double x, double y) {
  const double rest = std::fmod(x, y);
  return rest != 0 && (rest < 0) != (y < 0) ? rest + y : rest + 0.0;
}

// These refuse a result that is NaN, or that is infinite though its operands are finite.
Array entrywise(Binary operation, const Array& a, const Array& b);
Array entrywise(Unary operation, const Array& a);
/// The matrix product, or the product with a scalar.
Array product(const Array& a, const Array& b);
Array sum_of_entries(const Array& a);

/// Refuses an infinite entry: "`what` must be finite".
void require_finite(const Numbers& numbers, const char* what);

}  // namespace netprox::elaborate
