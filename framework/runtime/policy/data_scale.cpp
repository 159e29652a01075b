#include "framework/runtime/policy/data_scale.hpp"

#include <cmath>

#include "framework/model/greatest.hpp"

namespace netprox {
namespace {

/// The greatest of each kind of constant; a factor counts with its inverse too.
struct Extremes {
  double quotient = 0;
  double constant = 1;
  double weight = 1;
  double coefficient = 1;

  void add(const Term& term, std::size_t member) {
    for (const Constants& argument : term.arguments) {
      std::for_each_n(argument.of(member), argument.size(), [&](double value) {
        constant = std::isfinite(value) ? std::max(constant, std::abs(value)) : constant;
      });
    }
    add_factor(*term.weight.of(member), weight);
    const Affine& map = term.map;
    for (std::size_t r = 0; r < map.rows(); ++r) {
      double largest = 0;
      for (Index k = map.row_start[r]; k < map.row_start[r + 1]; ++k) {
        largest = std::max(largest, std::abs(map.coefficients.of(member)[k]));
        add_factor(map.coefficients.of(member)[k], coefficient);
      }
      if (largest > 0 && term.kind != Term::Kind::linear) {
        constant = std::max(constant, std::abs(map.offset.of(member)[r]));
        quotient = std::max(quotient, std::abs(map.offset.of(member)[r]) / largest);
      }
    }
  }

  static void add_factor(double value, double& extreme) {
    // Anything smaller is what rounding has left of a 0.
    constexpr double least = 1e-15;
    if (std::abs(value) > least) {
      extreme = std::max({extreme, std::abs(value), 1 / std::abs(value)});
    }
  }
};

}  // namespace

const DataScale::Scales& DataScale::scales() {
  if (scales_) {
    return *scales_;
  }
  Extremes own;
  for (const Ledger& ledger : program_.ledgers) {
    for (const Ledger::Account& account : ledger.accounts) {
      for (std::size_t m = 0; account.in_reported && m < ledger.places.count(); ++m) {
        own.add(account.term, m);
      }
    }
  }
  const auto of_all = [&](double extreme) {
    return greatest_of_ranks(std::pow(10.0, std::round(std::log10(extreme))), transport_);
  };
  return scales_.emplace(Scales{of_all(own.quotient), of_all(own.coefficient), of_all(own.constant),
                                of_all(own.weight)});
}

}  // namespace netprox
