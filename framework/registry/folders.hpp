#pragma once

#include <filesystem>
#include <vector>

namespace netprox {

/// The *.so files of a folder, in order of name. Throws Error if it cannot be read.
std::vector<std::filesystem::path> libraries_in(const std::filesystem::path& folder);

/// The file that a user means by `library`, whose ".so" is optional.
std::filesystem::path library_file(const std::filesystem::path& library);

/// The folders of NETPROX_PLUGIN_PATH.
std::vector<std::filesystem::path> environment_folders();

/// Where the bundled plugins may be, likeliest first.
std::vector<std::filesystem::path> bundled_folders();

}  // namespace netprox
