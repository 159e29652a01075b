#pragma once

#include <filesystem>
#include <string>

namespace netprox {

/// A whole file. Throws Error, naming it and the cause.
std::string read_bytes(const std::filesystem::path& file);

}  // namespace netprox
