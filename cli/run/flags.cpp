#include "cli/run/flags.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace netprox::cli {

Options SolverFlags::applied_to(Options options) const {
  options.method = method.value_or(options.method);
  options.tol = tol.value_or(options.tol);
  options.max_rounds = max_rounds.value_or(options.max_rounds);
  options.time_limit = time_limit.value_or(options.time_limit);
  options.step = step.value_or(options.step);
  options.relax = relax.value_or(options.relax);
  options.scaling = scaling.value_or(options.scaling);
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
  if (lift_all) {
    settings.push_back({"lift_all", "true"});
  }
  return settings;
}

report::SolveInput page_of(const std::filesystem::path& file, const LoadSettings& load,
                           const LoadedProblem& loaded) {
  const Options& options = loaded.options;
  std::vector<report::Setting> settings;
  settings.reserve(load.params.size());
  for (const auto& [name, value] : load.params) {
    settings.push_back({name, value});
  }
  SolverFlags shown;
  shown.method = options.method;
  shown.tol = options.tol;
  shown.lift_all = options.lift_all;
  if (options.method == Method::plain) {
    shown.step = options.step;
    shown.relax = options.relax;
  }
  if (options.scaling != Options().scaling) {
    shown.scaling = options.scaling;
  }
  std::ranges::move(shown.given(), std::back_inserter(settings));
  return {file.string(), settings, options.tol, {}, loaded.positions};
}

}  // namespace netprox::cli
