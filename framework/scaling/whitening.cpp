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

/// The curvature P of the function: its own where it is a quadratic, and else I.
std::vector<MatrixEntry> curvature_of(const Term& term, std::size_t member) {
  if (term.function->gives_quadratic()) {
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
        const double factor = weight_of(term, m) * p * a[j];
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

/// Whitening fills each row in, and each place then factors a dense matrix. A lone node solves with
/// all its rows at once anyway, and gains only digits; not worth it where bounds would be lifted.
bool is_affordable(const AgreedVector& vector, const Problem& problem, Transport& transport) {
  std::array<double, 3> counts{};
  auto& [coefficients, rows, other_terms] = counts;
  for_terms_on(vector, problem, [&](const Term& term, std::size_t count, const auto&) {
    const auto members = static_cast<double>(count);
    if (holds_data(term)) {
      coefficients += members * static_cast<double>(term.map.columns.size());
      rows += members * static_cast<double>(term.map.rows());
    } else if (term.kind != Term::Kind::linear) {
      other_terms += members;
    }
  });
  transport.sum(counts);
  if (coefficients == 0 || vector.size < 2 ||
      (problem.graph->num_nodes() == 1 && other_terms > 0)) {
    return false;
  }
  const auto size = static_cast<double>(vector.size);
  const auto places = static_cast<double>(problem.graph->num_nodes() + problem.graph->num_edges());
  const double work = size * size * (rows + size * places);
  return work <= std::max(settings::free_whitening_work, settings::whitening_rounds * coefficients);
}

}  // namespace

std::vector<double> whitening_matrix(std::vector<double> gram, std::size_t size) {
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
  if (values.back() < settings::whitening_condition * least) {
    return {};
  }
  std::vector<double> matrix(size * size);
  for (std::size_t e = 0; e < size; ++e) {
    const double* vector = &vectors[e * size];
    const double length = 1 / std::sqrt(values[e] < least ? std::max(least, 1.0) : values[e]);
    for (std::size_t r = 0; r < size; ++r) {
      add_multiple(scale[r] * length * vector[r], vector, &matrix[r * size], size);
    }
  }
  return matrix;
}

std::vector<Basis> whitening_bases(const Problem& problem, Transport& transport) {
  std::vector<Basis> bases;
  for (const AgreedVector& vector : agreed_vectors(problem, transport)) {
    if (!is_affordable(vector, problem, transport)) {
      continue;
    }
    std::vector<double> gram(vector.size * vector.size);
    on_every_rank(transport, [&] {
      for_terms_on(vector, problem, [&](const Term& term, std::size_t count, const auto& places) {
        if (holds_data(term)) {
          add_gram(term, count, places, vector.size, gram.data());
        }
      });
    });
    transport.sum(gram);
    if (auto matrix = whitening_matrix(std::move(gram), vector.size); !matrix.empty()) {
      bases.push_back({vector.variables, std::move(matrix)});
    }
  }
  return bases;
}

}  // namespace netprox
