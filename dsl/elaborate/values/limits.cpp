#include "dsl/elaborate/values/limits.hpp"

#include <fmt/format.h>

#include "dsl/elaborate/values/fault.hpp"
#include "framework/support/machine.hpp"

namespace netprox::elaborate {
namespace {

/// No solve can keep less for an entry than the iterate and the two half-steps' results.
constexpr double least_bytes_per_entry = 3 * sizeof(double);

void check_memory(double bytes) {
  const MemoryLimit limit = memory_limit();
  if (bytes > limit.bytes) {
    fail(fmt::format("this needs at least {:.1f} GB, beyond the limit of {}", bytes / 1e9,
                     limit.text()));
  }
}

}  // namespace

void check_constant_size(double numbers) {
  if (numbers > max_constant_size) {
    fail(fmt::format("this value needs {:.0f} numbers, beyond the limit of {}", numbers,
                     max_constant_size));
  }
  check_memory(numbers * sizeof(double));
}

void check_total_size(double entries, const char* subject) {
  if (entries > max_total_size) {
    fail(fmt::format("{} {:.0f} entries over the whole network, beyond the limit of {}", subject,
                     entries, max_total_size),
         "the limit is for one process; mpirun spreads a problem over several");
  }
  check_memory(entries * least_bytes_per_entry);
}

}  // namespace netprox::elaborate
