// Whether a function has the traits, equalities and quadratic that it claims.
#include <fmt/format.h>

#include <map>

#include "framework/verify/arithmetic.hpp"
#include "framework/verify/properties.hpp"

namespace netprox::verification {
namespace {

/// A random point may miss the domain; the prox's output never does.
std::vector<Numbers> points_in_and_out(const Trial& trial) {
  const Numbers v = trial.point();
  return {v, trial.test_case.prox(v, trial.step())};
}

/// The rows that have entries, by their number.
std::map<std::size_t, Numbers> rows_of(const std::vector<MatrixEntry>& entries, std::size_t size) {
  std::map<std::size_t, Numbers> rows;
  for (const MatrixEntry& entry : entries) {
    rows.try_emplace(entry.row, size).first->second[entry.column] += entry.value;
  }
  return rows;
}

/// x less its components along orthonormal vectors; the second pass removes the first's rounding.
Numbers orthogonal_part(Numbers x, const std::vector<Numbers>& basis) {
  for (int pass = 0; pass < 2; ++pass) {
    for (const Numbers& unit : basis) {
      x = moved(x, -dot(x, unit), unit);
    }
  }
  return x;
}

}  // namespace

void try_set(const Trial& trial) {
  for (const Numbers& x : points_in_and_out(trial)) {
    if (const double value = trial.test_case.value(x); value != 0 && std::isfinite(value)) {
      throw Fault(fmt::format("value({}) = {}, but a set's is 0 or inf", show(x), show({value})));
    }
  }
}

/// Swapping one entry between two points swaps it between their proxes, and keeps the total value.
void try_separable(const Trial& trial) {
  const TestCase& test_case = trial.test_case;
  const std::size_t j = trial.rng.below(test_case.size());
  const Numbers step = trial.step();
  const Numbers v = trial.point();
  Numbers w = trial.point();
  Numbers x = test_case.prox(v, step);
  Numbers y = test_case.prox(w, step);
  w[j] = v[j];
  if (const Numbers z = test_case.prox(w, step); !is_near(x[j], z[j], length(v) + length(w))) {
    throw Fault(
        fmt::format("at step = {}, prox({}) = {} and prox({}) = {}\n"
                    "so entry {} of the result depends on other entries of v",
                    show(step), show(v), show(x), show(w), show(z), j + 1));
  }
  const std::string pair = show(x) + " and " + show(y);
  const double before = test_case.value(x) + test_case.value(y);
  const double scale = 1 + std::abs(test_case.value(x));
  std::swap(x[j], y[j]);
  if (const double after = test_case.value(x) + test_case.value(y);
      !is_near(before, after, scale)) {
    throw Fault(
        fmt::format("the values at {} add up to {:.10g}, but to {:.10g} with entry {} swapped",
                    pair, before, after, j + 1));
  }
}

/// The compiler may turn x onto an axis, in a space of another size.
void try_rotation(const Trial& trial) {
  const TestCase& test_case = trial.test_case;
  for (const std::size_t size : {test_case.size(), std::size_t{1}, test_case.size() + 1}) {
    TestCase turned = test_case;
    turned.parts = {size};
    if (const auto refusal = turned.check()) {
      throw Fault(
          fmt::format("it must then take any size, but refuses {}: {}", size, refusal->message));
    }
    // Shrunk, so that the point is not just where a ball's value jumps.
    const Numbers x = moved(Numbers(test_case.size()), 0.99, trial.point());
    Numbers axis(size);
    axis.front() = length(x);
    if (!is_near(test_case.value(x), turned.value(axis), 1e-4)) {
      throw Fault(fmt::format("value({}) = {:.10g}, but value({}) = {:.10g} at the same norm",
                              show(x), test_case.value(x), show(axis), turned.value(axis)));
    }
    const Numbers step = trial.step();
    const Numbers image = test_case.prox(x, step);
    const Numbers turned_image = turned.prox(axis, step);
    if (!is_near(length(image), length(turned_image), length(x))) {
      throw Fault(fmt::format("at step = {}, prox({}) = {} and prox({}) = {} differ in norm",
                              show(step), show(x), show(image), show(axis), show(turned_image)));
    }
  }
}

void try_equalities(const Trial& trial) {
  std::vector<Numbers> basis;
  for (const auto& [number, row] : rows_of(trial.test_case.equalities(), trial.test_case.size())) {
    const Numbers rest = orthogonal_part(row, basis);
    if (length(rest) > 1e-12 * length(row)) {
      basis.push_back(moved(Numbers(rest.size()), 1 / length(rest), rest));
    }
  }
  const Numbers v = trial.point();
  const Numbers x = trial.test_case.prox(v, trial.step());
  if (const Numbers nearest = orthogonal_part(v, basis); !is_near(x, nearest, length(v))) {
    throw Fault(fmt::format("prox({}) = {}, but the nearest point with E x = 0 is {}", show(v),
                            show(x), show(nearest)));
  }
}

void try_quadratic(const Trial& trial) {
  const Numbers x = trial.point();
  const auto rows = rows_of(trial.test_case.quadratic(), x.size());
  double form = 0;
  double scale = 0;
  for (const auto& [i, row] : rows) {
    for (std::size_t j = 0; j < row.size(); ++j) {
      const double mirror = rows.contains(j) ? rows.at(j)[i] : 0;
      if (!is_near(row[j], mirror, length(row))) {
        throw Fault(
            fmt::format("P is not symmetric: from 0, P({0}, {1}) = {2} and P({1}, {0}) = {3}", i, j,
                        row[j], mirror));
      }
      form += x[i] * row[j] * x[j];
      scale += std::abs(x[i] * row[j] * x[j]);
    }
  }
  if (const double value = trial.test_case.value(x); !is_near(form, value, scale)) {
    throw Fault(fmt::format("value({}) = {:.10g}, but x' P x = {:.10g}", show(x), value, form));
  }
}

}  // namespace netprox::verification
