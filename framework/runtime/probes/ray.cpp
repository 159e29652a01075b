// Along a ray each row must keep to its set's endless directions, within a share of its own terms.
// The costs are then taken at two distances, the second the square of the first: between them a
// linear cost or a logarithm goes on falling, and one with an infimum does not.

#include "framework/runtime/probes/ray.hpp"

#include <cmath>
#include <utility>

#include "framework/blocks/plugin_call.hpp"
#include "framework/compile/quadratic_part.hpp"
#include "framework/model/affine.hpp"
#include "framework/runtime/output/explanation.hpp"
#include "framework/runtime/output/values.hpp"
#include "framework/runtime/policy/settings.hpp"
#include "framework/runtime/policy/termination.hpp"
#include "framework/runtime/probes/derived_functions.hpp"
#include "framework/simd/vectors.hpp"
#include "framework/support/ranks.hpp"

namespace netprox {
namespace {

/// A quadratic grows faster than any slope, except in its null space.
std::optional<Affine> rows_that_must_be_0(const Term& term, std::size_t count) {
  if (term.kind == Term::Kind::function && term.function->gives_quadratic() &&
      std::ranges::all_of(term.arguments, &Constants::is_shared)) {
    for (std::size_t m = 0; m < count; ++m) {
      if (*term.weight.of(m) == 0) {
        return std::nullopt;
      }
    }
    return compose(term.function->quadratic(PluginCall(term, {0, 1}).batch()), term.map, count);
  }
  return equality_rows(term, count);
}

/// The largest of the problem's values over their units. values_at(shape, at an edge, place) gives
/// them.
template <typename ValuesAt>
double largest_in_units(const Survey& survey, const ValuesAt& values_at) {
  double largest = 0;
  for_shapes(survey.problem, [&](const Shape& shape, bool at_edges) {
    for (const Index place : shape.members) {
      const std::vector<double> units = survey.units_at(at_edges, place);
      const std::vector<double> values = values_at(shape, at_edges, place);
      for (std::size_t k = 0; k < units.size(); ++k) {
        largest = std::max(largest, units[k] > 0 ? std::abs(values[k]) / units[k] : 0);
      }
    }
  });
  return greatest_of_ranks(largest, survey.transport);
}

/// By name, since a merged run has other variables; 0 for one that it lacks, and for the ends'.
std::vector<double> own_values(const Shape& shape, const Records& records, Index place) {
  std::vector<double> values(shape_entries(shape));
  const auto quantities = records.quantities(place);
  auto next = values.begin();
  for (const Variable& variable : shape.variables) {
    const auto found = std::ranges::find(quantities, variable.name, &Quantity::name);
    if (variable.owner == Variable::Owner::self && found != quantities.end()) {
      std::copy_n(records.entries(place, *found).data(), shape.entries(variable), next);
    }
    next += static_cast<std::ptrdiff_t>(shape.entries(variable));
  }
  return values;
}

std::vector<Index> own_entries(const Shape& shape) {
  std::vector<Index> entries;
  std::size_t first = 0;
  for (const Variable& variable : shape.variables) {
    const std::size_t end = first + shape.entries(variable);
    if (variable.owner == Variable::Owner::self) {
      std::ranges::copy(index_range(first, end), std::back_inserter(entries));
    }
    first = end;
  }
  return entries;
}

}  // namespace

/// A point of the search, scaled to a largest entry of one unit, with its noise set to 0.
class Ray::Direction {
 public:
  Direction(const Survey& survey, const Program& program, const double* values)
      : index(program),
        survey_(survey),
        values_(values),
        largest_(largest_in_units(survey, [&](const Shape&, bool is_edge, Index place) {
          return index.read(is_edge, place, values);
        })) {}

  bool exists() const { return std::isnormal(largest_); }

