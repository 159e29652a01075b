// Left-looking, a column at a time, with the updates from one panel added up before they are
// scattered (Ashcraft, Grimes, Lewis, Peyton and Simon).

#include "framework/linalg/saddle_factor.hpp"

#include <algorithm>
#include <utility>

#include "framework/simd/vectorised.hpp"
#include "framework/support/scratch.hpp"

namespace netprox {
namespace {

using Panel = SaddlePattern::Panel;

/// A pivot below the first share of its size is raised to the second: small enough to change the
/// matrix little, and large enough to keep seven digits in what follows.
constexpr double lost_pivot = 1e-13;
constexpr double raised_pivot = 1e-9;

/// out[0 ... count - 1] -= the sum over k < width of factors[k] * columns[k * stride ...].
template <typename Number>
void subtract_columns(const Number* __restrict columns, std::size_t stride, std::size_t width,
                      const Number* __restrict factors, std::size_t count, Number* __restrict out) {
  std::size_t k = 0;
  for (; k + 4 <= width; k += 4, columns += 4 * stride) {
    const Number a = factors[k], b = factors[k + 1], c = factors[k + 2], d = factors[k + 3];
    for (std::size_t i = 0; i < count; ++i) {
      out[i] -= (a * columns[i] + b * columns[stride + i]) +
                (c * columns[2 * stride + i] + d * columns[3 * stride + i]);
    }
  }
  for (; k < width; ++k, columns += stride) {
    const Number a = factors[k];
    for (std::size_t i = 0; i < count; ++i) {
      out[i] -= a * columns[i];
    }
  }
}

/// In four partial sums, whatever a Number is.
template <typename Number>
Number inner_product(const Number* a, const Number* b, std::size_t count) {
  std::size_t i = 0;
  Number sum{};
  if constexpr (std::is_same_v<Number, double>) {
    Four sums{};
    for (; i + 4 <= count; i += 4) {
      sums += load<Four>(a + i) * load<Four>(b + i);
    }
    sum = (sums[0] + sums[2]) + (sums[1] + sums[3]);
  } else {
    Number s0{}, s1{}, s2{}, s3{};
    for (; i + 4 <= count; i += 4) {
      s0 += a[i] * b[i];
      s1 += a[i + 1] * b[i + 1];
      s2 += a[i + 2] * b[i + 2];
      s3 += a[i + 3] * b[i + 3];
    }
    sum = (s0 + s2) + (s1 + s3);
  }
  for (; i < count; ++i) {
    sum += a[i] * b[i];
  }
  return sum;
}

template <typename Number>
struct Factorisation {
  const SaddlePattern& pattern;
  SaddleMatrix<Number> matrix;
  const Number* sizes;
  Number* values;
  Number* pivots;
  Number* column;  ///< by pivot, and all 0 between columns
  Number* dense;   ///< by a panel's rows
  Number* factors;

  void update_from(const Panel& panel, Index row) const {
    const Number* own = values + panel.values_at + row;
    const Index* rows = pattern.panel_rows.data() + panel.rows_at + row;
    const std::size_t count = panel.height - row;
    if (panel.width == 1) {
      const Number factor = own[0] * pivots[panel.first];
      for (std::size_t i = 0; i < count; ++i) {
        column[rows[i]] -= factor * own[i];
      }
      return;
    }
    for (std::size_t k = 0; k < panel.width; ++k) {
      factors[k] = own[k * panel.height] * pivots[panel.first + k];
    }
    for (std::size_t i = 0; i < count; ++i) {
      dense[i] = column[rows[i]];
    }
    subtract_columns(own, panel.height, panel.width, factors, count, dense);
    for (std::size_t i = 0; i < count; ++i) {
      column[rows[i]] = dense[i];
    }
  }

