#pragma once

#include <netprox/graph.hpp>
#include <string>

#include "framework/io/outcome.hpp"
#include "framework/io/writer.hpp"

namespace netprox {

/// A screenful for a person: how the run ended, then the values.
void write_summary(Writer& out, const Outcome& outcome);

/// "6 nodes, 7 edges", and the number of components where there are several.
std::string describe_network(const Graph& graph);

}  // namespace netprox
