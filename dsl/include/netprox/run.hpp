// What `netprox solve` and `netprox check` do in one process, each as one call.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <netprox/io.hpp>
#include <netprox/load.hpp>
#include <netprox/options.hpp>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace netprox {

/// The flags of the command line. Those that are set win over the file's `solve` block.
struct RunSettings {
  std::filesystem::path file;
  /// The problem itself. `file` then only names it, and says where its relative paths start.
  std::optional<std::string> text;
  LoadSettings load;
  std::vector<std::filesystem::path> plugin_folders;
  std::vector<FunctionPtr> functions;  ///< the program's own, which hide those of the folders

  std::optional<Method> method;
  std::optional<Scaling> scaling;
  std::optional<Merge> merge;
  std::optional<double> tol;
  std::optional<std::int64_t> max_rounds;
  std::optional<double> time_limit;
  std::optional<double> step;
  std::optional<double> relax;
  int threads = 0;
  bool lift_all = false;

  std::variant<std::monostate, std::filesystem::path, Result> warm_start;
  std::optional<std::filesystem::path> reference;
  std::optional<std::filesystem::path> out;
  std::optional<double> checkpoint_seconds;  ///< this and the next need `out`
  bool keep_local = false;

  /// May change the problem and its options. It runs on the working thread, which can outlast the
  /// call, so it must own what it uses.
  std::function<void(LoadedProblem&)> on_loaded;
  /// These two are called on the caller's thread. This one gets a line on the run's progress 50
  /// times a second, and false ends the run as `interrupted` within a second.
  std::function<bool(const std::string&)> keep_going;
  std::function<void(const std::string&)> on_warning;
};

/// Bad input throws Error; how the run ends is the result's status. The work is done on a thread of
/// its own, and a step that cannot be stopped, such as a factorisation, is left to end there.
Result solve(RunSettings settings);

/// What a problem compiles to, as `netprox check` prints it without and with --json.
struct CheckReport {
  std::string text;
  std::string json;
};

/// Throws Error for bad input, and Stopped (<netprox/watch.hpp>) where `keep_going` ends it.
CheckReport check(RunSettings settings);

}  // namespace netprox
