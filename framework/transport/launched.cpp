#include <fmt/format.h>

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

/// How many copies srun has started. SLURM_NTASKS alone says nothing: a batch script has it too,
/// and runs once. Neither does a shell from `srun --pty`, which only one task has.
long srun_copies() {
  if (std::getenv("SLURM_PTY_PORT") != nullptr) {
    return 0;
  }
  // Slurm numbers the steps of batch scripts and of salloc's shell from here on.
  constexpr unsigned long first_special_step = 0xfffffff0;
  const char* step = std::getenv("SLURM_STEP_ID");
  if (step != nullptr && std::strtoul(step, nullptr, 10) >= first_special_step) {
    return 0;
  }
  const char* tasks = std::getenv("SLURM_STEP_NUM_TASKS");
  tasks = tasks == nullptr && step != nullptr ? std::getenv("SLURM_NTASKS") : tasks;
  return tasks != nullptr ? std::strtol(tasks, nullptr, 10) : 0;
}

void require_no_lone_copies() {
  if (const long copies = srun_copies(); copies > 1) {
    throw Error(fmt::format(
        "srun started {} copies that MPI cannot join, so each would do all the work and write the "
        "same files\n  hint: launch with `srun --mpi=pmix` or `mpirun`, or one copy with `srun -n "
        "1`; for copies that are meant to work apart, run `env SLURM_STEP_NUM_TASKS=1 netprox ...`",
        copies));
  }
}

}  // namespace

std::unique_ptr<Transport> launched_transport() {
  const long size = launched_size();
  if (size == 1) {
    return nullptr;
  }
  if (size == 0 && std::getenv("PMIX_RANK") == nullptr) {
    require_no_lone_copies();
    return nullptr;
  }
  std::unique_ptr<Transport> transport = start_mpi();
  if (transport->size() == 1) {
    require_no_lone_copies();
  }
  if (transport->size() < size) {
    throw Error(fmt::format(
        "the launcher started {} ranks, but MPI finds {}; use the mpirun of the MPI that netprox "
        "was built with",
        size, transport->size()));
  }
  return transport;
}

}  // namespace netprox
