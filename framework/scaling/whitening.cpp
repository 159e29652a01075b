#include "framework/scaling/whitening.hpp"

#include <array>
#include <cmath>

#include "framework/blocks/plugin_call.hpp"
#include "framework/compile/change_of_basis.hpp"
#include "framework/linalg/eigen_pairs.hpp"
#include "framework/model/affine.hpp"
#include "framework/scaling/agreed_vectors.hpp"
#include "framework/scaling/settings.hpp"
#include "framework/simd/vectors.hpp"
#include "framework/support/disjoint_sets.hpp"
#include "framework/support/ranks.hpp"

namespace netprox {
namespace {

constexpr Index outside = ~Index{0};

/// For each entry of a node shape, its place in the vector.
std::vector<Index> places_in(const AgreedVector& vector, const Shape& shape) {
  std::vector<Index> places(shape_entries(shape), outside);
  Index next = 0;
  for (const Index entry : entries_of_variables(shape, vector.variables, Variable::Owner::self)) {
    places[entry] = next++;
  }
  return places;
}

/// Whether the term's rows are observations. Those of linear constraints come in any units, and a
/// penalty on single entries says nothing of how the columns lie.
bool holds_data(const Term& term) {
  if (term.kind != Term::Kind::function || term.function->gives_equalities() ||
      (term.function->is_set() && term.function->is_separable())) {
    return false;
  }
  return term.function->gives_quadratic() || term.map.columns.size() > term.map.rows();
}

/// Whether the term is a site's partial sums of observations that another site works out.
bool sends_data(const Term& term) {
  return term.kind == Term::Kind::equality && term.source.scope == Source::Scope::link;
}

/// The curvature P of the function: its own where it is a quadratic, and else I.
std::vector<MatrixEntry> curvature_of(const Term& term, std::size_t member) {
  if (term.function && term.function->gives_quadratic()) {
    return term.function->quadratic(PluginCall(term, {member, 1}).batch());
  }
  std::vector<MatrixEntry> identity;
  identity.reserve(term.map.rows());
  for (std::size_t r = 0; r < term.map.rows(); ++r) {
    identity.push_back({r, r, 1});
  }
  return identity;
}

/// gram += weight A' P A, over the members.
void add_gram(const Term& term, std::size_t count, const std::vector<Index>& places,
              std::size_t size, double* gram) {
  const Affine& map = term.map;
  std::vector<MatrixEntry> curvature;
  for (std::size_t m = 0; m < count; ++m) {
    if (m == 0 || !std::ranges::all_of(term.arguments, &Constants::is_shared)) {
      curvature = curvature_of(term, m);
    }
    const double* a = map.coefficients.of(m);
    for (const auto& [r, s, p] : curvature) {
      for (Index j = map.row_start[r]; j < map.row_start[r + 1]; ++j) {
        if (places[map.columns[j]] == outside) {
          continue;
        }
        double* row = gram + places[map.columns[j]] * size;
        const double factor = (term.function ? weight_of(term, m) : 1) * p * a[j];
        for (Index k = map.row_start[s]; k < map.row_start[s + 1]; ++k) {
          if (const Index place = places[map.columns[k]]; place != outside) {
            row[place] += factor * a[k];
          }
        }
      }
    }
  }
}

/// Calls visit(term, its number of members, places_in) for the nodes' terms on the vector.
template <typename Visit>
void for_terms_on(const AgreedVector& vector, const Problem& problem, const Visit& visit) {
  for (const Shape& shape : problem.node_shapes) {
    const std::vector<Index> places = places_in(vector, shape);
    for (const Term& term : shape.terms) {
      if (std::ranges::any_of(term.map.columns, [&](Index c) { return places[c] != outside; })) {
        visit(term, shape.members.size(), places);
      }
    }
  }
}

/// Rows that are sent count as much as the typical one does. Without them, the columns of a site
/// that only sends would keep their raw units in a vector that has one unit.
std::vector<double> gram_of(const AgreedVector& vector, const Problem& problem,
                            Transport& transport) {
  const std::size_t entries = vector.size * vector.size;
  std::vector<double> sums(2 * entries + 2);
  double* sent = &sums[entries];
  double& weights = sums[2 * entries];
  double& rows = sums[2 * entries + 1];
  on_every_rank(transport, [&] {
    for_terms_on(vector, problem, [&](const Term& term, std::size_t count, const auto& places) {
      if (holds_data(term) || sends_data(term)) {
        add_gram(term, count, places, vector.size, sends_data(term) ? sent : sums.data());
      }
      if (holds_data(term) && term.source.scope != Source::Scope::network) {
        const auto own_rows = static_cast<double>(count * term.map.rows());
        weights += own_rows * weight_of(term, 0) * (term.function->gives_quadratic() ? 2 : 1);
        rows += own_rows;
      }
    });
  });
  transport.sum(sums);
  add_multiple(rows > 0 ? weights / rows : 1, sent, sums.data(), entries);
  sums.resize(entries);
  return sums;
}

/// The condition number from which whitening pays; infinite where it never does. It fills each row
/// in, and each place then factors a dense matrix. A lone node solves with all its rows at once
/// anyway, and gains only digits, so where bounds would be lifted it must be short of those.
double condition_to_whiten(const AgreedVector& vector, const Problem& problem,
                           Transport& transport) {
  std::array<double, 4> counts{};
  auto& [coefficients, rows, other_terms, sent_rows] = counts;
  for_terms_on(vector, problem, [&](const Term& term, std::size_t count, const auto&) {
    const auto members = static_cast<double>(count);
    sent_rows += sends_data(term) ? members * static_cast<double>(term.map.rows()) : 0;
    if (holds_data(term) || sends_data(term)) {
      coefficients += members * static_cast<double>(term.map.columns.size());
      rows += members * static_cast<double>(term.map.rows());
    } else if (term.kind != Term::Kind::linear) {
      other_terms += members;
    }
  });
  transport.sum(counts);
  const auto size = static_cast<double>(vector.size);
  const auto places = static_cast<double>(problem.graph->num_nodes() + problem.graph->num_edges());
  const double work = size * size * (rows + size * places);
  // Where rows are sent the columns are centred. If they outnumber the rows too, whitening only
  // mixes entries that a penalty keeps apart: on 120 rows of 200 columns it trebled the rounds.
  const bool is_wide_and_centred = sent_rows > 0 && rows - sent_rows < size;
  if (coefficients == 0 || is_wide_and_centred || vector.size < 2 ||
      work > std::max(settings::free_whitening_work, settings::whitening_rounds * coefficients)) {
    return INFINITY;
  }
  return problem.graph->num_nodes() == 1 && other_terms > 0 ? settings::lone_whitening_condition
                                                            : settings::whitening_condition;
}

/// matrix += v v' / sqrt(value).
void add_direction(const double* v, double value, std::size_t size, std::vector<double>& matrix) {
  for (std::size_t r = 0; r < size; ++r) {
    add_multiple(v[r] / std::sqrt(value), v, &matrix[r * size], size);
  }
}

/// Adds N (N' D^-2 N)^-1/2 N', where D has the lengths of the matrix's rows, or at least 1. So the
/// directions N that the data does not see move each entry as far as the others do. Only they can
/// hand a date's share of the intercept back from a constant column, where a penalty asks for that.
void add_null_space(std::span<const double> null, std::size_t size, std::vector<double>& matrix) {
  const std::size_t count = null.size() / size;
  std::vector<double> weighted(null.begin(), null.end());
  double longest_sq = 1;
  for (std::size_t r = 0; r < size; ++r) {
    const double length_sq = std::max(dot(&matrix[r * size], &matrix[r * size], size), 1.0);
    longest_sq = std::max(longest_sq, length_sq);
    for (std::size_t e = 0; e < count; ++e) {
      weighted[e * size + r] /= length_sq;
    }
  }
  std::vector<double> metric(count * count);
  for (std::size_t k = 0; k < metric.size(); ++k) {
    metric[k] = dot(&weighted[k / count * size], &null[k % count * size], size);
  }
  const auto [values, vectors] = count > 0 ? eigen_pairs(metric.data(), count) : EigenPairs();
  for (std::size_t e = 0; e < count; ++e) {
    std::vector<double> direction(size);
    for (std::size_t k = 0; k < count; ++k) {
      add_multiple(vectors[e * count + k], &null[k * size], direction.data(), size);
    }
    add_direction(direction.data(), std::max(values[e], 1 / longest_sq), size, matrix);
  }
}

}  // namespace

std::vector<double> whitening_matrix(std::vector<double> gram, std::size_t size,
                                     double least_condition) {
  std::vector<double> scale(size);
  for (std::size_t k = 0; k < size; ++k) {
    double& diagonal = gram[k * size + k];
    diagonal = diagonal > 0 ? diagonal : 1;
    scale[k] = 1 / std::sqrt(diagonal);
  }
  for (std::size_t k = 0; k < gram.size(); ++k) {
    gram[k] *= scale[k / size] * scale[k % size];
  }
  if (!all_finite(gram.data(), gram.size())) {
    return {};
  }
  const auto [values, vectors] = eigen_pairs(gram.data(), size);
  const double least = *std::ranges::upper_bound(values, settings::null_eigenvalue * values.back());
  if (values.back() < least_condition * least) {
    return {};
  }
  const auto nullity =
      static_cast<std::size_t>(std::ranges::lower_bound(values, least) - values.begin());
  std::vector<double> matrix(size * size);
  for (std::size_t e = nullity; e < size; ++e) {
    add_direction(&vectors[e * size], values[e], size, matrix);
  }
  add_null_space({vectors.data(), nullity * size}, size, matrix);
  // Between blocks of G it has only rounding errors, which would fill in the rows of each site.
  DisjointSets blocks(size);
  for (std::size_t k = 0; k < gram.size(); ++k) {
    if (gram[k] != 0) {
      blocks.join(k / size, k % size);
    }
  }
  for (std::size_t k = 0; k < matrix.size(); ++k) {
    matrix[k] *= blocks.find(k / size) == blocks.find(k % size) ? scale[k / size] : 0;
  }
  return matrix;
}

std::vector<Basis> whitening_bases(const Problem& problem, Transport& transport) {
  std::vector<Basis> bases;
  for (const AgreedVector& vector : agreed_vectors(problem, transport)) {
    const double condition = condition_to_whiten(vector, problem, transport);
    if (std::isinf(condition)) {
      continue;
    }
    if (auto matrix = whitening_matrix(gram_of(vector, problem, transport), vector.size, condition);
        !matrix.empty()) {
      bases.push_back({vector.variables, std::move(matrix)});
    }
  }
  return bases;
}

}  // namespace netprox
