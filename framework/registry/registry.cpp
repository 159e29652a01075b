#include <fmt/format.h>

#include <algorithm>
#include <netprox/error.hpp>
#include <netprox/registry.hpp>

#include "framework/registry/folders.hpp"

namespace netprox {
namespace {

namespace fs = std::filesystem;

FunctionPtr named(const std::vector<FunctionPtr>& functions, std::string_view name) {
  const auto found = std::ranges::find(functions, name, &Function::name);
  return found != functions.end() ? *found : nullptr;
}

bool is_folder(const fs::path& path) {
  std::error_code error;
  return fs::is_directory(path, error);
}

bool is_among(const fs::path& path, const std::vector<fs::path>& others) {
  return std::ranges::any_of(others, [&](const fs::path& other) {
    std::error_code error;
    return fs::equivalent(path, other, error);
  });
}

}  // namespace

Registry Registry::standard(const std::vector<fs::path>& folders) {
  Registry registry;
  const auto add_once = [&](const fs::path& folder) {
    if (!is_among(folder, registry.places())) {
      registry.add_folder(folder);
    }
  };
  // A folder that is not there is still named when a function is not found.
  const auto add_absent = [&](const fs::path& folder) {
    registry.places_.push_back({folder, true, {}});
  };
  std::ranges::for_each(folders, add_once);
  for (const fs::path& folder : environment_folders()) {
    is_folder(folder) ? add_once(folder) : add_absent(folder);
  }
  const std::vector<fs::path> candidates = bundled_folders();
  const auto bundled = std::ranges::find_if(candidates, [](const fs::path& folder) {
    return is_folder(folder) && !libraries_in(folder).empty();
  });
  if (bundled != candidates.end()) {
    registry.add_folder(*bundled);
  } else {
    std::ranges::for_each(candidates, add_absent);
  }
  return registry;
}

void Registry::add_folder(const fs::path& folder) {
  Place place{folder, true, {}};
  for (const fs::path& library : libraries_in(folder)) {
    for (FunctionPtr& function : load_plugin(library)) {
      if (const FunctionPtr first = named(place.functions, function->name())) {
        throw Error(fmt::format("the name '{}' is given twice in one folder, by {} and by {}",
                                first->name(), first->library().string(), library.string()));
      }
      place.functions.push_back(std::move(function));
    }
  }
  places_.push_back(std::move(place));
}

void Registry::add_library(const fs::path& library) {
  const fs::path file = library_file(library);
  std::vector<FunctionPtr> functions = load_plugin(file);
  if (!is_among(file, places())) {
    const auto first_folder = std::ranges::find(places_, true, &Place::is_folder);
    places_.insert(first_folder, {file, false, std::move(functions)});
  }
}

void Registry::add_functions(const std::string& name, std::vector<FunctionPtr> functions) {
  // They count as a folder, so that a file's `plugin` lines still come first.
  const auto first_folder = std::ranges::find(places_, true, &Place::is_folder);
  places_.insert(first_folder, {name, true, std::move(functions)});
}

FunctionPtr Registry::find(std::string_view name) const {
  for (const Place& place : places_) {
    if (FunctionPtr function = named(place.functions, name)) {
      return function;
    }
  }
  return nullptr;
}

FunctionPtr Registry::find_bundled(std::string_view name) const {
  for (auto place = places_.rbegin(); place != places_.rend(); ++place) {
    if (FunctionPtr function = named(place->functions, name)) {
      return function;
    }
  }
  return nullptr;
}

std::vector<Registry::Entry> Registry::entries() const {
  std::vector<Entry> entries;
  for (const Place& place : places_) {
    for (const FunctionPtr& function : place.functions) {
      const FunctionPtr first = find(function->name());
      entries.push_back({function, first == function ? nullptr : first});
    }
  }
  return entries;
}

std::vector<fs::path> Registry::places() const {
  std::vector<fs::path> paths(places_.size());
  std::ranges::transform(places_, paths.begin(), &Place::path);
  return paths;
}

}  // namespace netprox
