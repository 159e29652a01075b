#pragma once

#include <netprox/load.hpp>
#include <netprox/solution.hpp>
#include <span>
#include <string>

#include "run/report/columns.hpp"

namespace netprox::report {

/// The graph, coloured by a column that the reader picks from a menu. One to a page.
std::string picture(const Values& values, std::span<const Position> positions,
                    const Columns& of_nodes, const Columns& of_edges);

}  // namespace netprox::report
