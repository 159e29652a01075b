#include <fmt/format.h>

#include <netprox/registry.hpp>
#include <set>

#include "framework/registry/library.hpp"
#include "framework/registry/versioned.hpp"

namespace netprox {
namespace {

namespace fs = std::filesystem;

bool is_name(const char* text) { return text != nullptr && is_valid_name(text); }

void check_parameters(const fs::path& library, const netprox_function& table) {
  std::set<std::string_view> names;
  for (std::size_t k = 0; k < table.num_parameters; ++k) {
    const bool is_given = table.parameters != nullptr && table.parameters[k] != nullptr;
    const char* name = is_given ? known_fields(*table.parameters[k]).name : nullptr;
    if (!is_name(name)) {
      refuse_library(library, fmt::format("parameter {} of '{}' lacks a valid name or struct_size",
                                          k + 1, table.name));
    }
    if (!names.insert(name).second) {
      refuse_library(library, fmt::format("'{}' has the parameter '{}' twice", table.name, name));
    }
  }
}

void check_function(const fs::path& library, const netprox_function* given, std::size_t index) {
  if (given == nullptr || given->struct_size < offsetof(netprox_function, check)) {
    refuse_library(library,
                   fmt::format("function {} is null, or its struct_size is not set", index + 1));
  }
  const netprox_function table = known_fields(*given);
  if (!is_name(table.name)) {
    refuse_library(library,
                   fmt::format("function {} needs a name of letters, digits and _, not '{}'",
                               index + 1, table.name != nullptr ? table.name : ""));
  }
  if (table.prox == nullptr || table.value == nullptr) {
    refuse_library(library, fmt::format("'{}' needs both a prox and a value", table.name));
  }
  check_parameters(library, table);
}

netprox_plugin checked_plugin(const fs::path& library, const netprox_plugin* given) {
  if (given == nullptr) {
    refuse_library(library, "its netprox_plugin_entry returned null");
  }
  const netprox_plugin plugin = known_fields(*given);
  if (plugin.abi_version > NETPROX_ABI_VERSION) {
    refuse_library(library, fmt::format("it needs ABI version {}, newer than this netprox's {}; "
                                        "upgrade netprox, or rebuild the plugin against this one",
                                        plugin.abi_version, NETPROX_ABI_VERSION));
  }
  if (plugin.abi_version == 0) {
    refuse_library(library, "its struct_size or abi_version is not set");
  }
  if (plugin.num_functions == 0 || plugin.functions == nullptr) {
    refuse_library(library, "it has no functions");
  }
  return plugin;
}

}  // namespace

std::vector<FunctionPtr> load_plugin(const fs::path& library) {
  const OpenLibrary opened = open_library(library);
  const netprox_plugin plugin = checked_plugin(library, opened.plugin);
  std::vector<FunctionPtr> functions;
  std::set<std::string_view> names;
  for (std::size_t k = 0; k < plugin.num_functions; ++k) {
    check_function(library, plugin.functions[k], k);
    functions.push_back(std::make_shared<Function>(*plugin.functions[k], library, opened.handle));
    const std::string& name = functions.back()->name();
    if (!names.insert(name).second) {
      refuse_library(library, fmt::format("it gives the name '{}' twice", name));
    }
  }
  return functions;
}

}  // namespace netprox
