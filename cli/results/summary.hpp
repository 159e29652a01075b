#pragma once

#include <netprox/graph.hpp>
#include <string>

#include "cli/io/writer.hpp"
#include "cli/results/outcome.hpp"

namespace netprox::cli {

/// A screenful for a person: how the run ended, then the values.
void write_summary(Writer& out, const Outcome& outcome);

/// "6 nodes, 7 edges", and the number of components where there are several.
std::string describe_network(const Graph& graph);

}  // namespace netprox::cli
