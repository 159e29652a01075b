#pragma once

#include <netprox/plugin.h>

#include <filesystem>
#include <memory>
#include <string_view>

namespace netprox {

/// A shared library, and what its entry point returned.
struct OpenLibrary {
  std::shared_ptr<const void> handle;
  const netprox_plugin* plugin = nullptr;
};

OpenLibrary open_library(const std::filesystem::path& library);

/// Throws the Error that says why `library` cannot serve as a plugin.
[[noreturn]] void refuse_library(const std::filesystem::path& library, std::string_view cause);

/// Whether a problem file could spell this name of a function or parameter.
bool is_valid_name(std::string_view name);

/// The folder of the running program, or an empty path if the system does not tell.
std::filesystem::path program_folder();

}  // namespace netprox
