#include "framework/runtime/splitting/merged_prox.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "framework/linalg/saddle_factor.hpp"
#include "framework/runtime/policy/settings.hpp"
#include "framework/simd/vectors.hpp"

namespace netprox {

MergedProx::MergedProx(const MergedSystem& system, const Units& units, Workers& workers)
    : system_(system),
      pattern_(system.pattern),
      units_(units),
      workers_(workers),
      values_(pattern_.num_values) {
  for (const MergedSystem::Terminals& own : system.terminals) {
    wide_steps_.emplace_back(own.wide.size());
  }
  for (std::vector<double>* numbers :
       {&diagonal_, &pivots_, &root_sizes_, &step_right_, &right_, &solved_right_, &solution_}) {
    numbers->resize(pattern_.size() + 1);
  }
  for (std::vector<double>* numbers : {&sizes_, &change_, &gross_}) {
    numbers->resize(pattern_.size_with_copies());
  }
}

double MergedProx::work() const {
  return settings::solve_entry_work * static_cast<double>(pattern_.factor_entries) +
         settings::solve_pivot_work * static_cast<double>(pattern_.size());
}

double MergedProx::factor_work() const {
  return settings::factor_product_work * pattern_.factor_work +
         settings::solves_in_a_factorisation * work();
}

/// Calls visit(domain, its number), for the top too.
template <typename Visit>
void MergedProx::for_domains(const Visit& visit) {
  workers_.run_each(pattern_.domains.size(), [&](std::size_t d) { visit(pattern_.domains[d], d); });
}

bool MergedProx::take_steps(std::size_t domain, const double* weights) {
  const Index first = pattern_.domains[domain].first;
  const Index size = pattern_.domains[domain].end - first;
  const MergedSystem::Terminals& terminals = system_.terminals[domain];
  std::copy_n(&diagonal_[first], size, &gross_[first]);
  std::copy_n(&system_.diagonal[first], size, &diagonal_[first]);
  std::copy_n(&system_.right[first], size, &step_right_[first]);
  for (const MergedSystem::NarrowSlot& own : terminals.narrow) {
    diagonal_[own.pivot] += own.gain * own.gain * weights[own.slot];
    step_right_[own.pivot] -= own.gain * own.offset * weights[own.slot];
  }
  for (std::size_t k = 0; k < terminals.wide.size(); ++k) {
    wide_steps_[domain][k] = 1 / weights[terminals.wide[k].slot];
    diagonal_[terminals.wide[k].pivot] = -wide_steps_[domain][k];
  }
  return !std::equal(&diagonal_[first], &diagonal_[first] + size, &gross_[first]);
}

void MergedProx::factor(const double* weights) {
  std::vector<int> has_changed(pattern_.domains.size());
  for_domains(
      [&](const Domain&, std::size_t d) { has_changed[d] = take_steps(d, weights) ? 1 : 0; });
  if (std::exchange(is_factored_, true) && std::ranges::count(has_changed, 1) == 0) {
    return;
  }
  factor_with_steps();
}

void MergedProx::factor_with_steps() {
  estimate_pivots();
  const auto factor_domain = [&](const Domain& domain) {
    for (Index k = domain.first; k < domain.end; ++k) {
      root_sizes_[k] = std::sqrt(std::abs(sizes_[k]));
      sizes_[k] *= regularisation_;
    }
    factor_saddle(pattern_, domain, {diagonal_.data(), system_.entries.data()}, sizes_.data(),
                  pivots_.data(), values_.data());
  };
  workers_.run_each(pattern_.domains.size() - 1,
                    [&](std::size_t d) { factor_domain(pattern_.domains[d]); });
  factor_domain(pattern_.top());
  must_refine_ = true;
}

/// For each coefficient a of C, visit(its unknown, its row, a^2) gives one of those two pivots and
/// what to add to its size. A visit may read only the sizes of the other kind.
template <typename Visit>
void MergedProx::add_to_sizes(const Visit& visit) {
  for_domains([&](const Domain& domain, std::size_t) {
    for (Index j = domain.first; j < domain.end; ++j) {
      const bool is_row = system_.entry_of_pivot[j] == MergedSystem::of_a_row;
      for (Index k = pattern_.column_start[j]; k < pattern_.column_start[j + 1]; ++k) {
        const Index i = pattern_.row_of_entry[k];
        const auto [pivot, more] =
            visit(is_row ? i : j, is_row ? j : i, system_.entries[k] * system_.entries[k]);
        sizes_[domain.target(pivot)] += more;
      }
    }
  });
  add_copies_to_top(pattern_, sizes_.data());
}

/// A row's pivot is about S + the sum of a^2 / H over its unknowns. An unknown with no H of its own
/// gets the like from its rows, or failing that from its unit.
void MergedProx::estimate_pivots() {
  std::vector<std::vector<Index>> free_unknowns(pattern_.domains.size());
  for_domains([&](const Domain& domain, std::size_t d) {
    for (Index k = domain.first; k < domain.end; ++k) {
      sizes_[k] = diagonal_[k];
      if (diagonal_[k] == 0 && system_.entry_of_pivot[k] != MergedSystem::of_a_row) {
        free_unknowns[d].push_back(k);
      }
    }
  });
  add_to_sizes([&](Index unknown, Index row, double square) {
    return std::pair(row, diagonal_[unknown] > 0 ? -square / diagonal_[unknown] : 0);
  });
  if (std::ranges::all_of(free_unknowns, &std::vector<Index>::empty)) {
    return;
  }
  add_to_sizes([&](Index unknown, Index row, double square) {
    return std::pair(unknown,
                     diagonal_[unknown] == 0 && sizes_[row] < 0 ? -square / sizes_[row] : 0);
  });
  for_domains([&](const Domain&, std::size_t d) {
    for (const Index k : free_unknowns[d]) {
      if (const Index entry = system_.entry_of_pivot[k]; sizes_[k] == 0) {
        sizes_[k] = units_.of_dual(entry) / units_.of_entries[entry];
      }
    }
  });
  add_to_sizes([&](Index unknown, Index row, double square) {
    return std::pair(row, diagonal_[unknown] == 0 ? -square / sizes_[unknown] : 0);
  });
}

/// Calls before(a domain's number) ahead of its part, and after(...) once it has its solution, so
/// that its numbers are in the cache for all three.
template <typename Before, typename After>
void MergedProx::add_solution_of_change(const Before& before, const After& after) {
  const Domain& top = pattern_.top();
  for_domains([&](const Domain& domain, std::size_t d) {
    before(d);
    if (&domain != &top) {
      solve_forwards(pattern_, domain, values_.data(), change_.data());
    }
  });
  add_copies_to_top(pattern_, change_.data());
  solve_saddle(pattern_, values_.data(), change_.data());
  for_domains([&](const Domain& domain, std::size_t d) {
    if (&domain != &top) {
      solve_backwards(pattern_, domain, values_.data(), change_.data());
    }
    add_multiple(1, &change_[domain.first], &solution_[domain.first], domain.end - domain.first);
    after(d);
  });
}

double MergedProx::measure_residual() {
  std::vector<double> parts(pattern_.domains.size());
  const auto gross_of = [&](const Domain& domain) {
    double sum = 0;
    for (Index k = domain.first; k < domain.end; ++k) {
      sum += gross_[k] / root_sizes_[k];
    }
    return sum;
  };
  for_domains([&](const Domain& domain, std::size_t d) {
    saddle_residual(pattern_, domain, {diagonal_.data(), system_.entries.data()}, right_.data(),
                    solution_.data(), change_.data(), gross_.data());
    parts[d] = &domain == &pattern_.top() ? 0 : gross_of(domain);
  });
  add_copies_to_top(pattern_, change_.data());
  add_copies_to_top(pattern_, gross_.data());
  // An equation whose terms are all 0 is held to the typical one.
  const double typical = std::accumulate(parts.begin(), parts.end(), gross_of(pattern_.top()));
  const double least = settings::least_scale * typical / static_cast<double>(pattern_.size());
  for_domains([&](const Domain& domain, std::size_t d) {
    double worst = 0;
    for (Index k = domain.first; k < domain.end; ++k) {
      const double terms = gross_[k] + least * root_sizes_[k];
      if (!(std::abs(change_[k]) <= worst * terms)) {
        worst = std::abs(change_[k]) / terms;
      }
    }
    parts[d] = worst;
  });
  return std::isfinite(typical) ? std::ranges::max(parts) : 1;
}

void MergedProx::refine() {
  const auto nothing = [](std::size_t) {};
  residual_ = measure_residual();
  const double first = residual_;
  for (int pass = 0; pass < settings::most_refinements; ++pass) {
    add_solution_of_change(nothing, nothing);
    const double before = std::exchange(residual_, measure_residual());
    if (pass == 0) {
      must_refine_ = residual_ > std::max(settings::poor_contraction * first, settings::refined);
    }
    if (!(residual_ > settings::refined) || (pass > 0 && residual_ > 0.5 * before)) {
      break;
    }
  }
}

/// Also leaves its change since the last solve.
void MergedProx::gather_right(std::size_t domain, const double* scaled_reflection) {
  const Index first = pattern_.domains[domain].first;
  const Index size = pattern_.domains[domain].end - first;
  const MergedSystem::Terminals& terminals = system_.terminals[domain];
  std::copy_n(&step_right_[first], size, &right_[first]);
  for (const MergedSystem::NarrowSlot& own : terminals.narrow) {
    right_[own.pivot] += own.gain * scaled_reflection[own.slot];
  }
  for (std::size_t k = 0; k < terminals.wide.size(); ++k) {
    const MergedSystem::WideSlot& own = terminals.wide[k];
    right_[own.pivot] += wide_steps_[domain][k] * scaled_reflection[own.slot];
  }
  std::transform(&right_[first], &right_[first] + size, &solved_right_[first], &change_[first],
                 std::minus<>());
}

void MergedProx::scatter_solution(std::size_t domain, const double* scaled_reflection, bool exact,
                                  double* x) {
  const MergedSystem::Terminals& terminals = system_.terminals[domain];
  for (const MergedSystem::NarrowSlot& own : terminals.narrow) {
    x[own.entry] = own.gain * solution_[own.pivot] + own.offset;
  }
  for (std::size_t k = 0; k < terminals.wide.size(); ++k) {
    const MergedSystem::WideSlot& own = terminals.wide[k];
    x[own.entry] = wide_steps_[domain][k] * (solution_[own.pivot] + scaled_reflection[own.slot]);
  }
  for (std::size_t k = 0; exact && k < terminals.uncopied.size(); ++k) {
    const MergedSystem::Recipe& own = terminals.uncopied[k];
    x[own.entry] = own.gain * solution_[own.pivot] + own.offset;
  }
}

void MergedProx::prox(const double* scaled_reflection, bool exact, double* x) {
  std::swap(right_, solved_right_);
  const auto gather = [&](std::size_t d) { gather_right(d, scaled_reflection); };
  const auto scatter = [&](std::size_t d) { scatter_solution(d, scaled_reflection, exact, x); };
  if (!exact && !must_refine_) {
    add_solution_of_change(gather, scatter);
    return;
  }
  workers_.run_each(pattern_.domains.size(), gather);
  refine();
  // The pivots that stand in for zeros have then cost the factor too many digits. As in
  // interior-point codes, they are made larger. What has been added up so far is spoilt too.
  while (!(residual_ <= settings::failed_refinement) &&
         regularisation_ < settings::most_regularisation) {
    regularisation_ *= settings::regularisation_growth;
    factor_with_steps();
    std::ranges::fill(solution_, 0.0);
    refine();
  }
  workers_.run_each(pattern_.domains.size(), scatter);
}

void MergedProx::read_multipliers(std::size_t batch, Range range, std::size_t rows,
                                  double* out) const {
  const Index* pivots = system_.pivots_of_equalities[batch].data() + range.first * rows;
  std::transform(pivots, pivots + range.count * rows, out,
                 [&](Index pivot) { return solution_[pivot]; });
}

}  // namespace netprox
