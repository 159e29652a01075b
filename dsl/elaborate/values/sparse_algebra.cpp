#include <functional>
#include <utility>

#include "dsl/elaborate/values/sparse.hpp"

namespace netprox::elaborate {
namespace {

std::size_t checked_entries(const std::vector<Sparse>& parts) {
  std::size_t entries = 0;
  for (const Sparse& part : parts) {
    entries += part.columns().size();
  }
  check_constant_size(static_cast<double>(entries));
  return entries;
}

bool ascends(std::span<const Index> columns) {
  return std::ranges::adjacent_find(columns, std::greater_equal<>()) == columns.end();
}

/// Sorts what follows the first `start` columns, and leaves out repeats.
void sort_tail(std::vector<Index>& columns, std::size_t start) {
  if (!ascends(std::span(columns).subspan(start))) {
    const auto first = columns.begin() + static_cast<std::ptrdiff_t>(start);
    std::sort(first, columns.end());
    columns.erase(std::unique(first, columns.end()), columns.end());
  }
}

/// Where each entry of `term` stands in a pattern that holds all of them.
std::vector<Index> places_in(const std::vector<Index>& row_start, const std::vector<Index>& columns,
                             const Sparse& term) {
  std::vector<Index> places(term.columns().size());
  for (std::size_t r = 0; r < term.rows(); ++r) {
    auto next = columns.begin() + row_start[r];
    for (Index k = term.row_start()[r]; k < term.row_start()[r + 1]; ++k) {
      if (*next != term.columns()[k]) {
        next = std::lower_bound(next, columns.begin() + row_start[r + 1], term.columns()[k]);
      }
      places[k] = static_cast<Index>(next++ - columns.begin());
    }
  }
  return places;
}

/// Whether b picks entries in order, as a variable or a range of one does.
bool is_selection(const Sparse& b) {
  return b.columns().size() == b.rows() && ascends(b.row_start()) && ascends(b.columns()) &&
         b.values().are_all(1);
}

/// A matrix's columns renumbered from 0, so that work space follows its entries and not its width.
struct UsedColumns {
  explicit UsedColumns(const Sparse& matrix) : used(matrix.columns()) {
    sort_tail(used, 0);
    for (const Index column : matrix.columns()) {
      of_entry.push_back(static_cast<Index>(std::ranges::lower_bound(used, column) - used.begin()));
    }
  }

  std::vector<Index> used;
  std::vector<Index> of_entry;
};

/// Calls visit(k, l) for each entry k in a row of a, and each entry l of b that it multiplies.
template <typename Visit>
void for_each_pair(const Sparse& a, std::size_t row, const Sparse& b, const Visit& visit) {
  for (Index k = a.row_start()[row]; k < a.row_start()[row + 1]; ++k) {
    const Index inner = a.columns()[k];
    for (Index l = b.row_start()[inner]; l < b.row_start()[inner + 1]; ++l) {
      visit(k, l);
    }
  }
}

/// Each row of a b has at least the entries of the longest row of b that it draws on.
void check_product_size(const Sparse& a, const Sparse& b) {
  double entries = 0;
  for (std::size_t r = 0; r < a.rows(); ++r) {
    Index longest = 0;
    for (Index k = a.row_start()[r]; k < a.row_start()[r + 1]; ++k) {
      longest =
          std::max(longest, b.row_start()[a.columns()[k] + 1] - b.row_start()[a.columns()[k]]);
    }
    entries += longest;
  }
  check_constant_size(entries);
}

/// Gustavson's method: each row is gathered in a dense work space.
Sparse general_product(const Sparse& a, const Sparse& b) {
  check_product_size(a, b);
  const UsedColumns b_columns(b);
  std::vector<Index> row_start{0};
  std::vector<Index> columns;
  std::vector<std::size_t> last_row(b_columns.used.size(), a.rows());
  for (std::size_t r = 0; r < a.rows(); ++r) {
    for_each_pair(a, r, b, [&](Index /*k*/, Index l) {
      if (std::exchange(last_row[b_columns.of_entry[l]], r) != r) {
        columns.push_back(b_columns.of_entry[l]);
      }
    });
    check_constant_size(static_cast<double>(columns.size()));
    sort_tail(columns, row_start.back());
    row_start.push_back(static_cast<Index>(columns.size()));
  }

  std::vector<double> work(b_columns.used.size());
  Numbers values =
      Numbers::make(columns.size(), joint_members(a, b), [&](std::size_t m, double* out) {
        const double* left = a.values().of(m);
        const double* right = b.values().of(m);
        for (std::size_t r = 0; r < a.rows(); ++r) {
          for_each_pair(a, r, b, [&](Index k, Index l) {
            work[b_columns.of_entry[l]] += left[k] * right[l];
          });
          for (Index k = row_start[r]; k < row_start[r + 1]; ++k) {
            out[k] = std::exchange(work[columns[k]], 0);
          }
        }
      });
  for (Index& column : columns) {
    column = b_columns.used[column];
  }
  return {std::move(row_start), std::move(columns), std::move(values)};
}

}  // namespace

Sparse stack(const std::vector<Sparse>& parts) {
  if (parts.size() == 1) {
    return parts.front();
  }
  std::vector<Index> row_start{0};
  std::vector<Index> columns;
  columns.reserve(checked_entries(parts));
  std::vector<Numbers> values;
  for (const Sparse& part : parts) {
    for (std::size_t r = 1; r <= part.rows(); ++r) {
      row_start.push_back(static_cast<Index>(columns.size()) + part.row_start()[r]);
    }
    columns.insert(columns.end(), part.columns().begin(), part.columns().end());
    values.push_back(part.values());
  }
  return {std::move(row_start), std::move(columns), concatenate(values)};
}

Sparse sum(const std::vector<Sparse>& terms) {
  if (terms.size() == 1) {
    return terms.front();
  }
  std::vector<Index> row_start{0};
  std::vector<Index> columns;
  columns.reserve(checked_entries(terms));
  for (std::size_t r = 0; r < terms.front().rows(); ++r) {
    for (const Sparse& term : terms) {
      columns.insert(columns.end(), term.columns().begin() + term.row_start()[r],
                     term.columns().begin() + term.row_start()[r + 1]);
    }
    sort_tail(columns, row_start.back());
    row_start.push_back(static_cast<Index>(columns.size()));
  }

  std::vector<std::vector<Index>> places;
  std::size_t members = 0;
  for (const Sparse& term : terms) {
    places.push_back(places_in(row_start, columns, term));
    members = std::max(members, term.members());
  }
  Numbers values = Numbers::make(columns.size(), members, [&](std::size_t m, double* out) {
    for (std::size_t t = 0; t < terms.size(); ++t) {
      const double* value = terms[t].values().of(m);
      for (const Index place : places[t]) {
        out[place] += *value++;
      }
    }
  });
  return {std::move(row_start), std::move(columns), std::move(values)};
}

Sparse product(const Sparse& a, const Sparse& b) {
  if (!is_selection(b)) {
    return general_product(a, b);
  }
  std::vector<Index> columns = a.columns();
  for (Index& column : columns) {
    column = b.columns()[column];
  }
  return {a.row_start(), std::move(columns), a.values()};
}

}  // namespace netprox::elaborate