  void factor_column(const Panel& panel, Index c) const {
    const Index j = panel.first + c;
    column[j] = matrix.diagonal[j];
    for (Index k = pattern.column_start[j]; k < pattern.column_start[j + 1]; ++k) {
      column[pattern.row_of_entry[k]] = matrix.entries[k];
    }
    for (Index u = pattern.update_start[j]; u < pattern.update_start[j + 1]; ++u) {
      update_from(pattern.panels[pattern.updates[u].panel], pattern.updates[u].row);
    }
    const Index* rows = pattern.panel_rows.data() + panel.rows_at + c;
    const Number* earlier = values + panel.values_at + c;
    Number* own = values + panel.values_at + std::size_t{c} * panel.height + c;
    const std::size_t count = panel.height - c;
    for (std::size_t i = 0; i < count; ++i) {
      own[i] = column[rows[i]];
      column[rows[i]] = Number{};
    }
    for (std::size_t k = 0; k < c; ++k) {
      factors[k] = earlier[k * panel.height] * pivots[panel.first + k];
    }
    subtract_columns(earlier, panel.height, c, factors, count, own);
    const Number size = sizes[j];
    pivots[j] = own[0] / size < lost_pivot ? raised_pivot * size : own[0];
    const Number inverse = own[0] = 1 / pivots[j];
    for (std::size_t i = 1; i < count; ++i) {
      own[i] *= inverse;
    }
  }
};

template <typename Number>
void panel_forwards(const Panel& panel, const SaddleDomain& domain, const Index* rows,
                    const Number* own, Number* right, Number* dense) {
  Number* x = right + panel.first;
  if (panel.width == 1) {
    const Number known = *x;
    for (std::size_t i = 1; i < panel.height; ++i) {
      right[domain.target(rows[i])] -= known * own[i];
    }
    return;
  }
  for (std::size_t c = 0; c + 1 < panel.width; ++c) {
    for (std::size_t i = c + 1; i < panel.width; ++i) {
      x[i] -= x[c] * own[c * panel.height + i];
    }
  }
  const std::size_t count = panel.height - panel.width;
  rows += panel.width;
  for (std::size_t i = 0; i < count; ++i) {
    dense[i] = right[domain.target(rows[i])];
  }
  subtract_columns(own + panel.width, panel.height, panel.width, x, count, dense);
  for (std::size_t i = 0; i < count; ++i) {
    right[domain.target(rows[i])] = dense[i];
  }
}

template <typename Number>
void panel_backwards(const Panel& panel, const Index* rows, const Number* own, Number* right,
                     Number* dense) {
  Number* x = right + panel.first;
  if (panel.width == 1) {
    Number sum = *x * own[0];
    for (std::size_t i = panel.height - 1; i > 0; --i) {
      sum -= own[i] * right[rows[i]];
    }
    *x = sum;
    return;
  }
  const std::size_t count = panel.height - panel.width;
  for (std::size_t i = 0; i < count; ++i) {
    dense[i] = right[rows[panel.width + i]];
  }
  for (std::size_t c = 0; c < panel.width; ++c) {
    const Number* column = own + c * panel.height;
    x[c] = x[c] * column[c] - inner_product(column + panel.width, dense, count);
  }
  for (std::size_t c = panel.width - 1; c > 0; --c) {
    for (std::size_t i = 0; i < c; ++i) {
      x[i] -= x[c] * own[i * panel.height + c];
    }
  }
}

template <bool WithGross, typename Number>
void find_residual(const SaddlePattern& pattern, SaddleDomain domain, SaddleMatrix<Number> matrix,
                   const Number* right, const Number* x, Number* missing, Number* gross) {
  const Index* start = pattern.column_start.data();
  const Index* rows = pattern.row_of_entry.data();
  for (std::size_t j = domain.first; j < domain.end; ++j) {
    const Number own = matrix.diagonal[j] * x[j];
    missing[j] = right[j] - own;
    if constexpr (WithGross) {
      gross[j] = magnitude(right[j]) + magnitude(own);
    }
  }
  for (std::size_t j = domain.first; j < domain.end; ++j) {
    Number sum = missing[j];
    for (Index k = start[j]; k < start[j + 1]; ++k) {
      const Number across = matrix.entries[k] * x[rows[k]];
      const Number down = matrix.entries[k] * x[j];
      const Index target = domain.target(rows[k]);
      sum -= across;
      missing[target] -= down;
      if constexpr (WithGross) {
        gross[j] += magnitude(across);
        gross[target] += magnitude(down);
      }
    }
    missing[j] = sum;
  }
}

std::span<const Panel> panels_of(const SaddlePattern& pattern, const SaddleDomain& domain) {
  return std::span(pattern.panels)
      .subspan(domain.first_panel, domain.end_panel - domain.first_panel);
}

}  // namespace

template <typename Number>
void factor_saddle(const SaddlePattern& pattern, const SaddleDomain& domain,
                   const SaddleMatrix<Number>& matrix, const Number* sizes, Number* pivots,
                   Number* values) {
  Scratch scratch;
  const auto room = [&] { return scratch.take<Number>(pattern.size()); };
  const Factorisation<Number> work{pattern, matrix, sizes, values, pivots, room(), room(), room()};
  vectorised([&]<typename Wide>() {
    std::fill(work.column + domain.first, work.column + domain.end, Number{});
    std::fill(work.column + std::max(domain.end, pattern.top().first), work.column + pattern.size(),
              Number{});
    for (const Panel& panel : panels_of(pattern, domain)) {
      for (Index c = 0; c < panel.width; ++c) {
        work.factor_column(panel, c);
      }
    }
  });
}

template <typename Number>
void solve_forwards(const SaddlePattern& pattern, const SaddleDomain& domain, const Number* values,
                    Number* right) {
  Scratch scratch;
  vectorised([=, panels = panels_of(pattern, domain), rows = pattern.panel_rows.data(),
              dense = scratch.take<Number>(pattern.size())]<typename Wide>() {
    const SaddleDomain own = domain;  // which no store can change
    for (const Panel& panel : panels) {
      panel_forwards(panel, own, rows + panel.rows_at, values + panel.values_at, right, dense);
    }
  });
}

template <typename Number>
void solve_backwards(const SaddlePattern& pattern, const SaddleDomain& domain, const Number* values,
                     Number* right) {
  Scratch scratch;
  vectorised([=, panels = panels_of(pattern, domain), rows = pattern.panel_rows.data(),
              dense = scratch.take<Number>(pattern.size())]<typename Wide>() {
    for (auto panel = panels.rbegin(); panel != panels.rend(); ++panel) {
      panel_backwards(*panel, rows + panel->rows_at, values + panel->values_at, right, dense);
    }
  });
}

template <typename Number>
void saddle_residual(const SaddlePattern& pattern, const SaddleDomain& domain,
                     const SaddleMatrix<Number>& matrix, const Number* right, const Number* x,
                     Number* missing, Number* gross) {
  vectorised([=, &pattern]<typename Wide>() {
    gross == nullptr ? find_residual<false>(pattern, domain, matrix, right, x, missing, gross)
                     : find_residual<true>(pattern, domain, matrix, right, x, missing, gross);
  });
}

void add_copies_to_top(const SaddlePattern& pattern, double* entries) {
  const SaddleDomain& top = pattern.top();
  for (std::size_t d = 0; d + 1 < pattern.domains.size(); ++d) {
    double* copies = entries + pattern.domains[d].to_copy;
    for (Index k = top.first; k < top.end; ++k) {
      entries[k] += std::exchange(copies[k], 0);
    }
  }
}

#define NETPROX_SADDLE_FOR(Number)                                                         \
  template void factor_saddle(const SaddlePattern&, const SaddleDomain&,                   \
                              const SaddleMatrix<Number>&, const Number*,                  \
                              std::add_pointer_t<Number>, std::add_pointer_t<Number>);     \
  template void solve_forwards(const SaddlePattern&, const SaddleDomain&, const Number*,   \
                               std::add_pointer_t<Number>);                                \
  template void solve_backwards(const SaddlePattern&, const SaddleDomain&, const Number*,  \
                                std::add_pointer_t<Number>);                               \
  template void saddle_residual(const SaddlePattern&, const SaddleDomain&,                 \
                                const SaddleMatrix<Number>&, const Number*, const Number*, \
                                std::add_pointer_t<Number>, std::add_pointer_t<Number>);
NETPROX_SADDLE_FOR(double)
NETPROX_SADDLE_FOR(Four)
#undef NETPROX_SADDLE_FOR

}  // namespace netprox
