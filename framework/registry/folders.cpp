#include "framework/registry/folders.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <netprox/error.hpp>
#include <sstream>

#include "framework/registry/library.hpp"

/// The CMake package defines this in programs that embed the solver, which may be anywhere. The
/// netprox binary has no definition, so it never looks where it was built.
extern "C" [[gnu::weak]] const char* netprox_fallback_plugin_folder();

namespace netprox {

namespace fs = std::filesystem;

std::vector<fs::path> libraries_in(const fs::path& folder) {
  std::vector<fs::path> libraries;
  std::error_code error;
  for (fs::directory_iterator it(folder, error), end; !error && it != end; it.increment(error)) {
    const fs::path& file = it->path();
    if (file.extension() == ".so" && !file.filename().string().starts_with('.')) {
      libraries.push_back(file);
    }
  }
  if (error) {
    throw Error(
        fmt::format("cannot read the plugin folder {}: {}", folder.string(), error.message()));
  }
  std::ranges::sort(libraries);
  return libraries;
}

fs::path library_file(const fs::path& library) {
  std::error_code error;
  const fs::path suffixed = library.string() + ".so";
  const bool is_whole_name =
      library.extension() == ".so" || (fs::exists(library, error) && !fs::exists(suffixed, error));
  return is_whole_name ? library : suffixed;
}

std::vector<fs::path> environment_folders() {
  const char* value = std::getenv("NETPROX_PLUGIN_PATH");
  std::istringstream list(value != nullptr ? value : "");
  std::vector<fs::path> folders;
  for (std::string folder; std::getline(list, folder, ':');) {
    // Unlike in PATH, a stray colon does not mean "run the code in the current folder".
    if (!folder.empty()) {
      folders.emplace_back(folder);
    }
  }
  return folders;
}

std::vector<fs::path> bundled_folders() {
  const bool is_embedded = netprox_fallback_plugin_folder != nullptr;
  std::vector<fs::path> folders;
  const fs::path home = program_folder();
  if (!home.empty()) {
    // Another program's plugins/ may well hold plugins of its own.
    std::error_code error;
    if (!is_embedded || fs::exists(home / "plugins/consensus.so", error)) {
      folders.push_back(home / "plugins");
    }
  }
  // The library's own come first: beside an interpreter in /usr/bin may be another release's.
  if (is_embedded) {
    folders.emplace_back(netprox_fallback_plugin_folder());
  }
  if (!home.empty()) {
    folders.push_back(home.parent_path() / "lib/netprox/plugins");
  }
  return folders;
}

}  // namespace netprox
