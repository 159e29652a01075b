#pragma once

#include <netprox/certificate.hpp>

#include "framework/io/writer.hpp"

namespace netprox {

void write_certificate_json(Writer& out, const Certificate& certificate, const Graph& graph);

}  // namespace netprox
