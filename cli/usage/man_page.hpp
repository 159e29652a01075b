#pragma once

#include <CLI/App.hpp>
#include <string>

namespace netprox::cli {

/// netprox(1) in roff, with each command's own help.
std::string man_page(const CLI::App& app);

}  // namespace netprox::cli
