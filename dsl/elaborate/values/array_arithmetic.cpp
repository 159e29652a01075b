#include <fmt/format.h>

#include <Eigen/Core>
#include <cmath>
#include <functional>
#include <numeric>

#include "dsl/elaborate/values/array.hpp"
#include "dsl/elaborate/values/fault.hpp"

namespace netprox::elaborate {
namespace {

using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

bool is_not_finite(double x) { return !std::isfinite(x); }

[[noreturn]] void refuse(const std::string& formula, double result, bool at_pole,
                         std::size_t member) {
  const char* what = at_pole ? "is infinite" : "overflows";
  fail(fmt::format("{} {}", formula, std::isnan(result) ? "is not a number (NaN)" : what), {},
       member);
}

template <typename Operation>
Numbers apply(const Numbers& a, const char* sign, const Numbers& b, const Operation& operation) {
  const std::size_t size = a.size() == 1 ? b.size() : a.size();
  const std::size_t a_step = a.size() == 1 ? 0 : 1;
  const std::size_t b_step = b.size() == 1 ? 0 : 1;
  return Numbers::make(size, joint_members(a, b), [&](std::size_t m, double* out) {
    for (std::size_t k = 0; k < size; ++k) {
      const double x = a.of(m)[k * a_step];
      const double y = b.of(m)[k * b_step];
      out[k] = operation(x, y);
      if (std::isfinite(out[k])) {
        continue;
      }
      if (*sign == '/' && y == 0) {
        fail(fmt::format("division by zero: {} / 0 is not a finite number", x), {}, m);
      }
      if (std::isnan(out[k]) || (std::isfinite(x) && std::isfinite(y))) {
        refuse(fmt::format("{} {} {}", x, sign, y), out[k], x == 0, m);
      }
    }
  });
}

Numbers apply(Binary operation, const Numbers& a, const Numbers& b) {
  switch (operation) {
    case Binary::add:
      return apply(a, "+", b, std::plus<>());
    case Binary::multiply:
      return apply(a, "*", b, std::multiplies<>());
    case Binary::divide:
      return apply(a, "/", b, std::divides<>());
    case Binary::power:
      return apply(a, "^", b, [](double x, double y) { return y == 2 ? x * x : std::pow(x, y); });
    case Binary::mod:
      return apply(a, "mod", b, remainder_of);
    case Binary::min:
      return apply(a, "min", b, [](double x, double y) { return std::min(x, y); });
    default:
      return apply(a, "max", b, [](double x, double y) { return std::max(x, y); });
  }
}

template <typename Operation>
Numbers apply(const char* name, const Numbers& a, const Operation& operation) {
  return Numbers::make(a.size(), a.members(), [&](std::size_t m, double* out) {
    for (std::size_t k = 0; k < a.size(); ++k) {
      const double x = a.of(m)[k];
      out[k] = operation(x);
      if (std::isnan(out[k]) || (std::isinf(out[k]) && std::isfinite(x))) {
        refuse(fmt::format("{}({})", name, x), out[k], x == 0, m);
      }
    }
  });
}

/// Whether 0 `operation` b is 0, for a scalar b.
bool keeps_zeros(Binary operation, const Array& b) {
  const auto spoils = [operation](double y) {
    return is_not_finite(y) || (operation == Binary::divide && y == 0) ||
           (operation == Binary::power && y <= 0);
  };
  const bool can_keep =
      operation == Binary::multiply || operation == Binary::divide || operation == Binary::power;
  return can_keep && b.extent().is_scalar() && !b.dense().find(spoils);
}

bool is_finite_for(const Array& a, std::size_t member) {
  const double* first = a.stored().of(member);
  return std::none_of(first, first + a.stored().size(), is_not_finite);
}

/// For a result made of sums and products of the entries of a and b.
Array checked(Array result, const char* what, const Array& a, const Array& b) {
  const Numbers& entries = result.stored();
  if (!entries.find(is_not_finite)) {
    return result;
  }
  for (std::size_t m = 0; m < std::max<std::size_t>(result.members(), 1); ++m) {
    if (std::any_of(entries.of(m), entries.of(m) + entries.size(),
                    [](double x) { return std::isnan(x); })) {
      refuse(what, std::nan(""), false, m);
    }
    if (!is_finite_for(result, m) && is_finite_for(a, m) && is_finite_for(b, m)) {
      refuse(what, 0, false, m);
    }
  }
  return result;
}

Numbers dense_product(const Numbers& a, const Numbers& b, Extent extent, std::size_t inner) {
  return Numbers::make(extent.size(), joint_members(a, b), [&](std::size_t m, double* out) {
    if (extent.cols == 1) {
      // Eigen's inner products round differently as a member's address changes; ranks must agree.
      for (std::size_t r = 0; r < extent.rows; ++r) {
        out[r] = std::inner_product(b.of(m), b.of(m) + inner, a.of(m) + r * inner, 0.0);
      }
      return;
    }
    Eigen::Map<RowMajor>(out, extent.rows, extent.cols).noalias() =
        Eigen::Map<const RowMajor>(a.of(m), extent.rows, inner) *
        Eigen::Map<const RowMajor>(b.of(m), inner, extent.cols);
  });
}

}  // namespace

Array entrywise(Binary operation, const Array& a, const Array& b) {
  const Extent extent = spread(a.extent(), b.extent());
  if (a.is_sparse() && keeps_zeros(operation, b)) {
    return a.with_stored(apply(operation, a.stored(), b.dense()));
  }
  if (b.is_sparse() && operation == Binary::multiply && keeps_zeros(operation, a)) {
    return b.with_stored(apply(operation, a.dense(), b.stored()));
  }
  if (a.is_sparse() && b.is_sparse() && operation == Binary::add && a.extent() == b.extent()) {
    return checked({extent, sum({a.sparse(), b.sparse()})}, "this sum", a, b);
  }
  if (a.is_sparse() && b.is_sparse() && operation == Binary::multiply && a.extent() == b.extent() &&
      !b.stored().find(is_not_finite)) {
    return a.with_stored(apply(operation, a.stored(), b.sparse().at_pattern_of(a.sparse())));
  }
  return {extent, apply(operation, a.dense(), b.dense())};
}

Array entrywise(Unary operation, const Array& a) {
  switch (operation) {
    case Unary::negate:
      return a.with_stored(apply("-", a.stored(), [](double x) { return 0 - x; }));
    case Unary::sqrt:
      return a.with_stored(apply("sqrt", a.stored(), [](double x) { return std::sqrt(x); }));
    case Unary::abs:
      return a.with_stored(apply("abs", a.stored(), [](double x) { return std::abs(x); }));
    case Unary::floor:
      return a.with_stored(apply("floor", a.stored(), [](double x) { return std::floor(x); }));
    case Unary::ceil:
      return a.with_stored(apply("ceil", a.stored(), [](double x) { return std::ceil(x); }));
    case Unary::round:
      return a.with_stored(apply("round", a.stored(), [](double x) { return std::round(x); }));
    case Unary::exp:
      return {a.extent(), apply("exp", a.dense(), [](double x) { return std::exp(x); })};
    default:
      return {a.extent(), apply("log", a.dense(), [](double x) { return std::log(x); })};
  }
}

Array product(const Array& a, const Array& b) {
  if (a.extent().is_scalar() || b.extent().is_scalar()) {
    return entrywise(Binary::multiply, a, b);
  }
  const Extent extent = product_extent(a.extent(), b.extent());
  const auto unchecked = [&]() -> Array {
    if (b.is_sparse()) {
      return {extent, product(a.sparse(), b.sparse())};
    }
    if (a.is_sparse()) {
      return {extent, a.sparse().times_dense(b.stored(), extent.cols)};
    }
    return {extent, dense_product(a.stored(), b.stored(), extent, a.extent().cols)};
  };
  return checked(unchecked(), "this product", a, b);
}

Array sum_of_entries(const Array& a) {
  const Numbers& entries = a.stored();
  const Numbers sums = Numbers::each(a.members(), [&](std::size_t m) {
    return std::accumulate(entries.of(m), entries.of(m) + entries.size(), 0.0);
  });
  return checked(Array(sums), "this sum", a, a);
}

void require_finite(const Numbers& numbers, const char* what) {
  if (const auto found = numbers.find(is_not_finite)) {
    fail(fmt::format("{} must be finite, but is infinite or overflows", what), {}, found->member);
  }
}

}  // namespace netprox::elaborate
