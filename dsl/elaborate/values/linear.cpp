#include "dsl/elaborate/values/linear.hpp"

#include <numeric>

namespace netprox::elaborate {
namespace {

constexpr const char* factor_name = "a factor of a variable";

Array zeros(Extent extent) { return {extent, Numbers::filled(extent.size(), 0)}; }

Linear take_entries(const Linear& x, Extent extent, const std::vector<Index>& entries) {
  return {x.map.take_rows(entries), {extent, x.offset.dense().take(entries)}};
}

Sparse keep_columns(const Sparse& map, bool atoms) {
  std::vector<Index> row_start{0};
  std::vector<Index> columns;
  std::vector<Index> kept;
  for (std::size_t r = 0; r < map.rows(); ++r) {
    for (Index k = map.row_start()[r]; k < map.row_start()[r + 1]; ++k) {
      if ((map.columns()[k] >= first_atom_column) == atoms) {
        columns.push_back(map.columns()[k]);
        kept.push_back(k);
      }
    }
    row_start.push_back(static_cast<Index>(kept.size()));
  }
  return {std::move(row_start), std::move(columns), map.values().take(kept)};
}

}  // namespace

Linear Linear::variable(std::size_t first, std::size_t size) {
  return {Sparse::diagonal(first, Numbers::filled(size, 1)), zeros({size, 1})};
}

Linear Linear::constant(const Array& value) {
  const Array dense(value.extent(), value.dense());
  return {Sparse(value.extent().size()), dense};
}

Linear Linear::spread_to(Extent wanted) const {
  if (extent() == wanted) {
    return *this;
  }
  check_constant_size(static_cast<double>(wanted.size()));
  return take_entries(*this, wanted, std::vector<Index>(wanted.size(), 0));
}

Linear Linear::transposed() const {
  const auto [rows, cols] = extent();
  if (extent().is_vector()) {
    return reshaped({cols, rows});
  }
  std::vector<Index> entries(rows * cols);
  for (std::size_t k = 0; k < entries.size(); ++k) {
    entries[k] = static_cast<Index>(k % rows * cols + k / rows);
  }
  return take_entries(*this, {cols, rows}, entries);
}

Linear Linear::take(const Positions& rows, const Positions& cols) const {
  check_constant_size(static_cast<double>(rows.size) * static_cast<double>(cols.size));
  const std::vector<Index> columns = cols.uniform();
  std::vector<Index> entries;
  for (const Index r : rows.uniform()) {
    for (const Index c : columns) {
      entries.push_back(static_cast<Index>(r * extent().cols + c));
    }
  }
  return take_entries(*this, {rows.size, cols.size}, entries);
}

Linear Linear::take(const std::vector<Index>& entries) const {
  return take_entries(*this, {entries.size(), 1}, entries);
}

bool Linear::has_atoms() const {
  return std::ranges::any_of(map.columns(),
                             [](Index column) { return column >= first_atom_column; });
}

Linear Linear::atom_part() const { return {keep_columns(map, true), zeros(extent())}; }

Linear Linear::affine_part() const { return {keep_columns(map, false), offset}; }

Linear Linear::renumbered(const std::function<Index(Index)>& renamed) const {
  std::vector<Index> used = map.columns();
  std::ranges::sort(used);
  used.erase(std::unique(used.begin(), used.end()), used.end());
  std::vector<Index> compact = map.columns();
  for (Index& column : compact) {
    column = static_cast<Index>(std::ranges::lower_bound(used, column) - used.begin());
  }
  std::vector<Index> row_start(used.size() + 1);
  std::iota(row_start.begin(), row_start.end(), 0);
  for (Index& column : used) {
    column = renamed(column);
  }
  const Sparse selection(std::move(row_start), used, Numbers::filled(used.size(), 1));
  return {product(Sparse(map.row_start(), std::move(compact), map.values()), selection), offset};
}

Linear scaled(const Linear& x, const Array& factors) {
  const Linear wide = x.spread_to(spread(x.extent(), factors.extent()));
  const Array dense(factors.extent(), factors.dense());
  require_finite(dense.stored(), factor_name);
  const bool has_offset = !wide.offset.stored().are_all(0);
  return {wide.map.scale_rows(dense.stored()),
          has_offset ? entrywise(Binary::multiply, wide.offset, dense) : wide.offset};
}

Linear product(const Array& a, const Linear& x) {
  if (a.extent().is_scalar() || x.extent().is_scalar()) {
    return scaled(x, a);
  }
  const Extent extent = product_extent(a.extent(), x.extent());
  if (extent.cols != 1) {
    check_constant_size(static_cast<double>(extent.size()));
    std::vector<Linear> columns;
    columns.reserve(extent.cols);
    for (std::size_t c = 0; c < extent.cols; ++c) {
      columns.push_back(
          product(a, x.take(Positions::run(0, x.extent().rows), Positions::run(c, 1))));
    }
    return stack(columns).reshaped(extent.transposed()).transposed();
  }
  require_finite(a.stored(), factor_name);
  const bool is_large = a.extent().size() >= large_matrix && a.extent().rows > 1 && !a.is_sparse();
  const Sparse matrix = (is_large ? a.with_stored(a.stored().alone()) : a).sparse();
  const bool has_offset = !x.offset.stored().are_all(0);
  return {product(matrix, x.map),
          has_offset ? product(Array(a.extent(), matrix), x.offset) : zeros(extent)};
}

Linear product(const Linear& x, const Array& a) {
  if (a.extent().is_scalar() || x.extent().is_scalar()) {
    return scaled(x, a);
  }
  product_extent(x.extent(), a.extent());
  return product(a.transposed(), x.transposed()).transposed();
}

Linear stack(const std::vector<Linear>& parts) {
  std::vector<Sparse> maps;
  std::vector<Numbers> offsets;
  for (const Linear& part : parts) {
    maps.push_back(part.map);
    offsets.push_back(part.offset.dense());
  }
  const Array offset(concatenate(offsets));
  return {stack(maps), offset};
}

}  // namespace netprox::elaborate
