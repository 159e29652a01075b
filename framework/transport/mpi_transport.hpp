#pragma once

#include <memory>
#include <netprox/transport.hpp>

namespace netprox {

/// Starts MPI, unless the program has, and then ends it when the transport is destroyed.
std::unique_ptr<Transport> start_mpi();

}  // namespace netprox
