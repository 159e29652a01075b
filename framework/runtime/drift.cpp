#include "framework/runtime/drift.hpp"

#include <array>
#include <cmath>

#include "framework/model/greatest.hpp"

namespace netprox {
namespace {

/// How far from 1 the constants of a problem reach, upwards and downwards.
class Extremes {
 public:
  void add(const Term& term, std::size_t count) {
    for (const Constants& argument : term.arguments) {
      add_large(argument, count);
    }
    add_large(term.map.offset, count);
    for (std::size_t m = 0; m < (term.weight.is_shared() ? 1 : count); ++m) {
      add_factor(*term.weight.of(m), weight_);
    }
    const Constants& coefficients = term.map.coefficients;
    for (std::size_t m = 0; m < (coefficients.is_shared() ? 1 : count); ++m) {
      std::for_each_n(coefficients.of(m), coefficients.size(),
                      [&](double value) { add_factor(value, coefficient_); });
    }
  }

  /// About the largest answer that a sum, product or quotient of such constants gives.
  double scale(Transport& transport) const {
    double product = 1;
    for (const double extreme : {offset_, weight_, coefficient_}) {
      product *= greatest_of_ranks(extreme, transport);
    }
    return product;
  }

 private:
  void add_large(const Constants& constants, std::size_t count) {
    for (std::size_t m = 0; m < (constants.is_shared() ? 1 : count); ++m) {
      std::for_each_n(constants.of(m), constants.size(), [&](double value) {
        offset_ = std::isfinite(value) ? std::max(offset_, std::abs(value)) : offset_;
      });
    }
  }

  static void add_factor(double value, double& extreme) {
    // Anything smaller is what rounding has left of a 0.
    constexpr double least = 1e-15;
    if (std::abs(value) > least) {
      extreme = std::max({extreme, std::abs(value), 1 / std::abs(value)});
    }
  }

  double offset_ = 1;
  double weight_ = 1;
  double coefficient_ = 1;
};

double data_scale(Iteration& iteration) {
  Extremes extremes;
  for (const Ledger& ledger : iteration.program().ledgers) {
    for (const Ledger::Account& account : ledger.accounts) {
      extremes.add(account.term, ledger.places.count());
    }
  }
  return extremes.scale(iteration.transport());
}

}  // namespace

DriftWatch::Drift DriftWatch::judge(const Look& look) {
  if (values_ran_off(look)) {
    return Drift::primal;
  }
  return duals_run_off(look) ? Drift::dual : Drift::none;
}

bool DriftWatch::values_ran_off(const Look& look) {
  const double value = std::sqrt(look.total.value);
  const bool has_grown = value > 1.001 * std::sqrt(std::exchange(last_, look.total).value);
  growing_restarts_ = has_grown ? growing_restarts_ + 1 : 0;
  if (growing_restarts_ <= 1) {
    value_before_growth_ = value;
    objective_.reset();
  }
  if (!(value > 1e4 * value_before_growth_)) {
    return false;
  }
  data_scale_ = data_scale_ ? *data_scale_ : data_scale(iteration_);
  constexpr double beyond_the_data = 1e11;
  if (!(value > beyond_the_data * *data_scale_)) {
    return false;
  }
  // A cost that only creeps towards a limit, such as exp(-x), falls by less and less.
  const double objective = ledgers_.objective().split;
  const std::optional<double> before = std::exchange(objective_, objective);
  return before && objective < 0 && objective < *before + 1e-3 * objective;
}

/// Asks each time the run has doubled in length, so searches take a bounded share of it.
bool DriftWatch::duals_run_off(const Look& look) {
  if (iteration_.rounds() < next_mark_) {
    return false;
  }
  next_mark_ = 2 * iteration_.rounds();
  const std::vector<Norms> before = std::exchange(marked_, look.families);
  bool is_suspect = false;
  for (std::size_t f = 0; f < before.size(); ++f) {
    const Norms& now = look.families[f];
    const bool carries_the_gap =
        now.metric_gap * static_cast<double>(before.size()) >= 0.1 * look.total.metric_gap;
    is_suspect = is_suspect || (carries_the_gap && now.dual > 9 * before[f].dual &&
                                now.gap > 0.01 * before[f].gap);
  }
  suspicions_ = is_suspect ? suspicions_ + 1 : 0;
  return is_suspect;
}

}  // namespace netprox
