#include "framework/scaling/log_system.hpp"

#include <array>
#include <cmath>

#include "framework/compile/quadratic_part.hpp"
#include "framework/model/affine.hpp"
#include "framework/scaling/settings.hpp"
#include "framework/simd/vectors.hpp"

namespace netprox {
namespace {

double log_size(double number) { return std::abs(number) == 1 ? 0 : std::log(std::abs(number)); }

bool is_odd(double constant, double least) {
  return constant < least || constant > 1 / settings::least_constant;
}

/// The largest finite number that a row is compared with: its offset, or a bound or radius.
double constant_of(const Affine& map, const Term* term, std::size_t member, std::size_t row) {
  double largest = std::abs(map.offset.of(member)[row]);
  if (term != nullptr && term->function->is_set()) {
    for (const Constants& argument : term->arguments) {
      if (argument.size() == 1 || argument.size() == map.rows()) {
        const double size = std::abs(argument.of(member)[argument.size() == 1 ? 0 : row]);
        largest = std::isfinite(size) ? std::max(largest, size) : largest;
      }
    }
  }
  return largest;
}

/// Without the coefficients that, at some member, are next to nothing both in their row and in
/// their column. They are what rounding has left of a 0, and their logarithms would
/// outweigh all else. None where there are no such.
///
/// A row of one or two coefficients says nothing of how large a column's are in wider rows. Else
/// a penalty's 1 would turn a whole column beside timestamps into dust, and leave it with no unit.
/// Likewise a lifted entry has only its row to take a unit from, and so outweighs nothing there.
std::optional<Affine> without_dust(const Affine& map, const Form& form) {
  const std::size_t count = form.count;
  std::vector<bool> is_dust(map.columns.size());
  std::vector<std::array<double, 2>> in_column(form.entries());  // of all rows, and of wide ones
  for (std::size_t m = 0; m < (map.coefficients.is_shared() ? 1 : count); ++m) {
    const double* a = map.coefficients.of(m);
    std::ranges::fill(in_column, std::array{0.0, 0.0});
    for (std::size_t r = 0; r < map.rows(); ++r) {
      const bool is_wide = row_columns(map, r).size() > 2;
      for (Index k = map.row_start[r]; k < map.row_start[r + 1]; ++k) {
        auto& [in_any, in_wide] = in_column[map.columns[k]];
        in_any = std::max(in_any, std::abs(a[k]));
        in_wide = std::max(in_wide, is_wide ? std::abs(a[k]) : 0);
      }
    }
    for (std::size_t r = 0; r < map.rows(); ++r) {
      const std::size_t kind = row_columns(map, r).size() > 2 ? 1 : 0;
      double in_row = 0;
      for (Index k = map.row_start[r]; k < map.row_start[r + 1]; ++k) {
        in_row = std::max(in_row, map.columns[k] < form.size ? std::abs(a[k]) : 0);
      }
      for (Index k = map.row_start[r]; k < map.row_start[r + 1]; ++k) {
        if (std::abs(a[k]) <= settings::dust * std::min(in_row, in_column[map.columns[k]][kind])) {
          is_dust[k] = true;
        }
      }
    }
  }
  if (std::ranges::find(is_dust, true) == is_dust.end()) {
    return std::nullopt;
  }
  return keep_coefficients(map, count, [&](Index k) { return !is_dust[k]; });
}

/// Calls visit(member, its unknowns, how many members it stands for). Where members are pooled and
/// `alike`, one stands for all; where they are pooled and many, a sample does.
template <typename Rows, typename Visit>
void for_members(const Rows& rows, bool alike, const Visit& visit) {
  const std::size_t most = alike ? 1 : rows.sample;
  const std::size_t taken = rows.pooled ? std::min(most, rows.count) : rows.count;
  for (std::size_t k = 0; k < taken; ++k) {
    const std::size_t m = k * rows.count / taken;
    visit(m, rows.unknowns.data() + (rows.pooled ? 0 : m * rows.entries),
          static_cast<double>(rows.count) / static_cast<double>(taken));
  }
}

double weight_of_row(Index width) { return 1 / (static_cast<double>(width - 1) * (width - 1)); }

/// Calls visit(unknown, value - the row's mean value, the row's weight) for each coefficient of
/// each row that has several and at least `least_weight`, where value(position among the
/// coefficients, unknown) is given.
template <typename Value, typename Visit>
void for_deviations(const Affine& map, const Index* unknowns, double least_weight,
                    const Value& value, const Visit& visit) {
  Scratch scratch;
  std::size_t widest = 0;
  for (std::size_t r = 0; r < map.rows(); ++r) {
    widest = std::max(widest, row_columns(map, r).size());
  }
  double* values = scratch.take(widest);
  for (std::size_t r = 0; r < map.rows(); ++r) {
    const Index first = map.row_start[r];
    const Index width = map.row_start[r + 1] - first;
    if (width < 2 || weight_of_row(width) < least_weight) {
      continue;
    }
    double sum = 0;
    for (Index k = 0; k < width; ++k) {
      sum += values[k] = value(first + k, unknowns[map.columns[first + k]]);
    }
    const double mean = sum / width;
    const double weight = weight_of_row(width);
    for (Index k = 0; k < width; ++k) {
      visit(unknowns[map.columns[first + k]], values[k] - mean, weight);
    }
  }
}

/// The same for the values t of the unknowns, added into `product`. Every sweep runs this.
void add_deviations(const Affine& map, const Index* unknowns, double members, const double* t,
                    double* product) {
  Index known_width = 0;
  double share = 0;
  double weight = 0;
  for (std::size_t r = 0; r < map.rows(); ++r) {
    const auto columns = row_columns(map, r);
    if (columns.size() < 2) {
      continue;
    }
    if (columns.size() != known_width) {
      known_width = static_cast<Index>(columns.size());
      share = 1.0 / known_width;
      weight = members * weight_of_row(known_width);
    }
    double sum = 0;
    for (const Index column : columns) {
      sum += t[unknowns[column]];
    }
    for (const Index column : columns) {
      product[unknowns[column]] += weight * (t[unknowns[column]] - share * sum);
    }
  }
}

}  // namespace

void LogSystem::add(const Form& form, Reach reach, const Numbering& numbering, bool pooled) {
  Rows& rows = rows_.emplace_back(Rows{form.count, form.entries(), pooled, {}});
  const std::size_t numbered = pooled ? std::min<std::size_t>(form.count, 1) : form.count;
  rows.unknowns.resize(numbered * rows.entries);
  for (std::size_t m = 0; m < numbered; ++m) {
    numbering(m, rows.unknowns.data() + m * rows.entries);
  }
  rows.sample = std::clamp(settings::pooled_coefficients /
                               (1 + form.couplings.columns.size() + form.lifted.columns.size()),
                           settings::fewest_pooled_members, settings::pooled_members);
  const auto add_map = [&](const Affine& map, const Term* term) {
    // Both ranks of a cut edge must keep the same pattern, whatever else is in their batches.
    const bool cleans = reach == Reach::local;
    std::optional<Affine> clean = cleans ? without_dust(map, form) : std::nullopt;
    rows.maps.push_back(clean ? &made_maps_.emplace_back(std::move(*clean)) : &map);
    add_constants(rows, *rows.maps.back(), term);
  };
  form.lifted.rows() == 0
      ? add_map(form.couplings, nullptr)
      : add_map(made_maps_.emplace_back(with_lifted_as_equalities(form).couplings), nullptr);
  if (form.function) {
    const std::optional<Affine> equalities = equality_rows(*form.function, form.count);
    equalities ? add_map(made_maps_.emplace_back(*equalities), nullptr)
               : add_map(form.function->map, &*form.function);
  }
  add_minima(rows, form);
  for (const Affine* map : rows.maps) {
    add_coefficients(rows, *map);
    work_ += static_cast<double>(map->columns.size() * (pooled ? 1 : rows.count));
  }
}

void LogSystem::add_coefficients(const Rows& rows, const Affine& map) {
  for_members(rows, map.coefficients.is_shared(),
              [&](std::size_t m, const Index* unknowns, double members) {
                for_deviations(
                    map, unknowns, 0,
                    [&](Index k, Index) { return log_size(map.coefficients.of(m)[k]); },
                    [&](Index unknown, double deviation, double weight) {
                      right_[unknown] -= weight * members * deviation;
                      diagonal_[unknown] += weight * members;
                    });
              });
}

void LogSystem::anchor(const Anchor& own) {
  const auto [unknown, weight, target] = own;
  anchor_[unknown] += weight;
  diagonal_[unknown] += weight;
  right_[unknown] += weight * target;
}

void LogSystem::add_constant(const Anchor& own, bool is_odd) {
  is_odd ? odd_anchors_.push_back(own) : anchor(own);
  has_ordinary_constants_ = has_ordinary_constants_ || !is_odd;
}

void LogSystem::add_constants(const Rows& rows, const Affine& map, const Term* term) {
  const bool is_cost = term != nullptr && !term->function->is_set();
  const bool alike =
      map.coefficients.is_shared() && map.offset.is_shared() &&
      (term == nullptr || std::ranges::all_of(term->arguments, &Constants::is_shared));
  for_members(rows, alike, [&](std::size_t m, const Index* unknowns, double members) {
    double least = settings::least_constant;
    for (std::size_t r = 0; r < map.rows(); ++r) {
      const double constant = constant_of(map, term, m, r);
      least = std::max(
          least, constant < 1 / settings::least_constant ? settings::least_constant * constant : 0);
    }
    for (std::size_t r = 0; r < map.rows(); ++r) {
      const double constant = constant_of(map, term, m, r);
      if (constant == 0 && !is_cost) {
        continue;
      }
      // A radius is one constant for all the rows.
      const bool is_radius =
          term != nullptr && !term->function->is_separable() && map.offset.of(m)[r] == 0;
      const double share =
          members / static_cast<double>(row_columns(map, r).size() * (is_radius ? map.rows() : 1));
      for (Index k = map.row_start[r]; k < map.row_start[r + 1]; ++k) {
        const Anchor own{
            unknowns[map.columns[k]],
            share * (constant > 0 ? settings::constant_weight : settings::guess_weight),
            log_size((constant > 0 ? constant : 1) / map.coefficients.of(m)[k])};
        constant > 0 ? add_constant(own, is_odd(constant, least)) : anchor(own);
      }
    }
  });
}

void LogSystem::add_odd_constants() {
  for (const Anchor& own : odd_anchors_) {
    anchor(own);
  }
}

/// c x^2 / 2 + s x is the square of a row with the constant s / c.
void LogSystem::add_minima(const Rows& rows, const Form& form) {
  if (!form.has_diagonal) {
    return;
  }
  for_members(rows, form.curvature.is_shared() && form.slope.is_shared(),
              [&](std::size_t m, const Index* unknowns, double members) {
                for (std::size_t k = 0; k < form.size; ++k) {
                  if (const double minimum = form.slope.of(m)[k] / form.curvature.of(m)[k];
                      std::isnormal(minimum)) {
                    add_constant(
                        {unknowns[k], settings::constant_weight * members, log_size(minimum)},
                        is_odd(std::abs(minimum), settings::least_constant));
                  }
                }
              });
}

void LogSystem::multiply(const std::vector<double>& t, std::vector<double>& product) const {
  std::ranges::fill(product, 0.0);
  for (const Rows& rows : rows_) {
    for_members(rows, true, [&](std::size_t, const Index* unknowns, double members) {
      for (const Affine* map : rows.maps) {
        add_deviations(*map, unknowns, members, t.data(), product.data());
      }
    });
  }
}

bool LogSystem::solve(std::vector<double>& t, std::size_t sweeps, double tolerance,
                      const Sharing& sharing) {
  const std::size_t size = t.size();
  std::vector<double> right = std::move(right_), anchors = std::move(anchor_),
                      diagonal = std::move(diagonal_);
  for (std::vector<double>* sums : {&right, &anchors, &diagonal}) {
    sharing.complete(*sums);
  }
  std::vector<double> product(size);
  const auto apply = [&](const std::vector<double>& vector) {
    multiply(vector, product);
    sharing.complete(product);
    for (std::size_t k = 0; k < size; ++k) {
      product[k] += anchors[k] * vector[k];
    }
  };
  std::ranges::fill(product, 1.0);
  const double sum_of_right = sharing.dot(right, product);
  const double weight = sharing.dot(anchors, product);
  const double enough = tolerance * tolerance * sharing.dot(diagonal, product);
  // The common factor is what the sweeps are slowest to find, and it has a closed form.
  const auto find_common_factor = [&] {
    if (weight > 0) {
      const double shift = (sum_of_right - sharing.dot(anchors, t)) / weight;
      std::ranges::transform(t, t.begin(), [shift](double log) { return log + shift; });
    }
  };
  find_common_factor();
  apply(t);
  std::vector<double> residual = std::move(right);
  add_multiple(-1, product.data(), residual.data(), size);
  std::vector<double>& scaled = product;  // each is spent before the other is needed
  std::vector<double> direction(size);
  double before = INFINITY;
  for (; sweeps > 0; --sweeps) {
    for (std::size_t k = 0; k < size; ++k) {
      scaled[k] = diagonal[k] > 0 ? residual[k] / diagonal[k] : 0;
    }
    const double square = sharing.dot(residual, scaled);
    if (!(square > enough)) {
      break;
    }
    for (std::size_t k = 0; k < size; ++k) {
      direction[k] = scaled[k] + square / before * direction[k];
    }
    apply(direction);
    const double length = square / sharing.dot(direction, product);
    add_multiple(length, direction.data(), t.data(), size);
    add_multiple(-length, product.data(), residual.data(), size);
    before = square;
  }
  find_common_factor();
  return std::isfinite(before);
}

std::array<double, 2> LogSystem::imbalance(const std::vector<double>& t,
                                           double least_weight) const {
  std::array<double, 2> sums{};
  for (const Rows& rows : rows_) {
    for (const Affine* own : rows.maps) {
      const Affine& map = *own;
      for_members(rows, map.coefficients.is_shared(),
                  [&](std::size_t m, const Index* unknowns, double members) {
                    for_deviations(
                        map, unknowns, least_weight,
                        [&](Index k, Index unknown) {
                          return log_size(map.coefficients.of(m)[k]) + t[unknown];
                        },
                        [&](Index, double deviation, double) {
                          sums[0] += members * deviation * deviation;
                          sums[1] += members;
                        });
                  });
    }
  }
  return sums;
}

}  // namespace netprox
