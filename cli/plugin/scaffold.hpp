#pragma once

#include <filesystem>
#include <string>

namespace netprox::cli::plugin {

/// Writes a starter plugin, named after the folder, and returns what to tell its author. Throws
/// Error rather than touch a folder that holds anything.
std::string write_starter(const std::filesystem::path& folder);

}  // namespace netprox::cli::plugin
