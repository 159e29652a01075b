#include "cli/batch/record.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

namespace netprox::cli {
namespace {

using nlohmann::json;

constexpr int format_version = 1;

// JSON spells an infinite number as null.
double number_in(const json& value) { return value.is_null() ? HUGE_VAL : value.get<double>(); }

template <typename Named>
json as_pairs(const std::vector<Named>& named) {
  json pairs = json::array();
  for (const auto& [name, value] : named) {
    pairs.push_back(json::array({name, value}));
  }
  return pairs;
}

std::vector<report::Coefficient> pairs_in(const json& pairs) {
  std::vector<report::Coefficient> named;
  for (const json& pair : pairs) {
    named.push_back({pair.at(0).get<std::string>(), number_in(pair.at(1))});
  }
  return named;
}

std::vector<report::Setting> settings_in(const json& pairs) {
  std::vector<report::Setting> named;
  for (const json& pair : pairs) {
    named.push_back({pair.at(0).get<std::string>(), pair.at(1).get<std::string>()});
  }
  return named;
}

}  // namespace

Record failed_record(std::string message) {
  Record record;
  record.status = "error";
  record.message = std::move(message);
  return record;
}

std::string to_json(const Record& record) {
  json object;
  object["format_version"] = format_version;
  object["status"] = record.status;
  object["message"] = record.message;
  object["objective"] = record.objective ? json(*record.objective) : json();
  object["violation"] = record.violation;
  object["rounds"] = record.rounds;
  object["seconds"] = record.seconds;
  object["warm"] = record.warm;
  object["fingerprint"] = record.fingerprint;
  object["inputs"] = record.inputs;
  object["coefficients"] = as_pairs(record.coefficients);
  object["figures"] = as_pairs(record.figures);
  object["params"] = as_pairs(record.params);
  object["options"] = as_pairs(record.options);
  object["components"] = record.components;
  return object.dump(-1, ' ', false, json::error_handler_t::replace) + '\n';
}

std::optional<Record> parse_record(std::string_view text) {
  try {
    const json object = json::parse(text);
    if (object.at("format_version") != format_version) {
      return std::nullopt;
    }
    Record record;
    object.at("status").get_to(record.status);
    object.at("message").get_to(record.message);
    if (!object.at("objective").is_null()) {
      record.objective = object.at("objective").get<double>();
    }
    record.violation = number_in(object.at("violation"));
    object.at("rounds").get_to(record.rounds);
    object.at("seconds").get_to(record.seconds);
    object.at("warm").get_to(record.warm);
    object.at("fingerprint").get_to(record.fingerprint);
    object.at("inputs").get_to(record.inputs);
    record.coefficients = pairs_in(object.at("coefficients"));
    record.figures = pairs_in(object.value("figures", json::array()));
    record.params = settings_in(object.value("params", json::array()));
    record.options = settings_in(object.value("options", json::array()));
    record.components = object.value("components", std::size_t{0});
    return record;
  } catch (const json::exception&) {
    return std::nullopt;
  }
}

}  // namespace netprox::cli
