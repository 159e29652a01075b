// Every member's Hessian is alpha I + scale G, for one G = C' C / inverse_weight = V diag(lambda)
// V' and with alpha = 1 / step + curvature. So no step needs a factorisation. With the gradient at
// 0 written as V h + rest, and p = (v / step - rest) / alpha,
//   x = p - V (scale lambda V' p + h) / (alpha + scale lambda).

#include <algorithm>
#include <cmath>

#include "framework/blocks/rules.hpp"
#include "framework/linalg/eigen_pairs.hpp"
#include "framework/model/affine.hpp"
#include "framework/simd/vectors.hpp"
#include "framework/support/scratch.hpp"

namespace netprox {

struct SharedMatrix::Decomposition {
  Affine rows;
  std::vector<double> inverse_weight;
  EigenPairs spectrum;
};

namespace {

using Decomposition = SharedMatrix::Decomposition;

/// With fewer members or unknowns, factors of their own are cheap, and allow a step for each entry.
constexpr std::size_t fewest_sharing_members = 32;
constexpr std::size_t fewest_shared_unknowns = 32;
/// One step for all entries suits a G whose diagonal is this even.
constexpr double most_uneven_diagonal = 1e3;
constexpr double negligible_eigenvalue = 1e-14;
/// Two products of the same weights may differ by this much.
constexpr double weight_rounding = 1e-15;

/// C / sqrt(inverse_weight) of member 0, column after column; or, if `by_rows`, row after row.
std::vector<double> weighted_matrix(const Form& form, bool by_rows) {
  const Affine& map = form.couplings;
  std::vector<double> matrix(map.rows() * form.size);
  for (std::size_t r = 0; r < map.rows(); ++r) {
    const double root = 1 / std::sqrt(form.inverse_weight.of(0)[r]);
    for (Index k = map.row_start[r]; k < map.row_start[r + 1]; ++k) {
      matrix[by_rows ? r * form.size + map.columns[k] : map.columns[k] * map.rows() + r] =
          root * map.coefficients.of(0)[k];
    }
  }
  return matrix;
}

/// G's eigenvalues above rounding, with their vectors, from the smaller of the two Gram matrices.
EigenPairs spectrum_of(const Form& form) {
  const bool is_wide = form.couplings.rows() < form.size;
  const std::vector<double> numbers = weighted_matrix(form, is_wide);
  const auto [side, length] = std::minmax({form.couplings.rows(), form.size});
  const MatrixView matrix{numbers.data(), length, side};
  std::vector<double> gram(side * side);
  for (std::size_t c = 0; c < side; ++c) {
    transposed_product(matrix, &numbers[c * length], &gram[c * side]);
  }
  const EigenPairs all = eigen_pairs(gram.data(), side);
  EigenPairs kept;
  for (std::size_t c = 0; c < side; ++c) {
    if (all.values[c] > negligible_eigenvalue * all.values.back()) {
      kept.values.push_back(all.values[c]);
      kept.vectors.insert(kept.vectors.end(), &all.vectors[c * side],
                          &all.vectors[c * side] + side);
    }
  }
  if (!is_wide) {
    return kept;
  }
  // C' u / sqrt(lambda) leans toward the vectors of larger lambda by rounding; that is taken out.
  std::vector<double> vectors(kept.values.size() * form.size);
  for (std::size_t c = kept.values.size(); c-- > 0;) {
    double* own = &vectors[c * form.size];
    add_product(matrix, &kept.vectors[c * side], own);
    for (const double* other = own + form.size; other < vectors.data() + vectors.size();
         other += form.size) {
      add_multiple(-dot(other, own, form.size), other, own, form.size);
    }
    const double norm = std::sqrt(dot(own, own, form.size));
    std::transform(own, own + form.size, own, [norm](double x) { return x / norm; });
  }
  return {std::move(kept.values), std::move(vectors)};
}

bool are_proportional(const double* own, const double* first, std::size_t size) {
  return std::equal(own, own + size, first, [&](double a, double b) {
    return std::abs(a / b / (own[0] / first[0]) - 1) <= weight_rounding;
  });
}

/// That of an earlier form, where it serves.
std::shared_ptr<const Decomposition> decomposition_of(const Form& form) {
  const Affine& rows = form.couplings;
  const double* weights = form.inverse_weight.of(0);
  std::shared_ptr<const Decomposition> own;
  auto& known = form.shared_matrix ? form.shared_matrix->decomposition : own;
  if (!known || known->rows.columns != rows.columns || known->rows.row_start != rows.row_start ||
      known->spectrum.vectors.size() != known->spectrum.values.size() * form.size ||
      !are_proportional(weights, known->inverse_weight.data(), rows.rows())) {
    known = std::make_shared<Decomposition>(
        Decomposition{rows, {weights, weights + rows.rows()}, spectrum_of(form)});
  }
  return known;
}

class SharedMatrixBlock final : public Block {
 public:
  explicit SharedMatrixBlock(Form form)
      : form_(std::move(form)),
        decomposition_(decomposition_of(form_)),
        along_(form_.count * rank()),
        rest_(form_.count * form_.size) {
    const Affine& map = form_.couplings;
    std::vector<double> gradient(form_.size);
    std::vector<double> of_slope(rank());
    for (std::size_t m = 0; m < form_.count; ++m) {
      std::copy_n(form_.slope.of(m), form_.size, gradient.begin());
      if (rank() < form_.size) {
        double* rest = &rest_[m * form_.size];
        transposed_product(basis(), gradient.data(), of_slope.data());
        add_product(basis(), of_slope.data(), rest);
        std::transform(gradient.begin(), gradient.end(), rest, rest, std::minus<>());
      }
      for (std::size_t r = 0; r < map.rows(); ++r) {
        add_row(map, m, r, map.offset.of(m)[r] / form_.inverse_weight.of(m)[r], gradient.data());
      }
      transposed_product(basis(), gradient.data(), &along_[m * rank()]);
    }
    form_.couplings = {};
  }

