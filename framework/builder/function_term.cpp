#include "framework/builder/function_term.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <netprox/error.hpp>
#include <numeric>
#include <utility>

namespace netprox {
namespace {

void check_names(const Function& function, const std::vector<NamedArgument>& given) {
  for (const NamedArgument& argument : given) {
    if (std::ranges::count(function.parameters(), argument.name, &Parameter::name) == 0) {
      throw Error(fmt::format("{} has no argument '{}'", function.name(), argument.name));
    }
    if (std::ranges::count(given, argument.name, &NamedArgument::name) > 1) {
      throw Error(fmt::format("the argument '{}' is given twice", argument.name));
    }
  }
}

Constants value_of(const Parameter& parameter, const std::vector<NamedArgument>& given) {
  const auto argument = std::ranges::find(given, parameter.name, &NamedArgument::name);
  if (argument == given.end()) {
    if (!parameter.default_value) {
      throw Error(fmt::format("the argument '{}' is required", parameter.name));
    }
    return Constants::shared({*parameter.default_value});
  }
  const std::vector<double>& values = argument->values;
  if (values.empty() || (values.size() > 1 && !parameter.is_array)) {
    throw Error(
        fmt::format("the argument '{}' cannot have {} entries", parameter.name, values.size()));
  }
  if (std::ranges::any_of(values, [](double value) { return std::isnan(value); })) {
    throw Error(fmt::format("the argument '{}' holds NaN", parameter.name));
  }
  return Constants::shared(values);
}

void ask_plugin(const Term& term) {
  const Function& function = *term.function;
  const std::size_t size = std::reduce(term.part_sizes.begin(), term.part_sizes.end());
  if (size == 0) {
    // An empty sum is 0 and an empty system holds; anything else has no agreed value.
    if (!function.is_separable() && !function.is_rotation_invariant() &&
        !function.gives_equalities()) {
      throw Error(fmt::format("{} needs at least one entry", function.name()));
    }
    return;
  }
  std::vector<netprox_argument> arguments;
  arguments.reserve(term.arguments.size());
  for (const Constants& argument : term.arguments) {
    arguments.push_back({argument.of(0), argument.size(), 0});
  }
  const netprox_batch batch{
      sizeof(netprox_batch), 1, size, term.part_sizes.size(), term.part_sizes.data(),
      arguments.data()};
  if (const auto refusal = function.check(batch)) {
    throw Error(fmt::format("{}: {}", function.name(), refusal->message));
  }
}

}  // namespace

Term function_term(const FunctionPtr& function, std::vector<std::size_t> part_sizes,
                   const CostSettings& settings) {
  if (!std::isfinite(settings.weight) || settings.weight < 0) {
    throw Error(fmt::format("a weight must be finite and at least 0, not {}", settings.weight));
  }
  check_names(*function, settings.arguments);
  Term term;
  term.function = function;
  term.part_sizes = std::move(part_sizes);
  term.weight = Constants::shared({settings.weight});
  term.source.text = function->name();
  for (const Parameter& parameter : function->parameters()) {
    term.arguments.push_back(value_of(parameter, settings.arguments));
  }
  ask_plugin(term);
  return term;
}

}  // namespace netprox
