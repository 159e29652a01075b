#include "framework/rewrite/free_entries.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "framework/model/affine.hpp"
#include "framework/model/source_bytes.hpp"
#include "framework/rewrite/editing.hpp"
#include "framework/rewrite/rules.hpp"
#include "framework/support/ranks.hpp"

namespace netprox {
namespace {

/// A difference below this share of its terms is the rounding of a 0.
constexpr double cancelled_share = 1e-15;

/// 0 = 0. A tie leaves this in its place, since saved states know slots by their terms' places.
Affine empty_row() { return {{0, 0}, {}, {}, Constants::shared({0})}; }

struct Tie {
  Source source;
  Substitution row;
};

/// Sets 1 at the network's entries on which the term has a coefficient.
void mark_entries(const Term& term, std::size_t members, const std::vector<Index>& network_entries,
                  std::vector<double>& is_used) {
  const Affine& map = term.map;
  for (std::size_t m = 0; m < (map.coefficients.is_shared() ? 1 : members); ++m) {
    const double* coefficients = map.coefficients.of(m);
    for (std::size_t k = 0; k < map.columns.size(); ++k) {
      if (coefficients[k] != 0) {
        is_used[network_entries[map.columns[k]]] = 1;
      }
    }
  }
}

/// For each entry of a place's shape, which of the network's it is; one past those for its own.
std::vector<Index> network_entries_of(const Shape& shape, const Shape& network) {
  std::vector<Index> entries;
  const auto none = static_cast<Index>(shape_entries(network));
  for (const Variable& variable : shape.variables) {
    entries.resize(entries.size() + shape.entries(variable), none);
    Index first = 0;
    for (const Variable& own : network.variables) {
      if (variable.owner == Variable::Owner::network && own.name == variable.name &&
          own.size == variable.size) {
        std::iota(entries.end() - static_cast<std::ptrdiff_t>(own.size), entries.end(), first);
      }
      first += static_cast<Index>(own.size);
    }
  }
  return entries;
}

/// Takes out the ties that a node holds on the network's entries alone, and gives all ranks' ties.
std::vector<Tie> take_ties(Problem& problem, Substituted& done, Transport& transport) {
  const std::size_t none = shape_entries(problem.network);
  ByteWriter out;
  for (Shape& shape : problem.node_shapes) {
    for (std::size_t t = 0; shape.members.size() == 1 && t < shape.terms.size(); ++t) {
      Term& term = shape.terms[t];
      if (term.kind != Term::Kind::equality || term.source.scope != Source::Scope::link ||
          term.map.rows() != 1) {
        continue;
      }
      const std::vector<Index> entries = network_entries_of(shape, problem.network);
      if (std::ranges::all_of(term.map.columns, [&](Index c) { return entries[c] != none; })) {
        out << term.source << *term.map.offset.of(0) << term.map.columns.size();
        for (std::size_t k = 0; k < term.map.columns.size(); ++k) {
          out << entries[term.map.columns[k]] << term.map.coefficients.of(0)[k];
        }
        done.idle_maps[{shape.members[0], t}] = std::exchange(term.map, empty_row());
      }
    }
  }
  std::vector<Tie> ties;
  for (const std::string& bytes : transport.all_gather(out.bytes())) {
    for (ByteReader in(bytes); !in.at_end();) {
      Tie& tie = ties.emplace_back();
      in >> tie.source >> tie.row.offset;
      for (auto left = in.read<std::size_t>(); left > 0; --left) {
        double& factor = tie.row.factors[in.read<Index>()];
        factor += in.read<double>();
      }
    }
  }
  return ties;
}

std::vector<double> entries_in_use(const Problem& problem, Transport& transport) {
  const std::size_t size = shape_entries(problem.network);
  std::vector<double> is_used(size + 1);
  const std::vector<Index> own_entries = index_range(0, size);
  for (const Term& term : problem.network.terms) {
    mark_entries(term, 1, own_entries, is_used);
  }
  for (const std::vector<Shape>* shapes : {&problem.node_shapes, &problem.edge_shapes}) {
    for (const Shape& shape : *shapes) {
      const std::vector<Index> entries = network_entries_of(shape, problem.network);
      for (const Term& term : shape.terms) {
        mark_entries(term, shape.members.size(), entries, is_used);
      }
    }
  }
  take_greatest_of_ranks(is_used, transport);
  return is_used;
}

/// The unused entries of the network's own variables, those of the shortest first: a constant
/// column's coefficient could serve as well as the intercept, but is expected to be 0.
std::vector<std::size_t> free_entries_of(const Shape& network, const std::vector<double>& is_used) {
  std::vector<std::pair<std::size_t, std::size_t>> sizes_and_entries;
  std::size_t entry = 0;
  for (const Variable& variable : network.variables) {
    for (std::size_t k = 0; k < variable.size; ++k, ++entry) {
      if (variable.owner == Variable::Owner::self && is_used[entry] == 0) {
        sizes_and_entries.emplace_back(variable.size, entry);
      }
    }
  }
  std::ranges::sort(sizes_and_entries);
  std::vector<std::size_t> entries(sizes_and_entries.size());
  std::ranges::transform(sizes_and_entries, entries.begin(),
                         [](const auto& pair) { return pair.second; });
  return entries;
}

/// The tie's row, with these substitutions made in it.
Substitution row_after(Substitution row, const std::vector<Substitution>& made) {
  const auto add = [](double& sum, double more) {
    sum = std::abs(sum + more) <= cancelled_share * std::abs(more) ? 0 : sum + more;
  };
  for (const Substitution& earlier : made) {
    const double times = std::exchange(row.factors[earlier.entry], 0);
    for (const auto& [entry, factor] : earlier.factors) {
      add(row.factors[entry], times * factor);
    }
    add(row.offset, times * earlier.offset);
  }
  std::erase_if(row.factors, [](const auto& pair) { return pair.second == 0; });
  return row;
}

Substitution solved_for(std::size_t entry, Substitution row) {
  const double pivot = row.factors.extract(entry).mapped();
  for (auto& [other, factor] : row.factors) {
    factor /= -pivot;
  }
  return {entry, std::move(row.factors), row.offset / -pivot};
}

Affine map_of(const Substitution& row) {
  std::vector<Index> columns;
  std::vector<double> coefficients;
  for (const auto& [entry, factor] : row.factors) {
    columns.push_back(static_cast<Index>(entry));
    coefficients.push_back(factor);
  }
  return {{0, static_cast<Index>(columns.size())},
          columns,
          Constants::shared(std::move(coefficients)),
          Constants::shared({row.offset})};
}

}  // namespace

double Substitution::change(const std::vector<double>& x) const {
  long double sum = 0;
  for (const auto& [other, factor] : factors) {
    sum += static_cast<long double>(factor) * x[other];
  }
  return static_cast<double>(sum);
}

void Substituted::toggle(Problem& problem) {
  std::swap(entries, idle_entries);
  for (Shape& shape : problem.node_shapes) {
    for (std::size_t t = 0; t < shape.terms.size(); ++t) {
      Term& term = shape.terms[t];
      // A share's note begins with that of its term.
      if (std::ranges::any_of(
              ties, [&](const Source& tie) { return term.source.note.starts_with(tie.note); })) {
        std::swap(term.map,
                  idle_maps.try_emplace({shape.members.at(0), t}, empty_row()).first->second);
      }
    }
  }
}

void substitute_free_entries(Problem& problem, Recovery& recovery, Transport& transport) {
  if (problem.network.variables.empty()) {
    return;
  }
  Substituted& done = recovery.substituted;
  const std::vector<Tie> ties = take_ties(problem, done, transport);
  if (ties.empty()) {
    return;
  }
  const std::vector<std::size_t> free_entries =
      free_entries_of(problem.network, entries_in_use(problem, transport));
  for (const Tie& tie : ties) {
    done.ties.push_back(tie.source);
    Substitution row = row_after(tie.row, done.entries);
    const auto entry = std::ranges::find_if(
        free_entries, [&](std::size_t one) { return row.factors.contains(one); });
    if (entry != free_entries.end()) {
      done.entries.push_back(solved_for(*entry, std::move(row)));
    } else {
      // As a term of the network it holds for each node's copies, and so for their mean.
      problem.network.terms.push_back(link_term(map_of(row), tie.source, tie.source.note));
    }
  }
  std::ranges::reverse(done.entries);
}

}  // namespace netprox
