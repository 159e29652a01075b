#include "framework/model/affine.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

namespace netprox {

double row_unit(const Affine& map, std::size_t member, std::size_t row, const double* units) {
  double square = 0;
  for (Index k = map.row_start[row]; k < map.row_start[row + 1]; ++k) {
    const double part = map.coefficients.of(member)[k] * units[map.columns[k]];
    square += part * part;
  }
  return std::sqrt(square);
}

std::size_t shape_entries(const Shape& shape) {
  std::size_t size = 0;
  for (const Variable& variable : shape.variables) {
    size += shape.entries(variable);
  }
  return size;
}

std::pair<const Variable*, std::size_t> variable_at(const Shape& shape, std::size_t entry) {
  const Variable* variable = shape.variables.data();
  for (; entry >= shape.entries(*variable); ++variable) {
    entry -= shape.entries(*variable);
  }
  return {variable, entry};
}

std::vector<Index> index_range(std::size_t first, std::size_t end) {
  std::vector<Index> indices(end - first);
  std::iota(indices.begin(), indices.end(), static_cast<Index>(first));
  return indices;
}

Constants pick(const Constants& constants, std::span<const Index> positions, std::size_t count) {
  if (positions.size() == constants.size() && std::is_sorted(positions.begin(), positions.end())) {
    return constants;
  }
  const bool shared = constants.is_shared() || positions.empty();
  return tabulate(count, positions.size(), shared, [&](std::size_t m, double* out) {
    for (const Index position : positions) {
      *out++ = constants.of(m)[position];
    }
  });
}

Constants stack(const std::vector<Constants>& pieces, std::size_t count) {
  std::size_t size = 0;
  bool shared = true;
  for (const Constants& piece : pieces) {
    size += piece.size();
    shared = shared && piece.is_shared();
  }
  for (const Constants& piece : pieces) {
    if (piece.size() == size) {
      return piece;
    }
  }
  return tabulate(count, size, shared, [&](std::size_t m, double* out) {
    for (const Constants& piece : pieces) {
      out = std::copy_n(piece.of(m), piece.size(), out);
    }
  });
}

Affine pick_rows(const Affine& map, std::span<const Index> rows, std::size_t count) {
  if (std::ranges::equal(rows, index_range(0, map.rows()))) {
    return map;
  }
  Affine picked;
  std::vector<Index> positions;
  for (const Index row : rows) {
    for (Index k = map.row_start[row]; k < map.row_start[row + 1]; ++k) {
      positions.push_back(k);
      picked.columns.push_back(map.columns[k]);
    }
    picked.row_start.push_back(static_cast<Index>(positions.size()));
  }
  picked.coefficients = pick(map.coefficients, positions, count);
  picked.offset = pick(map.offset, rows, count);
  return picked;
}

Affine stack(const std::vector<Affine>& maps, std::size_t count) {
  Affine stacked;
  std::vector<Constants> coefficients;
  std::vector<Constants> offsets;
  for (const Affine& map : maps) {
    const auto before = static_cast<Index>(stacked.columns.size());
    stacked.columns.insert(stacked.columns.end(), map.columns.begin(), map.columns.end());
    for (std::size_t r = 0; r < map.rows(); ++r) {
      stacked.row_start.push_back(before + map.row_start[r + 1]);
    }
    coefficients.push_back(map.coefficients);
    offsets.push_back(map.offset);
  }
  stacked.coefficients = stack(coefficients, count);
  stacked.offset = stack(offsets, count);
  return stacked;
}

Affine identity_map(std::size_t size) {
  return {index_range(0, size + 1), index_range(0, size),
          Constants::shared(std::vector<double>(size, 1.0)),
          Constants::shared(std::vector<double>(size, 0.0))};
}

Affine divide_rows(const Affine& map, const Constants& divisors, std::size_t count) {
  Affine divided = map;
  divided.coefficients =
      tabulate(count, map.columns.size(), map.coefficients.is_shared() && divisors.is_shared(),
               [&](std::size_t m, double* out) {
                 for (std::size_t r = 0; r < map.rows(); ++r) {
                   for (Index k = map.row_start[r]; k < map.row_start[r + 1]; ++k) {
                     out[k] = map.coefficients.of(m)[k] / divisors.of(m)[r];
                   }
                 }
               });
  const double* offset = map.offset.of(0);
  if (!map.offset.is_shared() || std::any_of(offset, offset + map.rows(), std::identity())) {
    divided.offset = tabulate(count, map.rows(), map.offset.is_shared() && divisors.is_shared(),
                              [&](std::size_t m, double* out) {
                                std::transform(map.offset.of(m), map.offset.of(m) + map.rows(),
                                               divisors.of(m), out, std::divides<>());
                              });
  }
  return divided;
}

Affine without_offset(Affine map) {
  map.offset = Constants::shared(std::vector<double>(map.rows()));
  return map;
}

Affine without_zeros(const Affine& map, std::size_t count) {
  const double* first = map.coefficients.of(0);
  if (std::find(first, first + map.columns.size(), 0.0) == first + map.columns.size()) {
    return map;
  }
  return keep_coefficients(map, count, [&](Index k) { return first[k] != 0; });
}

Affine keep_coefficients(const Affine& map, std::size_t count,
                         const std::function<bool(Index)>& keeps) {
  Affine kept;
  kept.offset = map.offset;
  std::vector<Index> positions;
  for (std::size_t r = 0; r < map.rows(); ++r) {
    for (Index k = map.row_start[r]; k < map.row_start[r + 1]; ++k) {
      if (keeps(k)) {
        positions.push_back(k);
        kept.columns.push_back(map.columns[k]);
      }
    }
    kept.row_start.push_back(static_cast<Index>(positions.size()));
  }
  kept.coefficients = pick(map.coefficients, positions, count);
  return kept;
}

Affine entry_run(std::size_t first, std::size_t size) {
  Affine map = identity_map(size);
  map.columns = index_range(first, first + size);
  return map;
}

Affine compose(std::vector<MatrixEntry> left, const Affine& map, std::size_t count) {
  std::stable_sort(left.begin(), left.end(),
                   [](const MatrixEntry& a, const MatrixEntry& b) { return a.row < b.row; });
  const std::size_t rows = left.empty() ? 0 : left.back().row + 1;
  Affine product;
  auto next = left.begin();
  for (std::size_t r = 0; r < rows; ++r) {
    std::vector<Index> columns;
    for (; next != left.end() && next->row == r; ++next) {
      const auto more = row_columns(map, next->column);
      columns.insert(columns.end(), more.begin(), more.end());
    }
    std::sort(columns.begin(), columns.end());
    product.columns.insert(product.columns.end(), columns.begin(),
                           std::unique(columns.begin(), columns.end()));
    product.row_start.push_back(static_cast<Index>(product.columns.size()));
  }
  const auto multiply = [&](std::size_t m, double* out) {
    for (const MatrixEntry& entry : left) {
      const Index* at = product.columns.data() + product.row_start[entry.row];
      const Index* end = product.columns.data() + product.row_start[entry.row + 1];
      for (Index k = map.row_start[entry.column]; k < map.row_start[entry.column + 1]; ++k) {
        at = *at == map.columns[k] ? at : std::lower_bound(at, end, map.columns[k]);
        out[at++ - product.columns.data()] += entry.value * map.coefficients.of(m)[k];
      }
    }
  };
  product.coefficients =
      tabulate(count, product.columns.size(), map.coefficients.is_shared(), multiply);
  product.offset = tabulate(count, rows, map.offset.is_shared(), [&](std::size_t m, double* out) {
    for (const MatrixEntry& entry : left) {
      out[entry.row] += entry.value * map.offset.of(m)[entry.column];
    }
  });
  return product;
}

}  // namespace netprox
