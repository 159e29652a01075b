#include "dsl/elaborate/scope/environment.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "framework/model/shapes.hpp"

namespace netprox::elaborate {

Files::Files(const std::filesystem::path& problem_file, std::shared_ptr<DataCache> cache)
    : folder_(problem_file.parent_path()), callers_cache_(std::move(cache)) {}

void Files::note_input(const std::filesystem::path& file) {
  if (!stand_ins_.has(file) && noted_.insert(file.string()).second) {
    inputs_.push_back(file);
  }
}

Table Files::read(const Text& name, const ReadOptions& options) {
  const std::filesystem::path file = path(name.text);
  if (std::optional<Table> table = stand_ins_.read(file, options)) {
    return *table;
  }
  note_input(file);
  if (callers_cache_) {
    return callers_cache_->read(file, options);
  }
  return name.names_a_node ? read_table(file, options) : own_cache_.read(file, options);
}

bool Environment::has_column(Place place, const std::string& name) const {
  const std::vector<std::string>& names = table(place).names();
  return std::ranges::find(names, name) != names.end();
}

void Environment::require_connected(const std::string& what) {
  if (const std::string ends = is_connected ? "" : name_components(graph()); !ends.empty()) {
    fail(fmt::format("{} needs a connected graph, but {} lie in different components", what, ends),
         "nodes talk only along edges; add edges that join the components");
  }
  is_connected = true;
}

void Environment::warn(std::size_t at, const std::string& message) {
  warnings.push_back(
      fmt::format("{}:{}:{}: {}", source.name(), source.line(at), source.column(at), message));
}

}  // namespace netprox::elaborate
