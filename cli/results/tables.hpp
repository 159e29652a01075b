#pragma once

#include <netprox/solution.hpp>

#include "cli/io/writer.hpp"

// Tidy tables: a row for each number.
namespace netprox::cli {

/// node, name, kind, entry, label, value
void write_nodes_csv(Writer& out, const Values& values);

/// edge, from, to, name, kind, entry, label, value
void write_edges_csv(Writer& out, const Values& values);

/// name, kind, entry, label, value
void write_globals_csv(Writer& out, const Values& values);

}  // namespace netprox::cli
