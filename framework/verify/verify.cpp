#include "framework/verify/verify.hpp"

#include <fmt/core.h>

#include <netprox/error.hpp>

#include "framework/verify/properties.hpp"

namespace netprox::verification {
namespace {

struct Property {
  const char* failure;
  void (*attempt)(const Trial&);
  bool applies = true;
};

/// In an order such that the first to fail is the root of the trouble.
std::vector<Property> properties_of(const Function& f) {
  return {
      {"a call fails, or gives no proper number", try_extremes},
      {"the prox is not firmly non-expansive", try_firmness},
      {"the prox does not minimise value(x) + |x - v|^2 / (2 step)", try_minimum},
      {"it claims the trait set, but lacks it", try_set, f.is_set()},
      {"it claims the trait separable, but lacks it", try_separable, f.is_separable()},
      {"it claims the trait step_per_entry, but lacks it", try_minimum_with_step_per_entry,
       f.takes_step_per_entry()},
      {"it claims the trait rotation_invariant, but lacks it", try_rotation,
       f.is_rotation_invariant()},
      {"its equalities are not its set", try_equalities, f.gives_equalities()},
      {"its quadratic is not its value", try_quadratic, f.gives_quadratic()},
      {"it claims a sign, but lacks it", try_sign,
       f.has_trait(NETPROX_NONNEGATIVE | NETPROX_NONPOSITIVE)},
      {"it claims to rise or to fall, but does not", try_monotony,
       f.has_trait(NETPROX_INCREASING | NETPROX_DECREASING | NETPROX_GROWS_FROM_ZERO |
                   NETPROX_LAST_DECREASING)},
      {"its slopes are not its value", try_slopes, f.slopes().has_value()},
      {"its epigraph does not give the nearest point", try_epigraph, f.gives_epigraph()},
      {"a batch disagrees with single calls", try_batch},
  };
}

void run(const Property& property, const Trial& trial) {
  const auto explained = [&](const std::exception& cause) {
    return Fault(
        fmt::format("{}\nfor x {}:\n{}", property.failure, trial.subject.describe(), cause.what()));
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
void run_all(const Property& property, std::span<const Subject> subjects, std::size_t trials,
             Dice& dice) {
  for (std::size_t reach = 0; reach <= 2; ++reach) {
    for (const Subject& subject : subjects) {
      for (std::size_t k = 0; k < (trials + 2) / 3; ++k) {
        run(property, {subject, subjects, dice, reach});
      }
    }
  }
}

}  // namespace

Verdict verify(const FunctionPtr& function, const TestSettings& settings) {
  Dice dice(settings.seed);
  try {
    const std::vector<Subject> subjects = find_subjects(function, settings.given, dice);
    std::size_t count = 1;
    for (const Property& property : properties_of(*function)) {
      if (property.applies) {
        run_all(property, subjects, settings.trials, dice);
        ++count;
      }
    }
    run({"it is not thread-safe", try_threads}, {subjects.back(), subjects, dice, 1});
    const std::size_t least = subjects.front().size();
    const std::size_t most = subjects.back().size();
    return {true, fmt::format("{} properties hold at {}", count,
                              least == most ? fmt::format("size {}", least)
                                            : fmt::format("sizes {} to {}", least, most))};
  } catch (const Fault& fault) {
    return {false, fault.what()};
  }
}

}  // namespace netprox::verification
