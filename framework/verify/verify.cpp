#include <fmt/format.h>

#include <netprox/error.hpp>
#include <netprox/verify.hpp>

#include "framework/verify/properties.hpp"
#include "framework/verify/test_cases.hpp"

namespace netprox::verification {
namespace {

/// The powers of ten at which a property is tried, besides those around 1.
struct Decades {
  int first = 0;
  int last = -1;
};

/// Below 1e-6 a fault is lost in the tolerances, and raw units seldom pass 1e10.
constexpr Decades all_decades{-6, 9};
constexpr Decades large_decades{3, 9};

struct Property {
  const char* failure;
  void (*attempt)(const Trial&);
  bool applies = true;
  Decades decades = {};
};

constexpr const char* not_minimal = "the prox does not minimise value(x) + |x - v|^2 / (2 step)";

/// In an order such that the first to fail is the root of the trouble.
std::vector<Property> properties_of(const Function& f) {
  return {
      {"a call fails, or gives no proper number", try_extremes},
      {"the prox is not firmly non-expansive", try_firmness, true, large_decades},
      {not_minimal, try_minimum},
      {not_minimal, try_minimum_near_argument, !f.parameters().empty()},
      {not_minimal, try_minimum_in_decade, true, all_decades},
      {"it claims the trait set, but lacks it", try_set, f.is_set(), large_decades},
      {"it claims the trait separable, but lacks it", try_separable, f.is_separable()},
      {"it claims the trait step_per_entry, but lacks it", try_minimum_with_step_per_entry,
       f.takes_step_per_entry(), large_decades},
      {"it claims the trait rotation_invariant, but lacks it", try_rotation,
       f.is_rotation_invariant(), large_decades},
      {"its equalities are not its set", try_equalities, f.gives_equalities()},
      {"its quadratic is not its value", try_quadratic, f.gives_quadratic(), large_decades},
      {"it claims a sign, but lacks it", try_sign,
       f.has_trait(NETPROX_NONNEGATIVE | NETPROX_NONPOSITIVE), large_decades},
      {"it claims to rise or to fall, but does not", try_monotony,
       f.has_trait(NETPROX_INCREASING | NETPROX_DECREASING | NETPROX_GROWS_FROM_ZERO |
                   NETPROX_LAST_DECREASING),
       large_decades},
      {"its slopes are not its value", try_slopes, f.slopes().has_value(), large_decades},
      {"its epigraph does not give the nearest point", try_epigraph, f.gives_epigraph()},
      {"a batch disagrees with single calls", try_batch},
  };
}

void run(const Property& property, const Trial& trial) {
  const auto explained = [&](const std::exception& cause) {
    return Fault(fmt::format("{}\nfor x {}:\n{}", property.failure, trial.test_case.describe(),
                             cause.what()));
  };
  try {
    property.attempt(trial);
  } catch (const Fault& fault) {
    throw explained(fault);
  } catch (const PluginError& error) {
    throw explained(error);
  }
}

/// Small sizes and numbers near 1 come first, so that a counter-example is the plainest there is.
void run_all(const Property& property, std::span<const TestCase> test_cases, std::size_t trials,
             Rng& rng) {
  for (std::size_t reach = 0; reach <= 2; ++reach) {
    for (const TestCase& test_case : test_cases) {
      for (std::size_t k = 0; k < (trials + 2) / 3; ++k) {
        run(property, {test_case, test_cases, rng, reach});
      }
    }
  }
  for (int decade = property.decades.first; decade <= property.decades.last; ++decade) {
    // Mostly small sizes, where one entry's fault is not drowned by the others' values.
    std::vector<std::size_t> choices(trials * std::min<std::size_t>(3, test_cases.size()));
    std::ranges::generate(choices, [&] { return rng.below(1 + rng.below(test_cases.size())); });
    std::ranges::sort(choices);
    for (const std::size_t chosen : choices) {
      run(property, {test_cases[chosen], test_cases, rng, 0, std::pow(10.0, decade)});
    }
  }
}

void check_settings(const Function& function, const VerifySettings& settings) {
  for (const auto& [name, numbers] : settings.arguments) {
    const auto parameter = std::ranges::find(function.parameters(), name, &Parameter::name);
    if (parameter == function.parameters().end()) {
      throw Error(fmt::format("{} has no parameter '{}'", function.name(), name));
    }
    if (numbers.empty() || (numbers.size() > 1 && !parameter->is_array)) {
      throw Error(
          fmt::format("{} of {} cannot have {} numbers", name, function.name(), numbers.size()));
    }
  }
  for (const Parts& parts : settings.layouts) {
    if (parts.empty() || std::ranges::count(parts, 0) > 0) {
      throw Error("each size to verify must be at least 1");
    }
  }
  if (settings.trials == 0) {
    throw Error("trials must be at least 1");
  }
}

Verification verdict_on(const FunctionPtr& function, const VerifySettings& settings) {
  Rng rng(settings.seed);
  try {
    const std::vector<TestCase> test_cases = find_test_cases(function, settings, rng);
    std::size_t count = 1;
    for (const Property& property : properties_of(*function)) {
      if (property.applies) {
        run_all(property, test_cases, settings.trials, rng);
        ++count;
      }
    }
    run({"it is not thread-safe", try_threads}, {test_cases.back(), test_cases, rng, 1});
    const std::size_t least = test_cases.front().size();
    const std::size_t most = test_cases.back().size();
    return {true, fmt::format("{} properties hold at {}", count,
                              least == most ? fmt::format("size {}", least)
                                            : fmt::format("sizes {} to {}", least, most))};
  } catch (const Fault& fault) {
    return {false, fault.what()};
  }
}

}  // namespace
}  // namespace netprox::verification

namespace netprox {

Verification verify(const FunctionPtr& function, const VerifySettings& settings) {
  if (!function) {
    throw Error("there is no function to verify");
  }
  verification::check_settings(*function, settings);
  return verification::verdict_on(function, settings);
}

}  // namespace netprox
