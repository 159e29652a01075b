// A program that embeds the solver may be anywhere, so the bundled plugins are found from
// libnetprox.so. The registry calls this hook where it is linked in.
#include <dlfcn.h>

#include <filesystem>
#include <string>

namespace {

std::string folder_beside_library() {
  namespace fs = std::filesystem;
  Dl_info library{};
  if (dladdr(reinterpret_cast<void*>(&folder_beside_library), &library) == 0) {
    return {};
  }
  std::error_code error;
  const fs::path home = fs::canonical(library.dli_fname, error).parent_path();
  const bool is_build_tree = fs::exists(home / "netproxConfig.cmake", error);
  return home / (is_build_tree ? "plugins" : "netprox/plugins");
}

}  // namespace

extern "C" const char* netprox_fallback_plugin_folder() {
  static const std::string folder = folder_beside_library();
  return folder.c_str();
}
