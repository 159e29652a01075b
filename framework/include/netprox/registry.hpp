#pragma once

#include <filesystem>
#include <netprox/function.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace netprox {

/// The functions of one library. Throws Error, naming the library, if it cannot serve as a plugin.
std::vector<FunctionPtr> load_plugin(const std::filesystem::path& library);

/// Cost functions by name. An earlier place hides a later one's function of the same name.
/// Copies are cheap and share the loaded libraries.
class Registry {
 public:
  struct Entry {
    FunctionPtr function;
    FunctionPtr hidden_by;  ///< null for the function that its name stands for
  };

  /// Searches `folders`, then those in NETPROX_PLUGIN_PATH, then the bundled plugins' folder.
  static Registry standard(const std::vector<std::filesystem::path>& folders = {});

  /// Loads every library of a folder, behind all the places so far.
  void add_folder(const std::filesystem::path& folder);
  /// Loads a library (".so" is optional) ahead of all folders, as a `plugin` line does.
  void add_library(const std::filesystem::path& library);
  /// Adds the program's own functions, ahead of all folders. Messages call their place `name`.
  void add_functions(const std::string& name, std::vector<FunctionPtr> functions);

  /// Null where there is none.
  FunctionPtr find(std::string_view name) const;
  /// The function from the last place that has it: what the language's own constructs rely on.
  FunctionPtr find_bundled(std::string_view name) const;

  /// Every function, hidden ones too, in search order.
  std::vector<Entry> entries() const;
  /// The libraries and folders searched, in order.
  std::vector<std::filesystem::path> places() const;

 private:
  struct Place {
    std::filesystem::path path;
    bool is_folder = false;
    std::vector<FunctionPtr> functions;
  };
  std::vector<Place> places_;
};

}  // namespace netprox
