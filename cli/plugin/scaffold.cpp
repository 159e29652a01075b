#include "cli/plugin/scaffold.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <netprox/error.hpp>

#include "dsl/elaborate/builtins/name_clashes.hpp"
#include "framework/io/files.hpp"
#include "framework/registry/library.hpp"

namespace netprox::cli::plugin {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view source = R"text(// A cost function for netprox.
// After each change, rebuild and run: netprox plugin test build/@NAME@.so
#include <algorithm>
#include <cmath>
#include <netprox/plugin.hpp>

struct Cost {
  static constexpr auto name = "@NAME@";
  static constexpr auto help = "sum max(|x| - width, 0)";

  // Each parameter has its name in problem files, its member, and perhaps a default.
  double width;
  static constexpr netprox::plugin::Binding<Cost> parameters[] = {{"width", &Cost::width, 1.0}};

  void check() const { netprox::plugin::require(width >= 0, "width must be at least 0", width); }

  // The cost of one entry. It must be convex.
  double value(double x) const { return std::max(std::abs(x) - width, 0.0); }

  // The x that minimises value(x) + (x - v)^2 / (2 step). If you have no formula for it, give
  // `double derivative(double x) const` instead, and netprox finds it.
  double prox(double v, double step) const {
    return v - std::copysign(std::clamp(std::abs(v) - width, 0.0, step), v);
  }
};

NETPROX_PLUGIN(Cost)
)text";

constexpr std::string_view build_script = R"text(cmake_minimum_required(VERSION 3.16)
project(@NAME@_plugin LANGUAGES CXX)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

# The hint is the netprox that wrote this file. For another, set CMAKE_PREFIX_PATH.
find_package(netprox REQUIRED COMPONENTS plugin HINTS [==[@PACKAGE@]==])

add_library(@NAME@_plugin MODULE @NAME@.cpp)
target_link_libraries(@NAME@_plugin PRIVATE netprox::plugin)
set_target_properties(@NAME@_plugin PROPERTIES
  OUTPUT_NAME @NAME@
  PREFIX ""
  CXX_VISIBILITY_PRESET hidden)
)text";

constexpr std::string_view example = R"text(# Five sensors on a ring agree on one value.
plugin "build/@NAME@"

data readings = [1.0, 2.5, 3.0, 4.5, 12.0]

network ring(5)

node i {
  var x
  cost @NAME@(x - readings[index(i)], width = 0.25) + 0.01 * sum_squares(x)
}

edge e(i, j) {
  subject to i.x == j.x
}
)text";

std::string replaced(std::string text, std::string_view mark, std::string_view value) {
  for (auto at = text.find(mark); at != std::string::npos;
       at = text.find(mark, at + value.size())) {
    text.replace(at, mark.size(), value);
  }
  return text;
}

std::string function_name(const fs::path& folder) {
  std::string name = replaced(folder.filename().string(), "-", "_");
  if (!is_valid_name(name)) {
    throw Error(
        fmt::format("'{}' cannot name a function: use letters, digits and _, and do not "
                    "start with a digit",
                    name));
  }
  if (const std::string clash = elaborate::name_clash(name); !clash.empty()) {
    throw Error(fmt::format("'{}' cannot name a function: such a one {}", name, clash));
  }
  return name;
}

/// A build tree has its CMake package, like its plugins, beside the binary.
fs::path package_folder() {
  const fs::path home = program_folder();
  std::error_code error;
  return fs::is_directory(home / "plugins", error) ? home
                                                   : home.parent_path() / "lib/cmake/netprox";
}

}  // namespace

std::string write_starter(const fs::path& path) {
  const fs::path folder = path.has_filename() ? path : path.parent_path();
  const std::string name = function_name(folder);
  std::error_code error;
  if (fs::exists(folder, error) &&
      !(fs::is_directory(folder, error) && fs::is_empty(folder, error))) {
    throw Error(
        fmt::format("{} already exists; choose another name, or remove it", folder.string()));
  }
  make_folder(folder);
  std::vector<NewFile> files;
  const auto add = [&](const std::string& file, std::string_view text) {
    const std::string filled = replaced(replaced(std::string(text), "@NAME@", name), "@PACKAGE@",
                                        package_folder().string());
    files.push_back({folder / file, [filled](Writer& out) { out << filled; }});
  };
  add(name + ".cpp", source);
  add("CMakeLists.txt", build_script);
  add("example.prox", example);
  write_files(files);
  return fmt::format(
      "Wrote {0}/{1}.cpp, with CMakeLists.txt and example.prox. Next:\n"
      "  cmake -S {0} -B {0}/build && cmake --build {0}/build\n"
      "  netprox plugin test {0}/build/{1}.so\n"
      "  netprox solve {0}/example.prox\n",
      folder.string(), name);
}

}  // namespace netprox::cli::plugin
