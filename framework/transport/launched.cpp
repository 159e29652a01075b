#include <fmt/core.h>

#include <cstdlib>
#include <netprox/error.hpp>
#include <netprox/transport.hpp>

#include "framework/transport/mpi_transport.hpp"

namespace netprox {
namespace {

/// The number of ranks that the launcher's environment states, or 0.
long launched_size() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (const char* size = std::getenv(name)) {
      return std::strtol(size, nullptr, 10);
    }
  }
  return 0;
}

}  // namespace

std::unique_ptr<Transport> launched_transport() {
  const long size = launched_size();
  if (size == 1 || (size == 0 && std::getenv("PMIX_RANK") == nullptr)) {
    return nullptr;
  }
  std::unique_ptr<Transport> transport = start_mpi();
  if (transport->size() < size) {
    throw Error(fmt::format(
        "the launcher started {} ranks, but MPI finds {}; use the mpirun of the MPI that netprox "
        "was built with",
        size, transport->size()));
  }
  return transport;
}

}  // namespace netprox
