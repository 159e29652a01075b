#include "framework/blocks/arrowhead.hpp"

#include <algorithm>

#include "framework/model/affine.hpp"

namespace netprox {

Arrowhead::Arrowhead(const Form& form) : uses(form.size) {
  const Affine& rows = form.couplings;
  for (const Index column : rows.columns) {
    ++uses[column];
  }
  constexpr Index in_no_tall_row = ~Index{0};
  std::vector<Index> row_of(form.size, in_no_tall_row);
  for (Index r = 0; r < rows.rows(); ++r) {
    const std::span<const Index> columns = row_columns(rows, r);
    const auto own = std::ranges::count_if(columns, [&](Index c) { return uses[c] == 1; });
    if (own == 0) {
      others.push_back(r);
      continue;
    }
    for (const Index column : columns) {
      row_of[column] = static_cast<Index>(tall.size());
    }
    tall_coefficients += columns.size() - static_cast<std::size_t>(own);
    tall.push_back(r);
  }
  for (std::size_t f = 0, entry = 0; f < form.fields.size(); ++f) {
    for (std::size_t k = 0; k < form.fields[f]; ++k, ++entry) {
      if (uses[entry] != 1) {
        if (row_of[entry] != in_no_tall_row) {
          tall_columns.push_back(static_cast<Index>(border.size()));
        }
        border.push_back(static_cast<Index>(entry));
        border_places.push_back({f, k});
      } else if (k == 0 || uses[entry - 1] != 1 || row_of[entry] != row_of[entry - 1] + 1 ||
                 row_of[entry] % slab_rows == 0) {
        runs.push_back({{f, k}, entry, row_of[entry], 1});
      } else {
        ++runs.back().size;
      }
    }
  }
  std::ranges::stable_sort(runs, {}, &Run::row);
}

Form Arrowhead::border_form(const Form& form, std::size_t member) const {
  const auto of_member = [&](const Constants& constants, const std::vector<Index>& positions) {
    return tabulate(1, positions.size(), true, [&](std::size_t, double* out) {
      std::ranges::transform(positions, out, [&](Index k) { return constants.of(member)[k]; });
    });
  };
  Form inner;
  inner.count = 1;
  inner.size = border.size();
  inner.fields = {border.size()};
  inner.curvature = of_member(form.curvature, border);
  inner.slope = of_member(form.slope, border);
  inner.has_diagonal = form.has_diagonal;
  std::vector<Index> positions;
  for (const Index r : others) {
    for (Index k = form.couplings.row_start[r]; k < form.couplings.row_start[r + 1]; ++k) {
      const auto place = std::ranges::lower_bound(border, form.couplings.columns[k]);
      inner.couplings.columns.push_back(static_cast<Index>(place - border.begin()));
      positions.push_back(k);
    }
    inner.couplings.row_start.push_back(static_cast<Index>(positions.size()));
  }
  inner.couplings.coefficients = of_member(form.couplings.coefficients, positions);
  inner.couplings.offset = of_member(form.couplings.offset, others);
  inner.inverse_weight = of_member(form.inverse_weight, others);
  inner.num_equalities = static_cast<std::size_t>(
      std::ranges::lower_bound(others, form.num_equalities) - others.begin());
  return inner;
}

}  // namespace netprox
