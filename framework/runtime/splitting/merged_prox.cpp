#include "framework/runtime/splitting/merged_prox.hpp"

#include <cmath>
#include <utility>

#include "framework/linalg/saddle_factor.hpp"
#include "framework/runtime/policy/settings.hpp"
#include "framework/simd/vectors.hpp"
#include "framework/support/scratch.hpp"

namespace netprox {

MergedProx::MergedProx(const MergedSystem& system, const Units& units)
    : system_(system),
      units_(units),
      wide_steps_(system.wide.size()),
      values_(system.pattern.num_values),
      solution_(system.diagonal.size()),
      change_(system.diagonal.size()) {}

double MergedProx::work() const {
  return settings::solve_entry_work * static_cast<double>(system_.pattern.factor_entries) +
         settings::solve_pivot_work * static_cast<double>(system_.pattern.size());
}

double MergedProx::factor_work() const {
  return settings::factor_product_work * system_.pattern.factor_work +
         settings::solves_in_a_factorisation * work();
}

void MergedProx::factor(const double* weights) {
  std::vector<double> diagonal = system_.diagonal;
  step_right_ = system_.right;
  for (const MergedSystem::NarrowSlot& own : system_.narrow) {
    diagonal[own.pivot] += own.gain * own.gain * weights[own.slot];
    step_right_[own.pivot] -= own.gain * own.offset * weights[own.slot];
  }
  for (std::size_t k = 0; k < system_.wide.size(); ++k) {
    wide_steps_[k] = 1 / weights[system_.wide[k].slot];
    diagonal[system_.wide[k].pivot] = -wide_steps_[k];
  }
  if (diagonal == diagonal_) {
    return;
  }
  diagonal_ = std::move(diagonal);
  estimate_pivots();
  factor_saddle(system_.pattern, {diagonal_.data(), system_.entries.data()}, sizes_.data(),
                values_.data());
  must_refine_ = true;
}

/// A row's pivot is about S + the sum of a^2 / H over its unknowns. An unknown with no H of its own
/// gets the like from its rows, or failing that from its unit.
void MergedProx::estimate_pivots() {
  const SaddlePattern& pattern = system_.pattern;
  const auto is_row = [&](Index k) { return system_.entry_of_pivot[k] == MergedSystem::of_a_row; };
  const auto for_squares = [&](const auto& visit) {
    for (Index j = 0; j < pattern.size(); ++j) {
      for (Index k = pattern.column_start[j]; k < pattern.column_start[j + 1]; ++k) {
        const Index i = pattern.row_of_entry[k];
        visit(is_row(j) ? i : j, is_row(j) ? j : i, system_.entries[k] * system_.entries[k]);
      }
    }
  };
  sizes_ = diagonal_;
  for_squares([&](Index unknown, Index row, double square) {
    sizes_[row] -= diagonal_[unknown] > 0 ? square / diagonal_[unknown] : 0;
  });
  bool has_free_unknowns = false;
  for (Index k = 0; k < pattern.size(); ++k) {
    has_free_unknowns = has_free_unknowns || (diagonal_[k] == 0 && !is_row(k));
  }
  if (has_free_unknowns) {
    for_squares([&](Index unknown, Index row, double square) {
      sizes_[unknown] -= diagonal_[unknown] == 0 && sizes_[row] < 0 ? square / sizes_[row] : 0;
    });
    for (Index k = 0; k < pattern.size(); ++k) {
      if (const Index entry = system_.entry_of_pivot[k]; sizes_[k] == 0 && !is_row(k)) {
        sizes_[k] = units_.of_dual(entry) / units_.of_entries[entry];
      }
    }
    for_squares([&](Index unknown, Index row, double square) {
      sizes_[row] -= diagonal_[unknown] == 0 ? square / sizes_[unknown] : 0;
    });
  }
  root_sizes_.resize(sizes_.size());
  std::ranges::transform(sizes_, root_sizes_.begin(),
                         [](double size) { return std::sqrt(std::abs(size)); });
}

void MergedProx::add_solution_of_change() {
  solve_saddle(system_.pattern, values_.data(), change_.data());
  add_multiple(1, change_.data(), solution_.data(), system_.pattern.size());
}

double MergedProx::measure_residual() {
  const std::size_t size = system_.pattern.size();
  Scratch scratch;
  double* gross = scratch.take(size);
  saddle_residual(system_.pattern, {diagonal_.data(), system_.entries.data()}, right_.data(),
                  solution_.data(), change_.data(), gross);
  // An equation whose terms are all 0 is held to the typical one.
  double typical = 0;
  for (std::size_t k = 0; k < size; ++k) {
    typical += gross[k] / root_sizes_[k];
  }
  const double least = settings::least_scale * typical / static_cast<double>(size);
  double worst = 0;
  for (std::size_t k = 0; k < size; ++k) {
    const double terms = gross[k] + least * root_sizes_[k];
    if (!(std::abs(change_[k]) <= worst * terms)) {
      worst = std::abs(change_[k]) / terms;
    }
  }
  return std::isfinite(typical) ? worst : 1;
}

void MergedProx::refine() {
  residual_ = measure_residual();
  const double first = residual_;
  for (int pass = 0; pass < settings::most_refinements; ++pass) {
    add_solution_of_change();
    const double before = std::exchange(residual_, measure_residual());
    if (pass == 0) {
      must_refine_ = residual_ > std::max(settings::poor_contraction * first, settings::refined);
    }
    if (!(residual_ > settings::refined) || (pass > 0 && residual_ > 0.5 * before)) {
      break;
    }
  }
}

void MergedProx::prox(const double* scaled_reflection, bool exact, double* x) {
  std::swap(right_, solved_right_);
  right_ = step_right_;
  for (const MergedSystem::NarrowSlot& own : system_.narrow) {
    right_[own.pivot] += own.gain * scaled_reflection[own.slot];
  }
  for (std::size_t k = 0; k < system_.wide.size(); ++k) {
    right_[system_.wide[k].pivot] += wide_steps_[k] * scaled_reflection[system_.wide[k].slot];
  }
  if (exact || must_refine_) {
    refine();
  } else {
    std::ranges::transform(right_, solved_right_, change_.begin(), std::minus<>());
    add_solution_of_change();
  }
  for (const MergedSystem::NarrowSlot& own : system_.narrow) {
    x[own.entry] = own.gain * solution_[own.pivot] + own.offset;
  }
  for (std::size_t k = 0; k < system_.wide.size(); ++k) {
    const MergedSystem::WideSlot& own = system_.wide[k];
    x[own.entry] = wide_steps_[k] * (solution_[own.pivot] + scaled_reflection[own.slot]);
  }
  for (std::size_t k = 0; exact && k < system_.uncopied.size(); ++k) {
    const MergedSystem::Recipe& own = system_.uncopied[k];
    x[own.entry] = own.gain * solution_[own.pivot] + own.offset;
  }
}

void MergedProx::read_multipliers(std::size_t batch, Range range, std::size_t rows,
                                  double* out) const {
  const Index* pivots = system_.pivots_of_equalities[batch].data() + range.first * rows;
  std::transform(pivots, pivots + range.count * rows, out,
                 [&](Index pivot) { return solution_[pivot]; });
}

}  // namespace netprox
