#include "run/flags.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace netprox {

Options SolverFlags::applied_to(Options options) const {
  options.method = method.value_or(options.method);
  options.tol = tol.value_or(options.tol);
  options.max_rounds = max_rounds.value_or(options.max_rounds);
  options.time_limit = time_limit.value_or(options.time_limit);
  options.step = step.value_or(options.step);
  options.relax = relax.value_or(options.relax);
  options.scaling = scaling.value_or(options.scaling);
  options.merge = merge.value_or(options.merge);
  options.threads = threads;
  options.lift_all = options.lift_all || lift_all;
  return options;
}

std::vector<report::Setting> SolverFlags::given() const {
  std::vector<report::Setting> settings;
  const auto add = [&](const char* name, const auto& value) {
    if (value) {
      settings.push_back({name, fmt::format("{}", *value)});
    }
  };
  if (method) {
    settings.push_back({"method", method == Method::plain ? "plain" : "auto"});
  }
  add("tol", tol);
  add("max_rounds", max_rounds);
  add("time_limit", time_limit);
  add("step", step);
  add("relax", relax);
  if (scaling) {
    settings.push_back({"scaling", std::string(name_of(*scaling))});
  }
  if (merge) {
    settings.push_back({"merge", std::string(name_of(*merge))});
  }
  if (lift_all) {
    settings.push_back({"lift_all", "true"});
  }
  return settings;
}

Origin origin_of(const std::filesystem::path& file, const LoadedProblem& loaded) {
  return {NETPROX_VERSION, file.string(), loaded.params, loaded.options,
          loaded.problem.graph->num_components()};
}

Origin origin_of(const std::filesystem::path& file, const LoadSettings& load) {
  Origin origin{NETPROX_VERSION, file.string(), {}, {}, {}};
  for (const auto& [name, typed] : load.params) {
    origin.params.push_back({name, typed});
  }
  return origin;
}

std::vector<report::Setting> settings_of(const std::vector<Param>& params) {
  std::vector<report::Setting> settings;
  for (const auto& [name, value] : params) {
    if (const auto* numbers = std::get_if<std::vector<double>>(&value)) {
      settings.push_back({name, fmt::format("[{}]", fmt::join(*numbers, ", "))});
    } else if (const auto* number = std::get_if<double>(&value)) {
      settings.push_back({name, fmt::format("{}", *number)});
    } else {
      settings.push_back({name, std::get<std::string>(value)});
    }
  }
  return settings;
}

std::vector<report::Setting> settings_of(const Options& options) {
  return {
      {"method", options.method == Method::plain ? "plain" : "auto"},
      {"tol", fmt::format("{}", options.tol)},
      {"max_rounds", std::to_string(options.max_rounds)},
      {"time_limit", std::isinf(options.time_limit) ? "" : fmt::format("{}", options.time_limit)},
      {"step", fmt::format("{}", options.step)},
      {"relax", fmt::format("{}", options.relax)},
      {"scaling", std::string(name_of(options.scaling))},
      {"merge", std::string(name_of(options.merge))},
      {"lift_all", options.lift_all ? "true" : "false"}};
}

report::SolveInput page_of(const Origin& origin, std::span<const Position> positions) {
  report::SolveInput page{origin.file, settings_of(origin.params), 0, {}, positions};
  if (origin.options) {
    page.tol = origin.options->tol;
    const std::vector<report::Setting> given = settings_of(*origin.options);
    const std::vector<report::Setting> usual = settings_of(Options());
    for (std::size_t k = 0; k < given.size(); ++k) {
      if (given[k].name == "method" || given[k].name == "tol" || given[k].value != usual[k].value) {
        page.settings.push_back(given[k]);
      }
    }
  }
  return page;
}

}  // namespace netprox
