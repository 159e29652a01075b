#include <fmt/format.h>

#include <algorithm>
#include <netprox/error.hpp>
#include <netprox/expression.hpp>
#include <utility>

namespace netprox {
namespace {

std::size_t common_size(std::size_t left, std::size_t right) {
  if (left != right && left != 1 && right != 1) {
    throw Error(fmt::format("vectors of sizes {} and {} do not match", left, right));
  }
  return left == 1 ? right : left;
}

}  // namespace

Matrix::Matrix(std::size_t rows, std::size_t columns, std::vector<double> values)
    : rows_(rows), columns_(columns), values_(std::move(values)) {
  if (values_.size() != rows * columns || (rows != 0 && values_.size() / rows != columns)) {
    throw Error(
        fmt::format("a {} x {} matrix cannot have {} entries", rows, columns, values_.size()));
  }
}

Matrix Matrix::from_rows(const std::vector<std::vector<double>>& rows) {
  const std::size_t columns = rows.empty() ? 0 : rows.front().size();
  std::vector<double> values;
  for (const std::vector<double>& row : rows) {
    if (row.size() != columns) {
      throw Error(fmt::format("a matrix has rows of sizes {} and {}", columns, row.size()));
    }
    values.insert(values.end(), row.begin(), row.end());
  }
  return {rows.size(), columns, std::move(values)};
}

// Zero coefficients stay, so that a pattern never depends on the data and places share shapes.
void Expression::Row::append(double factor, const Row& other) {
  for (const Summand& summand : other.summands) {
    summands.push_back({summand.column, factor * summand.coefficient});
  }
  offset += factor * other.offset;
}

void Expression::Row::merge_columns() {
  std::ranges::stable_sort(summands, {}, &Summand::column);
  std::vector<Summand> merged;
  for (const Summand& summand : summands) {
    if (!merged.empty() && merged.back().column == summand.column) {
      merged.back().coefficient += summand.coefficient;
    } else {
      merged.push_back(summand);
    }
  }
  summands = std::move(merged);
}

Expression::Expression(double constant) : rows_{{{}, constant}} {}

Expression::Expression(const std::vector<double>& constants) {
  for (const double constant : constants) {
    rows_.push_back({{}, constant});
  }
}

Expression Expression::segment(std::size_t first, std::size_t count) const {
  if (first > size() || count > size() - first) {
    throw Error(fmt::format("a vector of size {} has no segment of size {} from index {}", size(),
                            count, first));
  }
  Expression result;
  result.place_ = place_;
  result.rows_.assign(rows_.data() + first, rows_.data() + first + count);
  return result;
}

void Expression::join_place(const Expression& other) {
  if (place_ != 0 && other.place_ != 0 && place_ != other.place_) {
    throw Error(
        "an expression mixes the variables of two nodes or edges; an edge reaches those of its "
        "ends with from() and to()");
  }
  place_ = std::max(place_, other.place_);
}

Expression operator+(const Expression& left, const Expression& right) {
  Expression result;
  result.join_place(left);
  result.join_place(right);
  result.rows_.resize(common_size(left.size(), right.size()));
  for (std::size_t entry = 0; entry < result.size(); ++entry) {
    result.rows_[entry].append(1, left.spread(entry));
    result.rows_[entry].append(1, right.spread(entry));
    result.rows_[entry].merge_columns();
  }
  return result;
}

Expression operator*(const Matrix& matrix, const Expression& x) {
  if (matrix.columns() != x.size()) {
    throw Error(fmt::format("a {} x {} matrix cannot multiply a vector of size {}", matrix.rows(),
                            matrix.columns(), x.size()));
  }
  Expression result;
  result.join_place(x);
  result.rows_.resize(matrix.rows());
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    for (std::size_t column = 0; column < x.size(); ++column) {
      result.rows_[row].append(matrix(row, column), x.rows_[column]);
    }
    result.rows_[row].merge_columns();
  }
  return result;
}

Expression scaled(const std::vector<double>& factors, const Expression& x) {
  Expression result;
  result.join_place(x);
  result.rows_.resize(common_size(factors.size(), x.size()));
  for (std::size_t entry = 0; entry < result.size(); ++entry) {
    result.rows_[entry].append(factors[factors.size() == 1 ? 0 : entry], x.spread(entry));
  }
  return result;
}

Expression stack(const std::vector<Expression>& parts) {
  Expression result;
  for (const Expression& part : parts) {
    result.join_place(part);
    result.rows_.insert(result.rows_.end(), part.rows_.begin(), part.rows_.end());
  }
  return result;
}

Expression operator-(const Expression& left, const Expression& right) { return left + -right; }
Expression operator-(const Expression& x) { return -1 * x; }
Expression operator*(double factor, const Expression& x) { return scaled({factor}, x); }
Expression operator*(const Expression& x, double factor) { return factor * x; }
Expression operator/(const Expression& x, double divisor) { return (1 / divisor) * x; }

Expression dot(const std::vector<double>& factors, const Expression& x) {
  return Matrix(1, factors.size(), factors) * x;
}

Expression sum(const Expression& x) { return dot(std::vector<double>(x.size(), 1), x); }

Constraint operator==(const Expression& left, const Expression& right) {
  return {left - right, true};
}
Constraint operator<=(const Expression& left, const Expression& right) {
  return {left - right, false};
}
Constraint operator>=(const Expression& left, const Expression& right) { return right <= left; }

}  // namespace netprox
