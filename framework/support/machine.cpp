#include "framework/support/machine.hpp"

#include <fmt/format.h>
#include <malloc.h>
#include <sched.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <optional>
#include <sstream>
#include <thread>
#include <vector>

namespace netprox {
namespace {

namespace fs = std::filesystem;

/// The number at this position in a file; infinite for none, and for "max" and -1, which mean that.
double limit_in(const fs::path& file, int position = 0) {
  std::ifstream in(file);
  double number = -1;
  for (int k = 0; k <= position; ++k) {
    in >> number;
  }
  return in && number >= 0 ? number : HUGE_VAL;
}

bool lists(const std::string& commas, const std::string& item) {
  return (',' + commas + ',').find(',' + item + ',') != std::string::npos;
}

/// mountinfo spells a blank as \040.
std::string without_escapes(std::string path) {
  for (std::size_t at = path.find('\\'); at != std::string::npos; at = path.find('\\', at + 1)) {
    const std::string octal = path.substr(at + 1, 3);
    path.replace(at, 4, 1, static_cast<char>(std::strtol(octal.c_str(), nullptr, 8)));
  }
  return path;
}

/// From the lines "ID:CONTROLLERS:PATH". Version 2 lists no controller.
std::optional<fs::path> group_of(const fs::path& process, const std::string& controller) {
  std::ifstream in(process / "cgroup");
  for (std::string id, controllers, path;
       std::getline(in, id, ':') && std::getline(in, controllers, ':') && std::getline(in, path);) {
    if (lists(controllers, controller)) {
      return path;
    }
  }
  return std::nullopt;
}

/// The folders of the group and of its ancestors, as far as they are mounted. A container's mount
/// often starts at its own group.
std::vector<fs::path> group_folders(const fs::path& process, const std::string& controller) {
  const std::optional<fs::path> group = group_of(process, controller);
  std::vector<fs::path> folders;
  std::ifstream mounts(process / "mountinfo");
  // ID PARENT DEVICE ROOT POINT OPTIONS [TAG...] - TYPE SOURCE OPTIONS
  for (std::string line; group && std::getline(mounts, line);) {
    std::istringstream in(line);
    std::string word, root, point, type, options;
    in >> word >> word >> word >> root >> point;
    while (word != "-" && in >> word) {
    }
    in >> type >> word >> options;
    if (controller.empty() ? type != "cgroup2" : type != "cgroup" || !lists(options, controller)) {
      continue;
    }
    const fs::path below = group->lexically_relative(without_escapes(root));
    if (!below.empty() && *below.begin() != "..") {
      folders.emplace_back(without_escapes(point));
      for (const fs::path& step : below) {
        folders.push_back(folders.back() / step);
      }
    }
  }
  return folders;
}

double cores_of(double quota, double period) {
  return std::isfinite(period) && period > 0 ? quota / period : HUGE_VAL;
}

}  // namespace

GroupLimits read_group_limits(const fs::path& process) {
  GroupLimits limits;
  double swap = HUGE_VAL;
  const auto tighten = [](double& limit, double other) { limit = std::min(limit, other); };
  for (const fs::path& folder : group_folders(process, "")) {
    tighten(limits.cores, cores_of(limit_in(folder / "cpu.max"), limit_in(folder / "cpu.max", 1)));
    tighten(limits.memory, limit_in(folder / "memory.max"));
    tighten(swap, limit_in(folder / "memory.swap.max"));
  }
  limits.memory_and_swap = limits.memory + swap;
  for (const fs::path& folder : group_folders(process, "cpu")) {
    tighten(limits.cores, cores_of(limit_in(folder / "cpu.cfs_quota_us"),
                                   limit_in(folder / "cpu.cfs_period_us")));
  }
  for (const fs::path& folder : group_folders(process, "memory")) {
    tighten(limits.memory, limit_in(folder / "memory.limit_in_bytes"));
    tighten(limits.memory_and_swap, limit_in(folder / "memory.memsw.limit_in_bytes"));
  }
  return limits;
}

const GroupLimits& group_limits() {
  static const GroupLimits limits = read_group_limits("/proc/self");
  return limits;
}

int usable_cores() {
  static const int usable = [] {
    cpu_set_t allowed;
    const double cores = ::sched_getaffinity(0, sizeof allowed, &allowed) == 0
                             ? CPU_COUNT(&allowed)
                             : static_cast<int>(std::thread::hardware_concurrency());
    return std::max(1, static_cast<int>(std::min(cores, std::ceil(group_limits().cores))));
  }();
  return usable;
}

std::string MemoryLimit::text() const {
  return is_the_groups
             ? fmt::format("{:.3g} GB that this container or job may use (its cgroup)", bytes / 1e9)
             : fmt::format("this machine's {:.1f} GB", bytes / 1e9);
}

MemoryLimit memory_limit() {
  static const MemoryLimit limit = [] {
    struct sysinfo machine{};
    if (::sysinfo(&machine) != 0) {
      return MemoryLimit{group_limits().memory, true};
    }
    const double unit = machine.mem_unit;
    const double own = unit * static_cast<double>(machine.totalram);
    // A group at its limit swaps, where it may, before anything in it is killed.
    const double groups =
        std::min(group_limits().memory + unit * static_cast<double>(machine.totalswap),
                 group_limits().memory_and_swap);
    return MemoryLimit{std::min(own, groups), groups < own};
  }();
  return limit;
}

double memory_to_allocate() {
  double bytes = memory_limit().bytes;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; ::getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
    }
  }
  return bytes;
}

void release_free_memory([[maybe_unused]] std::size_t numbers) {
#if defined(__GLIBC__)
  constexpr std::size_t many = 1'000'000;
  if (numbers > many) {
    malloc_trim(0);
  }
#endif
}

double memory_in_use() {
  std::ifstream in("/proc/self/status");
  double kilobytes = 0;
  for (std::string line; std::getline(in, line);) {
    if (line.starts_with("RssAnon:") || line.starts_with("VmSwap:")) {
      kilobytes += std::strtod(line.c_str() + line.find(':') + 1, nullptr);
    }
  }
  return 1024 * kilobytes;
}

}  // namespace netprox
