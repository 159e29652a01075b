#include "framework/registry/library.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <link.h>

#include <algorithm>
#include <boost/dll/runtime_symbol_info.hpp>
#include <boost/dll/shared_library.hpp>
#include <cstring>
#include <fstream>
#include <netprox/error.hpp>

namespace netprox {
namespace {

namespace fs = std::filesystem;

/// The loader maps a library without measuring it, and so dies of SIGBUS on half of one.
void check_whole_library(const fs::path& library) {
  std::error_code error;
  if (!fs::is_regular_file(library, error)) {
    refuse_library(library, fs::exists(library, error) ? "it is not a file, so not a shared library"
                                                       : "there is no such file");
  }
  std::ifstream file(library, std::ios::binary);
  if (!file) {
    refuse_library(library, "the file cannot be read");
  }
  ElfW(Ehdr) header{};
  file.read(reinterpret_cast<char*>(&header), sizeof header);
  if (!file || std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0) {
    refuse_library(library, "it is not a shared library");
  }
  const bool is_native = header.e_ehsize == sizeof header;
  const auto end = header.e_shoff + std::uintmax_t{header.e_shnum} * header.e_shentsize;
  if (is_native && end > fs::file_size(library, error)) {
    refuse_library(library, "the file is cut short; build or copy it again");
  }
}

}  // namespace

void refuse_library(const fs::path& library, std::string_view cause) {
  throw Error(fmt::format("cannot load the plugin {}: {}", library.string(), cause));
}

OpenLibrary open_library(const fs::path& library) {
  namespace mode = boost::dll::load_mode;
  check_whole_library(library);
  std::error_code error;
  auto handle = std::make_shared<boost::dll::shared_library>(fs::absolute(library), error,
                                                             mode::rtld_now | mode::rtld_local);
  if (error) {
    const char* cause = dlerror();
    refuse_library(library, cause != nullptr ? cause : error.message());
  }
  const char* const entry = "netprox_plugin_entry";
  if (!handle->has(entry)) {
    refuse_library(library, fmt::format("it does not export the symbol {}; in C++, end its source "
                                        "with NETPROX_PLUGIN(...)",
                                        entry));
  }
  try {
    return {handle, handle->get<decltype(netprox_plugin_entry)>(entry)()};
  } catch (const std::exception& thrown) {
    refuse_library(library, fmt::format("{} threw an exception: {}", entry, thrown.what()));
  } catch (...) {
    refuse_library(library, fmt::format("{} threw an exception", entry));
  }
}

bool is_valid_name(std::string_view name) {
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  return !name.empty() && !is_digit(name.front()) && std::ranges::all_of(name, [&](char c) {
    return is_digit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
  });
}

fs::path program_folder() {
  std::error_code error;
  return boost::dll::program_location(error).parent_path();
}

}  // namespace netprox
