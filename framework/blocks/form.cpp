#include "framework/blocks/form.hpp"

#include "framework/model/affine.hpp"

namespace netprox {
namespace {

/// L x + l - u, for the u that starts at entry `first`.
Affine lifting_equalities(const Affine& lifted, std::size_t first, std::size_t count) {
  Affine rows;
  rows.offset = lifted.offset;
  for (std::size_t r = 0; r < lifted.rows(); ++r) {
    const auto columns = row_columns(lifted, r);
    rows.columns.insert(rows.columns.end(), columns.begin(), columns.end());
    rows.columns.push_back(static_cast<Index>(first + r));
    rows.row_start.push_back(static_cast<Index>(rows.columns.size()));
  }
  rows.coefficients = tabulate(
      count, rows.columns.size(), lifted.coefficients.is_shared(), [&](std::size_t m, double* out) {
        for (std::size_t r = 0; r < lifted.rows(); ++r) {
          out = std::copy(lifted.coefficients.of(m) + lifted.row_start[r],
                          lifted.coefficients.of(m) + lifted.row_start[r + 1], out);
          *out++ = -1;
        }
      });
  return rows;
}

}  // namespace

Form with_lifted_as_equalities(const Form& form) {
  const std::size_t added = form.lifted.rows();
  if (added == 0) {
    return form;
  }
  const Constants zeros = Constants::shared(std::vector<double>(added));
  const std::vector<Index> hard = index_range(0, form.num_equalities);
  const std::vector<Index> soft = index_range(form.num_equalities, form.couplings.rows());
  Form flat = form;
  flat.size = form.entries();
  flat.lifted = {};
  flat.curvature = stack({form.curvature, zeros}, form.count);
  flat.slope = stack({form.slope, zeros}, form.count);
  flat.couplings = stack({pick_rows(form.couplings, hard, form.count),
                          lifting_equalities(form.lifted, form.size, form.count),
                          pick_rows(form.couplings, soft, form.count)},
                         form.count);
  flat.inverse_weight = stack({zeros, form.inverse_weight}, form.count);
  flat.num_equalities += added;
  return flat;
}

}  // namespace netprox
