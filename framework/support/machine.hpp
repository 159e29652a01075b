#pragma once

#include <cmath>
#include <filesystem>
#include <string>

// What this process may use: the machine's cores and memory, or less in a container or a job.
namespace netprox {

/// The tightest limits of a control group and its ancestors; infinite where there is none.
struct GroupLimits {
  double cores = HUGE_VAL;   ///< the quota of processor time over its period
  double memory = HUGE_VAL;  ///< in bytes
  double memory_and_swap = HUGE_VAL;
};

/// From `cgroup` and `mountinfo` in a folder such as /proc/self, for cgroups of version 1 or 2.
GroupLimits read_group_limits(const std::filesystem::path& process);

/// This process's, read once.
const GroupLimits& group_limits();

/// The cores that it may run on, but no more than the quota, rounded up.
int usable_cores();

struct MemoryLimit {
  double bytes = HUGE_VAL;
  bool is_the_groups = false;

  /// "this machine's 16.0 GB", or "0.5 GB that this container or job may use".
  std::string text() const;
};

MemoryLimit memory_limit();

/// The bytes of that limit, or fewer where `ulimit -v` or `ulimit -d` would refuse them.
double memory_to_allocate();

/// After work on this many numbers: if they were many, gives the holes that it has left in the heap
/// back to the system. They would stay resident.
void release_free_memory(std::size_t numbers);

/// The bytes that this process holds and the kernel cannot drop: all but its mapped files.
double memory_in_use();

}  // namespace netprox
