#pragma once

#include <string>
#include <vector>

namespace netprox::cli {

/// The whole program, alone or as one rank of several. Returns its exit status.
int run_program(const std::vector<std::string>& arguments);

}  // namespace netprox::cli
