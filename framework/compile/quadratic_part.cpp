#include "framework/compile/quadratic_part.hpp"

#include <fmt/format.h>

#include <bit>
#include <cmath>
#include <netprox/error.hpp>

#include "framework/blocks/plugin_call.hpp"
#include "framework/linalg/square_root.hpp"
#include "framework/model/affine.hpp"

namespace netprox {
namespace {

/// A plugin hands over one matrix for all the members, so they must have the same arguments.
std::vector<MatrixEntry> plugin_matrix(const Term& term, ShapePartition& partition) {
  for (const Constants& argument : term.arguments) {
    partition.ask(argument.is_shared(), [&](std::size_t m) {
      std::uint64_t hash = 0;
      for (std::size_t k = 0; k < argument.size(); ++k) {
        hash = mix(hash, std::bit_cast<std::uint64_t>(argument.of(m)[k]));
      }
      return hash;
    });
  }
  const Function& function = *term.function;
  const PluginCall call(term, {0, 1});
  const bool is_square = !function.gives_equalities();
  std::vector<MatrixEntry> entries =
      is_square ? function.quadratic(call.batch()) : function.equalities(call.batch());
  for (const MatrixEntry& entry : entries) {
    if (entry.column >= term.map.rows() || (is_square && entry.row >= term.map.rows()) ||
        !std::isfinite(entry.value)) {
      throw PluginError(fmt::format("{} in {} gave a matrix entry out of range or not finite",
                                    function.name(), function.library().string()));
    }
  }
  return entries;
}

/// Rows on one entry each, which add to the diagonal; with no inverse weight, a linear term.
struct DiagonalRows {
  Affine rows;
  std::optional<Constants> inverse_weight;
};

class QuadraticCollector {
 public:
  QuadraticCollector(const Shape& shape, ShapePartition& partition)
      : count_(shape.members.size()), partition_(partition) {
    quadratic_.size = shape_entries(shape);
    quadratic_.is_used.resize(quadratic_.size);
    quadratic_.is_diagonal.resize(quadratic_.size);
  }

  void add(const Term& term, std::size_t index) {
    for (const Index column : term.map.columns) {
      quadratic_.is_used[column] = true;
    }
    if (term.kind == Term::Kind::linear) {
      diagonal_.push_back({term.map, std::nullopt});
    } else if (term.kind == Term::Kind::equality || term.kind == Term::Kind::summand) {
      add_equalities(term.map, index);
    } else if (term.function->gives_equalities() && term.multiplier.empty()) {
      add_equalities(times(plugin_matrix(term, partition_), term.map), index);
    } else if (term.function->gives_quadratic() && term.multiplier.empty()) {
      add_quadratic(term, index);
    } else {
      quadratic_.functions.push_back(index);
    }
  }

  QuadraticPart finish() {
    bool shared_curvature = true;
    bool shared_slope = true;
    for (const DiagonalRows& part : diagonal_) {
      const bool shared = part.rows.coefficients.is_shared() &&
                          (!part.inverse_weight || part.inverse_weight->is_shared());
      shared_curvature = shared_curvature && (shared || !part.inverse_weight);
      shared_slope = shared_slope && shared && part.rows.offset.is_shared();
      for (const Index column : part.rows.columns) {
        quadratic_.is_diagonal[column] = true;
      }
    }
    quadratic_.curvature = tabulate(count_, quadratic_.size, shared_curvature,
                                    [&](std::size_t m, double* out) { add_curvature(m, out); });
    quadratic_.slope = tabulate(count_, quadratic_.size, shared_slope,
                                [&](std::size_t m, double* out) { add_slope(m, out); });
    return std::move(quadratic_);
  }

 private:
  Affine times(const std::vector<MatrixEntry>& left, const Affine& map) {
    bool is_identity = left.size() == map.rows();
    for (std::size_t k = 0; is_identity && k < left.size(); ++k) {
      is_identity = left[k].row == k && left[k].column == k && left[k].value == 1;
    }
    return is_identity ? map : partition_.without_zeros(compose(left, map, count_));
  }

  void add_equalities(const Affine& rows, std::size_t term) {
    quadratic_.couplings.push_back(
        {term, rows, Constants::shared(std::vector<double>(rows.rows())), true});
  }

  void add_quadratic(const Term& term, std::size_t index) {
    const Squares squares = as_squares(plugin_matrix(term, partition_), term.map.rows());
    const Affine rows = times(squares.rows, term.map);
    const Constants inverse_weight =
        tabulate(count_, rows.rows(), term.weight.is_shared(), [&](std::size_t m, double* out) {
          for (const double weight : squares.weights) {
            *out++ = 0.5 / (weight * *term.weight.of(m));
          }
        });
    std::vector<Index> narrow;
    std::vector<Index> wide;
    for (Index r = 0; r < rows.rows(); ++r) {
      if (const std::size_t width = row_columns(rows, r).size(); width > 0) {
        (width == 1 ? narrow : wide).push_back(r);
      }
    }
    if (!narrow.empty()) {
      diagonal_.push_back({pick_rows(rows, narrow, count_), pick(inverse_weight, narrow, count_)});
    }
    if (!wide.empty()) {
      quadratic_.couplings.push_back(
          {index, pick_rows(rows, wide, count_), pick(inverse_weight, wide, count_), false});
    }
  }

  void add_curvature(std::size_t m, double* curvature) const {
    for (const DiagonalRows& part : diagonal_) {
      for (std::size_t r = 0; part.inverse_weight && r < part.rows.rows(); ++r) {
        add_row(part.rows, m, r, part.rows.coefficients.of(m)[r] / part.inverse_weight->of(m)[r],
                curvature);
      }
    }
  }

  void add_slope(std::size_t m, double* slope) const {
    for (const DiagonalRows& part : diagonal_) {
      for (std::size_t r = 0; r < part.rows.rows(); ++r) {
        add_row(
            part.rows, m, r,
            part.inverse_weight ? part.rows.offset.of(m)[r] / part.inverse_weight->of(m)[r] : 1.0,
            slope);
      }
    }
  }

  std::size_t count_;
  ShapePartition& partition_;
  QuadraticPart quadratic_;
  std::vector<DiagonalRows> diagonal_;
};

}  // namespace

void prune(Shape& shape, ShapePartition& partition) {
  for (Term& term : shape.terms) {
    term.map = partition.without_zeros(term.map);
  }
  std::erase_if(shape.terms, [&](const Term& term) {
    return term.kind == Term::Kind::function && !term.function->is_set() &&
           partition.ask(term.weight.is_shared(),
                         [&](std::size_t m) { return *term.weight.of(m) == 0; });
  });
}

std::optional<Affine> equality_rows(const Term& term, std::size_t count) {
  if (term.kind == Term::Kind::equality) {
    return term.map;
  }
  if (term.kind != Term::Kind::function || !term.function->gives_equalities() ||
      !std::ranges::all_of(term.arguments, &Constants::is_shared)) {
    return std::nullopt;
  }
  return compose(term.function->equalities(PluginCall(term, {0, 1}).batch()), term.map, count);
}

QuadraticPart collect_quadratic(const Shape& shape, ShapePartition& partition) {
  QuadraticCollector collector(shape, partition);
  for (std::size_t t = 0; t < shape.terms.size(); ++t) {
    collector.add(shape.terms[t], t);
  }
  return collector.finish();
}

}  // namespace netprox