  double work() const override { return 40 + 0.4 * static_cast<double>(form_.size * rank()); }

  void prox(Range range, std::span<const Operand> fields,
            const Multipliers* /*multipliers*/) override {
    const std::size_t size = form_.size;
    const Operand& field = fields[0];
    Scratch scratch;
    double* t = scratch.take(rank());
    for (std::size_t i = 0, m = range.first; i < range.count; ++i, ++m) {
      const double weight = 1 / field.step[field.step_per_entry ? i * size : i];
      const double alpha = weight + form_.curvature.of(m)[0];
      const double scale = decomposition_->inverse_weight[0] / form_.inverse_weight.of(m)[0];
      double* x = field.out + i * size;
      for (std::size_t k = 0; k < size; ++k) {
        x[k] = (weight * field.in[i * size + k] - rest_[m * size + k]) / alpha;
      }
      transposed_product(basis(), x, t);
      for (std::size_t k = 0; k < rank(); ++k) {
        const double lambda = scale * spectrum().values[k];
        t[k] = -(lambda * t[k] + along_[m * rank() + k]) / (alpha + lambda);
      }
      add_product(basis(), t, x);
    }
  }

 private:
  const EigenPairs& spectrum() const { return decomposition_->spectrum; }
  std::size_t rank() const { return spectrum().values.size(); }
  MatrixView basis() const { return {spectrum().vectors.data(), form_.size, rank()}; }

  Form form_;
  std::shared_ptr<const Decomposition> decomposition_;
  std::vector<double> along_;  ///< h, for each member
  std::vector<double> rest_;
};

bool has_even_diagonal(const Form& form) {
  const Affine& map = form.couplings;
  std::vector<double> diagonal(form.size);
  for (std::size_t r = 0; r < map.rows(); ++r) {
    for (Index k = map.row_start[r]; k < map.row_start[r + 1]; ++k) {
      const double a = map.coefficients.of(0)[k];
      diagonal[map.columns[k]] += a * a / form.inverse_weight.of(0)[r];
    }
  }
  const auto [least, most] = std::ranges::minmax(diagonal);
  return most <= most_uneven_diagonal * least;
}

/// Whether its curvature is one number, and its rows' weights are a multiple of member 0's.
bool is_like_the_first(const Form& form, std::size_t m) {
  const double* curvature = form.curvature.of(m);
  return are_proportional(form.inverse_weight.of(m), form.inverse_weight.of(0),
                          form.couplings.rows()) &&
         std::all_of(curvature, curvature + form.size, [&](double c) { return c == *curvature; });
}

}  // namespace

bool has_shared_matrix(const Form& form) {
  const std::size_t places = form.shared_matrix ? form.shared_matrix->places : form.count;
  if (form.function || form.fields.size() != 1 || form.num_equalities + form.lifted.rows() > 0 ||
      places < fewest_sharing_members || form.size < fewest_shared_unknowns ||
      !form.couplings.coefficients.is_shared() || !has_even_diagonal(form)) {
    return false;
  }
  return std::ranges::all_of(index_range(0, form.count),
                             [&](std::size_t m) { return is_like_the_first(form, m); });
}

std::unique_ptr<Block> make_shared_matrix_block(Form form) {
  return std::make_unique<SharedMatrixBlock>(std::move(form));
}

}  // namespace netprox
