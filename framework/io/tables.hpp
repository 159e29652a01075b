#pragma once

#include <netprox/solution.hpp>

#include "framework/io/writer.hpp"

// Tidy tables: a row for each number.
namespace netprox {

/// node, name, kind, entry, label, value
void write_nodes_csv(Writer& out, const Values& values);

/// edge, from, to, name, kind, entry, label, value
void write_edges_csv(Writer& out, const Values& values);

/// name, kind, entry, label, value
void write_globals_csv(Writer& out, const Values& values);

}  // namespace netprox
