#pragma once

#include <cstddef>
#include <cstdint>
#include <netprox/graph.hpp>
#include <vector>

// Affine expressions for <netprox/builder.hpp>. Indices count from 0. In entry-by-entry operations
// a scalar spreads; any other mismatch of sizes throws Error.
namespace netprox {

/// A constant matrix.
class Matrix {
 public:
  /// From its entries, row by row.
  Matrix(std::size_t rows, std::size_t columns, std::vector<double> values);
  static Matrix from_rows(const std::vector<std::vector<double>>& rows);

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  double operator()(std::size_t row, std::size_t column) const {
    return values_[row * columns_ + column];
  }

 private:
  std::size_t rows_;
  std::size_t columns_;
  std::vector<double> values_;
};

/// A vector whose entries are affine in the variables of one node, or of one edge.
class Expression {
 public:
  /// An empty vector.
  Expression() = default;
  Expression(double constant);
  Expression(const std::vector<double>& constants);

  std::size_t size() const { return rows_.size(); }
  Expression operator[](std::size_t entry) const { return segment(entry, 1); }
  Expression segment(std::size_t first, std::size_t count) const;

 private:
  friend class Place;
  friend Expression operator+(const Expression& left, const Expression& right);
  friend Expression operator*(const Matrix& matrix, const Expression& x);
  friend Expression scaled(const std::vector<double>& factors, const Expression& x);
  friend Expression stack(const std::vector<Expression>& parts);

  struct Summand {
    Index column = 0;
    double coefficient = 0;
  };
  struct Row {
    std::vector<Summand> summands;  ///< by ascending, distinct columns
    double offset = 0;

    void append(double factor, const Row& other);
    void merge_columns();
  };

  void join_place(const Expression& other);
  const Row& spread(std::size_t entry) const { return rows_[size() == 1 ? 0 : entry]; }

  std::uint64_t place_ = 0;  ///< whose variables it uses; 0 for a constant
  std::vector<Row> rows_;
};

Expression operator+(const Expression& left, const Expression& right);
Expression operator-(const Expression& left, const Expression& right);
Expression operator-(const Expression& x);
Expression operator*(double factor, const Expression& x);
Expression operator*(const Expression& x, double factor);
Expression operator/(const Expression& x, double divisor);
Expression operator*(const Matrix& matrix, const Expression& x);

/// The product entry by entry.
Expression scaled(const std::vector<double>& factors, const Expression& x);
Expression dot(const std::vector<double>& factors, const Expression& x);
/// The sum of the entries.
Expression sum(const Expression& x);
/// One long vector.
Expression stack(const std::vector<Expression>& parts);

/// difference = 0 or difference <= 0, entry by entry.
struct Constraint {
  Expression difference;
  bool is_equality = true;
};

[[nodiscard]] Constraint operator==(const Expression& left, const Expression& right);
[[nodiscard]] Constraint operator<=(const Expression& left, const Expression& right);
[[nodiscard]] Constraint operator>=(const Expression& left, const Expression& right);

}  // namespace netprox