  std::vector<double> at(bool is_edge, Index place) const {
    std::vector<double> d = index.read(is_edge, place, values_);
    const std::vector<double> units = survey_.units_at(is_edge, place);
    for (std::size_t k = 0; k < d.size(); ++k) {
      d[k] = std::abs(d[k]) > noise * largest_ * units[k] ? d[k] / largest_ : 0;
    }
    return d;
  }

  PlaceIndex index;
  double noise = 0;

 private:
  const Survey& survey_;
  const double* values_;
  double largest_;
};

struct Ray::Descent {
  double backward_error = 0;
  double near = 0;   ///< the change in cost at the first distance
  double far = 0;    ///< and at the second
  double gross = 0;  ///< the latter, with no term cancelling another
};

Ray::Ray(const Survey& survey) : survey_(survey) {
  for_shapes(survey.problem, [&](const Shape& shape, bool at_edges) {
    for (const Term& term : shape.terms) {
      if (!term.map.columns.empty()) {
        parts_.push_back(
            {&shape, at_edges, &term, rows_that_must_be_0(term, shape.members.size())});
      }
    }
  });
}

Problem Ray::problem(Iteration& runaway) const {
  const Values values = read_values(runaway);
  const auto reached = [&](const Shape& shape, bool is_edge, Index place) {
    return own_values(shape, is_edge ? values.edges : values.nodes, place);
  };
  const double largest = largest_in_units(survey_, reached);
  Problem rays = survey_.problem;
  auto next = parts_.begin();
  for_shapes(rays, [&](Shape& shape, bool at_edges) {
    for (Term& term : std::exchange(shape.terms, {})) {
      if (term.map.columns.empty()) {
        continue;
      }
      if (const std::optional<Affine>& rows = next++->must_be_0; rows && rows->rows() > 0) {
        shape.terms.emplace_back().kind = Term::Kind::equality;
        shape.terms.back().map = without_offset(*rows);
      } else if (!rows) {
        shape.terms.push_back(term.kind == Term::Kind::linear ? term : recession_of(term));
      }
    }
    const std::vector<Index> entries = own_entries(shape);
    const std::size_t count = shape.members.size();
    const auto for_entries = [&](const auto& number) {
      return tabulate(count, entries.size(), false, [&](std::size_t m, double* out) {
        const std::vector<double> units = survey_.units_at(at_edges, shape.members[m]);
        const std::vector<double> x = reached(shape, at_edges, shape.members[m]);
        const std::vector<double> costs = survey_.costs_at(at_edges, shape.members[m]);
        for (const Index k : entries) {
          *out++ = units[k] > 0 ? std::sqrt(costs[k]) * number(x[k] / units[k], units[k]) : 0;
        }
      });
    };
    if (!entries.empty()) {
      shape.terms.push_back(sum_of_squares(
          {index_range(0, entries.size() + 1), entries,
           for_entries([](double, double unit) { return 1 / unit; }),
           // Left in, the noise of the move would pass for tiny units.
           for_entries([&](double x, double) {
             return std::abs(x) > noise_levels[0] * largest ? -settings::ray_hint * x / largest : 0;
           })},
          0.5));
    }
  });
  return rays;
}

void Ray::add_member(const Part& part, std::size_t member, const std::vector<double>& d,
                     Descent& descent) {
  const Term& term = *part.term;
  const Affine& map = part.must_be_0 ? *part.must_be_0 : term.map;
  const std::size_t rows = map.rows();
  std::vector<double> rate(rows);
  std::vector<double> gross(rows);
  for (std::size_t r = 0; r < rows; ++r) {
    for (Index k = map.row_start[r]; k < map.row_start[r + 1]; ++k) {
      rate[r] += map.coefficients.of(member)[k] * d[map.columns[k]];
      gross[r] += std::abs(map.coefficients.of(member)[k] * d[map.columns[k]]);
    }
    const double share = relative(std::abs(rate[r]), gross[r]);
    if (part.must_be_0 || share <= settings::backward_error) {
      descent.backward_error = std::max(descent.backward_error, share);
      rate[r] = 0;
    }
  }
  if (dot(rate.data(), rate.data(), rows) == 0 ||
      (term.kind == Term::Kind::function && weight_of(term, member) == 0)) {
    return;
  }
  constexpr double one = 1;
  const double near = settings::horizon;
  const double far = near * near;
  if (term.kind == Term::Kind::linear) {
    descent.near += near * rate[0];
    descent.far += far * rate[0];
    descent.gross += far * gross[0];
    return;
  }
  const PluginCall call(term, {member, 1});
  std::vector<double> start(rows);
  call.prox(map.offset.of(member), &one, false, start.data());
  const auto point_at = [&](double distance) {
    std::vector<double> point = start;
    add_multiple(distance, rate.data(), point.data(), rows);
    return point;
  };
  if (term.function->is_set()) {
    const std::vector<double> point = point_at(near);
    std::vector<double> nearest(rows);
    call.prox(point.data(), &one, false, nearest.data());
    const double whole = std::sqrt(dot(gross.data(), gross.data(), rows));
    for (std::size_t r = 0; r < rows; ++r) {
      descent.backward_error = std::max(descent.backward_error,
                                        relative(std::abs(point[r] - nearest[r]) / near,
                                                 term.function->is_separable() ? gross[r] : whole));
    }
    return;
  }
  const auto cost_at = [&](double distance) {
    double value = 0;
    call.value(point_at(distance).data(), &value);
    return *term.weight.of(member) * value;
  };
  const double change = cost_at(far) - cost_at(0);
  descent.near += cost_at(near) - cost_at(0);
  descent.far += change;
  descent.gross += std::abs(change);
}

Evidence Ray::evidence_of(const Direction& direction, const Program& program) const {
  Evidence evidence;
  for_shapes(survey_.problem, [&](const Shape& shape, bool at_edges) {
    for (const Index place : shape.members) {
      if (!direction.index.counts(at_edges, place)) {
        continue;
      }
      const std::vector<double> d = direction.at(at_edges, place);
      const std::vector<double> units = survey_.units_at(at_edges, place);
      std::size_t k = 0;
      for (const Variable& variable : shape.variables) {
        for (std::size_t n = 0; n < shape.entries(variable); ++n, ++k) {
          if (variable.owner != Variable::Owner::self || d[k] == 0) {
            continue;
          }
          Certificate::Move move{at_edges,          place, variable.name, std::nullopt,
                                 n % variable.size, d[k]};
          if (variable.is_port) {
            move.port_of_edge = program.graph->incident(place)[n / variable.size];
          }
          evidence.mentions.push_back({std::abs(d[k]) / units[k], move, variable.size == 1});
          evidence.certificate.direction.push_back(std::move(move));
        }
      }
    }
  });
  return evidence;
}

Ray::Finding Ray::examine(const Program& program, const double* values) const {
  Direction direction(survey_, program, values);
  Finding finding;
  for (const double level : noise_levels) {
    if (!direction.exists()) {
      break;
    }
    direction.noise = level;
    Descent own;
    on_every_rank(survey_.transport, [&] {
      for (const Part& part : parts_) {
        for (std::size_t m = 0; m < part.shape->members.size(); ++m) {
          if (const Index place = part.shape->members[m];
              direction.index.counts(part.at_edges, place)) {
            add_member(part, m, direction.at(part.at_edges, place), own);
          }
        }
      }
    });
    std::array sums{own.near, own.far, own.gross};
    survey_.transport.sum(sums);
    const auto [near, far, gross] = sums;
    const double error = greatest_of_ranks(own.backward_error, survey_.transport);
    const bool falls =
        error <= settings::backward_error && near < 0 && far < -settings::least_descent * gross;
    finding.has_infimum = finding.has_infimum || falls;
    if (falls && far <= settings::unfading * near) {
      Evidence evidence = evidence_of(direction, program);
      evidence.certificate.margin = -far / (settings::horizon * settings::horizon);
      evidence.certificate.backward_error = error;
      return {false, std::move(evidence)};
    }
  }
  return finding;
}

}  // namespace netprox
