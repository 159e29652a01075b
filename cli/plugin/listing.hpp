#pragma once

#include <filesystem>
#include <netprox/registry.hpp>
#include <string>

namespace netprox::cli::plugin {

/// Loads the libraries of a problem file's `plugin` lines, and nothing else of it.
void add_file_plugins(const std::filesystem::path& file, Registry& registry);

/// Every function in search order, hidden ones too, and the places searched.
std::string list_as_text(const Registry& registry);
std::string list_as_json(const Registry& registry);

}  // namespace netprox::cli::plugin
