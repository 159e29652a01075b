#pragma once

#include <netprox/graph.hpp>
#include <string>
#include <string_view>

#include "framework/io/outcome.hpp"
#include "framework/io/writer.hpp"

namespace netprox {

/// What people are told of a merged run.
inline constexpr std::string_view merged_text =
    "each round solves with all nodes at once (--merge never keeps to neighbours)";

/// A screenful for a person: how the run ended, then the values.
void write_summary(Writer& out, const Outcome& outcome);

/// "6 nodes, 7 edges", and the number of components where there are several.
std::string describe_network(const Graph& graph);

}  // namespace netprox
