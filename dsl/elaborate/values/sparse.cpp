#include "dsl/elaborate/values/sparse.hpp"

#include <numeric>

namespace netprox::elaborate {

Sparse::Sparse(std::size_t rows) : Sparse(std::vector<Index>(rows + 1, 0), {}, {}) {}

Sparse::Sparse(const std::shared_ptr<const SparseMatrix>& matrix)
    : pattern_(matrix),
      values_(std::shared_ptr<const std::vector<double>>(matrix, &matrix->values)) {}

Sparse::Sparse(std::vector<Index> row_start, std::vector<Index> columns, Numbers values)
    : values_(std::move(values)) {
  auto pattern = std::make_shared<SparseMatrix>();
  pattern->row_start = std::move(row_start);
  pattern->columns = std::move(columns);
  pattern_ = std::move(pattern);
}

Sparse Sparse::diagonal(std::size_t first, const Numbers& entries) {
  std::vector<Index> row_start(entries.size() + 1);
  std::vector<Index> columns(entries.size());
  std::iota(row_start.begin(), row_start.end(), 0);
  std::iota(columns.begin(), columns.end(), static_cast<Index>(first));
  return {std::move(row_start), std::move(columns), entries};
}

Sparse Sparse::from_dense(std::size_t rows, std::size_t cols, const Numbers& entries) {
  const std::size_t zeros = entries.varies() ? 0 : std::ranges::count(entries.all(), 0.0);
  std::vector<Index> row_start{0};
  std::vector<Index> columns;
  columns.reserve(entries.size() - zeros);
  std::vector<double> kept;
  kept.reserve(zeros == 0 ? 0 : columns.capacity());
  const double* entry = entries.of(0);
  for (std::size_t r = 0; r < rows; ++r) {
    for (Index c = 0; c < cols; ++c, ++entry) {
      if (zeros == 0) {
        columns.push_back(c);
      } else if (*entry != 0) {
        columns.push_back(c);
        kept.push_back(*entry);
      }
    }
    row_start.push_back(static_cast<Index>(columns.size()));
  }
  return {std::move(row_start), std::move(columns),
          zeros == 0 ? entries : Numbers(std::move(kept))};
}

double Sparse::at(std::size_t member, std::size_t row, std::size_t col) const {
  const auto end = columns().begin() + row_start()[row + 1];
  const auto found = std::lower_bound(columns().begin() + row_start()[row], end, col);
  return found != end && *found == col ? values_.of(member)[found - columns().begin()] : 0;
}

Numbers Sparse::at_pattern_of(const Sparse& other) const {
  return Numbers::make(other.columns().size(), members(), [&](std::size_t m, double* out) {
    for (std::size_t r = 0; r < other.rows(); ++r) {
      for (Index k = other.row_start()[r]; k < other.row_start()[r + 1]; ++k) {
        out[k] = at(m, r, other.columns()[k]);
      }
    }
  });
}

Sparse Sparse::with_values(Numbers values) const {
  Sparse changed = *this;
  changed.values_ = std::move(values);
  return changed;
}

Sparse Sparse::without_zeros() const {
  if (values_.varies() || !values_.find([](double x) { return x == 0; })) {
    return *this;
  }
  std::vector<Index> starts{0};
  std::vector<Index> kept_columns;
  std::vector<Index> kept;
  for (std::size_t r = 0; r < rows(); ++r) {
    for (Index k = row_start()[r]; k < row_start()[r + 1]; ++k) {
      if (values_.of(0)[k] != 0) {
        kept_columns.push_back(columns()[k]);
        kept.push_back(k);
      }
    }
    starts.push_back(static_cast<Index>(kept.size()));
  }
  return {std::move(starts), std::move(kept_columns), values_.take(kept)};
}

Sparse Sparse::take_rows(std::span<const Index> rows) const {
  std::size_t entries = 0;
  for (const Index r : rows) {
    entries += row_start()[r + 1] - row_start()[r];
  }
  check_constant_size(static_cast<double>(entries));
  std::vector<Index> starts{0};
  std::vector<Index> taken_columns;
  std::vector<Index> taken;
  for (const Index r : rows) {
    for (Index k = row_start()[r]; k < row_start()[r + 1]; ++k) {
      taken_columns.push_back(columns()[k]);
      taken.push_back(k);
    }
    starts.push_back(static_cast<Index>(taken.size()));
  }
  return {std::move(starts), std::move(taken_columns), values_.take(taken)};
}

Sparse Sparse::scale_rows(const Numbers& factors) const {
  if (factors.are_all(1)) {
    return *this;
  }
  const std::size_t step = factors.size() == 1 ? 0 : 1;
  const auto fill = [&](std::size_t m, double* out) {
    for (std::size_t r = 0; r < rows(); ++r) {
      for (Index k = row_start()[r]; k < row_start()[r + 1]; ++k) {
        out[k] = factors.of(m)[r * step] * values_.of(m)[k];
      }
    }
  };
  return with_values(Numbers::make(values_.size(), joint_members(values_, factors), fill));
}

Sparse Sparse::transposed(std::size_t cols) const {
  std::vector<Index> starts(cols + 1, 0);
  for (const Index c : columns()) {
    ++starts[c + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Index> next = starts;
  std::vector<Index> new_columns(columns().size());
  std::vector<Index> order(columns().size());
  for (Index r = 0; r < rows(); ++r) {
    for (Index k = row_start()[r]; k < row_start()[r + 1]; ++k) {
      const Index place = next[columns()[k]]++;
      new_columns[place] = r;
      order[place] = k;
    }
  }
  return {std::move(starts), std::move(new_columns), values_.take(order)};
}

Numbers Sparse::to_dense(std::size_t cols) const {
  return Numbers::make(rows() * cols, members(), [&](std::size_t m, double* out) {
    for (std::size_t r = 0; r < rows(); ++r) {
      for (Index k = row_start()[r]; k < row_start()[r + 1]; ++k) {
        out[r * cols + columns()[k]] = values_.of(m)[k];
      }
    }
  });
}

Numbers Sparse::times_dense(const Numbers& dense, std::size_t cols) const {
  const auto fill = [&](std::size_t m, double* out) {
    for (std::size_t r = 0; r < rows(); ++r) {
      for (Index k = row_start()[r]; k < row_start()[r + 1]; ++k) {
        for (std::size_t c = 0; c < cols; ++c) {
          out[r * cols + c] += values_.of(m)[k] * dense.of(m)[columns()[k] * cols + c];
        }
      }
    }
  };
  return Numbers::make(rows() * cols, joint_members(values_, dense), fill);
}

}  // namespace netprox::elaborate
