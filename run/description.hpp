#pragma once

#include <netprox/load.hpp>
#include <netprox/solver.hpp>

#include "framework/io/writer.hpp"

// What `netprox check` prints, without and with --json.
namespace netprox {

void write_description(Writer& out, const Graph& graph, const Description& description,
                       const Disclosure& disclosure);
void write_description_json(Writer& out, const Graph& graph, const Description& description,
                            const Disclosure& disclosure);

}  // namespace netprox
