#include "dsl/elaborate/values/array.hpp"

#include <fmt/format.h>

#include "dsl/elaborate/values/fault.hpp"

namespace netprox::elaborate {
namespace {

template <typename Get>
Numbers gather(const Positions& rows, const Positions& cols, std::size_t members, const Get& get) {
  const auto fill = [&](std::size_t m, double* out) {
    for (std::size_t r = 0; r < rows.size; ++r) {
      for (std::size_t c = 0; c < cols.size; ++c) {
        *out++ = get(m, rows.at(m, r), cols.at(m, c));
      }
    }
  };
  return Numbers::make(rows.size * cols.size, std::max(members, joint_members(rows, cols)), fill);
}

}  // namespace

std::string Extent::describe() const {
  if (is_scalar()) {
    return "a number";
  }
  if (is_vector()) {
    return fmt::format("a {} of {}", cols == 1 ? "vector" : "row", size());
  }
  return fmt::format("a {} x {} matrix", rows, cols);
}

Extent spread(Extent a, Extent b) {
  if (a != b && !a.is_scalar() && !b.is_scalar()) {
    fail(fmt::format("sizes do not match: {} and {}", a.describe(), b.describe()),
         a == b.transposed() ? "transpose one of them with '" : "");
  }
  return a.is_scalar() ? b : a;
}

Extent product_extent(Extent a, Extent b) {
  if (a.cols == 1 && b.cols == 1) {
    fail(fmt::format("'*' cannot multiply {} by {}", a.describe(), b.describe()),
         "write u' * v or dot(u, v) for the inner product, or u .* v for entry by entry");
  }
  if (a.cols != b.rows) {
    fail(fmt::format("sizes do not match: {} times {}", a.describe(), b.describe()),
         fmt::format("the left side has {} columns, but the right side has {} rows", a.cols,
                     b.rows));
  }
  return {a.rows, b.cols};
}

const Numbers& Array::stored() const {
  return is_sparse() ? std::get<Sparse>(entries_).values() : std::get<Numbers>(entries_);
}

Array Array::with_stored(Numbers stored) const {
  if (is_sparse()) {
    return {extent_, sparse().with_values(std::move(stored))};
  }
  return {extent_, std::move(stored)};
}

Numbers Array::dense() const { return is_sparse() ? sparse().to_dense(extent_.cols) : stored(); }

Sparse Array::sparse() const {
  return is_sparse() ? std::get<Sparse>(entries_)
                     : Sparse::from_dense(extent_.rows, extent_.cols, stored());
}

Array Array::transposed() const {
  if (extent_.is_vector()) {
    return {extent_.transposed(), dense()};
  }
  if (is_sparse()) {
    return {extent_.transposed(), sparse().transposed(extent_.cols)};
  }
  const Numbers& entries = stored();
  const auto get = [&](std::size_t m, std::size_t c, std::size_t r) {
    return entries.of(m)[r * extent_.cols + c];
  };
  return {extent_.transposed(),
          gather(Positions::run(0, extent_.cols), Positions::run(0, extent_.rows), members(), get)};
}

Array Array::take(const Positions& rows, const Positions& cols) const {
  const Extent taken{rows.size, cols.size};
  if (rows.is_all_of(extent_.rows) && cols.is_all_of(extent_.cols)) {
    return with_stored(stored());
  }
  if (!is_sparse()) {
    const Numbers& entries = stored();
    return {taken, gather(rows, cols, members(), [&](std::size_t m, std::size_t r, std::size_t c) {
              return entries.of(m)[r * extent_.cols + c];
            })};
  }
  Sparse matrix = sparse();
  if (taken.is_vector() || taken.size() < large_matrix) {
    return {taken, gather(rows, cols, members(), [&](std::size_t m, std::size_t r, std::size_t c) {
              return matrix.at(m, r, c);
            })};
  }
  matrix = matrix.take_rows(rows.uniform());
  if (!cols.is_all_of(extent_.cols)) {
    matrix = matrix.transposed(extent_.cols).take_rows(cols.uniform()).transposed(rows.size);
  }
  return {taken, matrix};
}

}  // namespace netprox::elaborate
