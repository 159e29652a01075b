#pragma once

#include <string>
#include <variant>
#include <vector>

#include "cli/batch/batch.hpp"
#include "cli/run/check.hpp"
#include "cli/run/solve.hpp"

namespace netprox::cli {

/// A command that needed no more than its parse: --help, --version, `plugin ...`.
struct Finished {
  int status = 0;
  std::string text;  ///< still to be printed
};

using Command = std::variant<Finished, SolveRequest, CheckRequest, BatchRequest>;

/// `arguments` are without the program's name. Throws Error for bad usage.
Command parse_command_line(std::vector<std::string> arguments);

}  // namespace netprox::cli
