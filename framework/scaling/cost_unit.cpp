#include "framework/scaling/cost_unit.hpp"

#include <cmath>
#include <map>

#include "framework/blocks/plugin_call.hpp"
#include "framework/model/affine.hpp"
#include "framework/scaling/parts.hpp"
#include "framework/scaling/settings.hpp"

namespace netprox {
namespace {

/// Weighted means of logarithms, one for each number of the pool.
class LogMeans {
 public:
  explicit LogMeans(std::size_t size) : sums_(2 * size) {}

  void add(Index number, double size, double weight) {
    if (std::isnormal(size)) {
      sums_[2 * std::size_t{number}] += weight * std::log(std::abs(size));
      sums_[2 * std::size_t{number} + 1] += weight;
    }
  }

  void complete(Transport& transport) { transport.sum(sums_); }

  /// Of `count` numbers together.
  std::optional<double> geometric(std::size_t first, std::size_t count) const {
    double logs = 0;
    double weight = 0;
    for (std::size_t n = first; n < first + count; ++n) {
      logs += sums_[2 * n];
      weight += sums_[2 * n + 1];
    }
    return weight > 0 ? std::optional(std::exp(logs / weight)) : std::nullopt;
  }

 private:
  std::vector<double> sums_;
};

/// One member of a batch, which stands for some.
struct Sample {
  std::size_t member = 0;
  double members = 1;
  std::vector<double> units;
  std::vector<Index> numbers;  ///< in the pool
};

/// The sizes of the rows of costs, by part and by the entries that they have.
struct Tally {
  std::vector<Index> parts;
  LogMeans of_parts;
  LogMeans of_entries;

  void add_row(const Sample& sample, std::span<const Index> columns, double size) {
    for (const Index column : columns) {
      of_entries.add(sample.numbers[column], size, sample.members);
    }
    if (!columns.empty()) {
      of_parts.add(parts[sample.numbers[columns.front()]], size, sample.members);
    }
  }

  /// The slope is what pulls the entry away from 0, whatever its unit has come out as.
  void add_own_cost(const Sample& sample, std::size_t k, double slope, double curvature) {
    const double unit = sample.units[k];
    const double size = std::max(std::abs(slope), curvature * unit) * unit;
    of_entries.add(sample.numbers[k], slope != 0 ? slope * unit : size, sample.members);
    of_parts.add(parts[sample.numbers[k]], size, sample.members);
  }
};

/// The greater of |f(2 v) - f(v)| and |f(-2 v) - f(-v)| that is finite, or 0. An exponential can
/// make it absurd, so it is kept to what a power of v could be.
double change_of_function(const Term& term, std::size_t member, const std::vector<double>& v) {
  const auto value_at = [&](double factor) {
    std::vector<double> point(v.size());
    std::ranges::transform(v, point.begin(), [&](double entry) { return factor * entry; });
    double value = NAN;
    try {
      PluginCall(term, {member, 1}).value(point.data(), &value);
    } catch (const BlockFailure&) {
      return double{NAN};  // the rounds will report it
    }
    return value;
  };
  double change = 0;
  for (const double sign : {1, -1}) {
    const double difference = std::abs(value_at(2 * sign) - value_at(sign));
    change = std::isfinite(difference) ? std::max(change, difference) : change;
  }
  const double size = std::ranges::max(v);
  const auto rows = static_cast<double>(v.size());
  return std::clamp(change, rows * std::pow(std::min(size, 1.0) / 2, settings::steepest_power),
                    rows * std::pow(2 + size, settings::steepest_power));
}

void add_function(const Term& term, const Sample& sample, Tally& tally) {
  const Affine& map = term.map;
  std::vector<double> argument(map.rows());
  for (std::size_t r = 0; r < argument.size(); ++r) {
    argument[r] = row_unit(map, sample.member, r, sample.units.data());
  }
  const auto rows = static_cast<double>(argument.size());
  const auto cost_of_a_row = [&](const std::vector<double>& v) {
    return *term.weight.of(sample.member) * change_of_function(term, sample.member, v) / rows;
  };
  const double largest = std::ranges::max(argument);
  // A function gives only the sum over its rows. So a separable one is tried with all its rows at
  // each of their sizes.
  std::map<int, double> at_sizes;
  for (std::size_t r = 0; r < argument.size(); ++r) {
    if (argument[r] > 0) {
      const bool by_row = term.function->is_separable();
      const auto [at, is_new] = at_sizes.try_emplace(
          by_row ? std::ilogb(argument[r] / largest) / settings::octaves_alike : 0);
      if (is_new) {
        at->second = cost_of_a_row(by_row ? std::vector(argument.size(), argument[r]) : argument);
      }
      tally.add_row(sample, row_columns(map, r), at->second);
    }
  }
}

void add_member(const Form& form, const Sample& sample, Tally& tally) {
  const std::size_t m = sample.member;
  for (std::size_t k = 0; form.has_diagonal && k < form.size; ++k) {
    tally.add_own_cost(sample, k, form.slope.of(m)[k], form.curvature.of(m)[k]);
  }
  for (std::size_t r = form.num_equalities; r < form.couplings.rows(); ++r) {
    const double unit = row_unit(form.couplings, m, r, sample.units.data());
    tally.add_row(sample, row_columns(form.couplings, r),
                  unit * unit / form.inverse_weight.of(m)[r]);
  }
  if (form.function && !form.function->function->is_set() && !form.function->map.columns.empty()) {
    add_function(*form.function, sample, tally);
  }
}

}  // namespace

CostUnits cost_units(const Program& program, const Pool& pool, const std::vector<double>& units,
                     Transport& transport) {
  Tally tally{separate_parts(program, pool, transport), LogMeans(pool.size()),
              LogMeans(pool.size())};
  for_batches(program, [&](const auto& batch) {
    const std::size_t count = batch.places.reach == Reach::replica ? 0 : batch.places.count();
    const std::size_t taken = std::min(count, settings::sampled_members);
    std::vector<Index> entries(batch.entries);
    Sample sample{.units = std::vector<double>(batch.entries), .numbers = pool.numbers_of(batch)};
    for (std::size_t k = 0; k < taken; ++k) {
      sample.member = k * count / taken;
      sample.members = static_cast<double>(count) / static_cast<double>(taken);
      list_entries(batch, sample.member, entries.data());
      std::ranges::transform(entries, sample.units.begin(),
                             [&](Index entry) { return units[entry]; });
      add_member(batch.form, sample, tally);
    }
  });
  tally.of_parts.complete(transport);
  tally.of_entries.complete(transport);
  CostUnits costs{tally.of_parts.geometric(0, pool.size()).value_or(1), {}, {}};
  // Each list stays empty while all its factors are 1.
  const auto note = [&](std::vector<double>& factors, std::size_t number, double factor) {
    if (factor != 1) {
      factors.resize(pool.size(), 1);
      factors[number] = factor;
    }
  };
  for (std::size_t number = 0; number < pool.size(); ++number) {
    const double of_part = tally.of_parts.geometric(tally.parts[number], 1).value_or(costs.overall);
    const double own = tally.of_entries.geometric(number, 1).value_or(of_part);
    note(costs.weights, number, costs.overall / of_part);
    note(costs.shares, number, own < settings::slight_cost * of_part ? own / of_part : 1);
  }
  return costs;
}

}  // namespace netprox
