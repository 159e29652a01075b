#pragma once

#include <netprox/certificate.hpp>

#include "cli/io/writer.hpp"

namespace netprox::cli {

void write_certificate_json(Writer& out, const Certificate& certificate, const Graph& graph);

}  // namespace netprox::cli
