#include "cli/plugin/listing.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "dsl/elaborate/builtins/name_clashes.hpp"

namespace netprox::cli::plugin {
namespace {

using Json = nlohmann::ordered_json;

std::vector<std::string> traits_of(const Function& function) {
  std::vector<std::string> traits;
  for (const auto& [name, holds] :
       {std::pair{"set", function.is_set()},
        {"separable", function.is_separable()},
        {"step_per_entry", function.takes_step_per_entry()},
        {"rotation_invariant", function.is_rotation_invariant()},
        {"nonnegative", function.has_trait(NETPROX_NONNEGATIVE)},
        {"nonpositive", function.has_trait(NETPROX_NONPOSITIVE)},
        {"increasing", function.has_trait(NETPROX_INCREASING)},
        {"decreasing", function.has_trait(NETPROX_DECREASING)},
        {"grows_from_zero", function.has_trait(NETPROX_GROWS_FROM_ZERO)},
        {"last_decreasing", function.has_trait(NETPROX_LAST_DECREASING)},
        {"slopes", function.slopes().has_value()},
        {"epigraph", function.gives_epigraph()},
        {"equalities", function.gives_equalities()},
        {"quadratic", function.gives_quadratic()}}) {
    if (holds) {
      traits.emplace_back(name);
    }
  }
  return traits;
}

std::string signature(const Function& function) {
  std::string text = function.name() + "(x";
  for (const Parameter& parameter : function.parameters()) {
    text += ", " + parameter.name;
    if (parameter.default_value) {
      text += fmt::format(" = {}", *parameter.default_value);
    }
  }
  return text + ")";
}

/// JSON has no infinity, so such a default is text, spelt as in a problem file.
Json default_of(const Parameter& parameter) {
  if (!parameter.default_value) {
    return nullptr;
  }
  const double value = *parameter.default_value;
  return std::isfinite(value) ? Json(value) : Json(fmt::format("{}", value));
}

Json to_json(const Registry::Entry& entry) {
  const Function& function = *entry.function;
  Json parameters = Json::array();
  for (const Parameter& parameter : function.parameters()) {
    parameters.push_back({{"name", parameter.name},
                          {"required", !parameter.default_value},
                          {"default", default_of(parameter)},
                          {"array", parameter.is_array}});
  }
  const std::string clash = elaborate::name_clash(function.name());
  return {{"name", function.name()},
          {"help", function.help()},
          {"parameters", parameters},
          {"traits", traits_of(function)},
          {"library", function.library().string()},
          {"hidden_by", entry.hidden_by ? Json(entry.hidden_by->library().string()) : Json()},
          {"name_clash", clash.empty() ? Json() : Json("it " + clash)}};
}

}  // namespace

std::string list_as_text(const Registry& registry) {
  std::string text;
  std::filesystem::path library;
  for (const auto& [function, hidden_by] : registry.entries()) {
    if (function->library() != library) {
      library = function->library();
      text += fmt::format("{}{}\n", text.empty() ? "" : "\n", library.string());
    }
    text += fmt::format("  {:<26}  {}\n", signature(*function), function->help());
    if (const auto traits = traits_of(*function); !traits.empty()) {
      text += fmt::format("  {:<26}  traits: {}\n", "", fmt::join(traits, ", "));
    }
    if (const std::string clash = elaborate::name_clash(function->name()); !clash.empty()) {
      text += fmt::format("  {:<26}  warning: it {}\n", "", clash);
    }
    if (hidden_by) {
      text += fmt::format("  {:<26}  hidden by {}\n", "", hidden_by->library().string());
    }
  }
  text += text.empty() ? "No functions found. Searched:\n" : "\nSearched, in order:\n";
  for (const std::filesystem::path& place : registry.places()) {
    text += fmt::format("  {}\n", place.string());
  }
  return text;
}

std::string list_as_json(const Registry& registry) {
  Json list{{"functions", Json::array()}, {"searched", Json::array()}};
  for (const Registry::Entry& entry : registry.entries()) {
    list["functions"].push_back(to_json(entry));
  }
  for (const std::filesystem::path& place : registry.places()) {
    list["searched"].push_back(place.string());
  }
  return list.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace netprox::cli::plugin
