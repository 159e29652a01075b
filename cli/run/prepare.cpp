#include "cli/run/prepare.hpp"

#include <fmt/core.h>

#include <utility>

#include "framework/io/ranks.hpp"
#include "framework/support/machine.hpp"

namespace netprox::cli {

Registry load_registry(const Flags& flags, Transport& transport) {
  Registry registry;
  on_every_rank(transport, [&] { registry = Registry::standard(flags.plugin_folders); });
  return registry;
}

LoadedProblem load_problem(const std::filesystem::path& file, const Registry& registry,
                           const Flags& flags, Transport& transport) {
  LoadedProblem loaded = load_file(file, registry, flags.load, transport);
  loaded.options = flags.solver.applied_to(loaded.options);
  if (transport.size() > 1) {
    const int share = share_of_cores(transport);
    loaded.options.threads = flags.solver.threads > 0 ? flags.solver.threads : share;
  }
  if (const int cores = usable_cores(); flags.solver.threads > cores) {
    loaded.warnings.push_back(fmt::format(
        "--threads {} is capped at {}, {}", flags.solver.threads, cores,
        group_limits().cores <= cores ? "the CPU quota of this container or job (its cgroup)"
        : transport.size() > 1        ? "the cores that a rank may run on; see mpirun's --bind-to"
                                      : "the cores that this process may run on"));
  }
  if (flags.solver.relax && loaded.options.method != Method::plain) {
    loaded.warnings.emplace_back("--relax has no effect without --method plain");
  }
  return loaded;
}

Solver compile(LoadedProblem& loaded, Transport& transport) {
  const Problem problem = std::exchange(loaded.problem, {});
  std::optional<Solver> solver;
  on_every_rank(transport, [&] { solver.emplace(problem, loaded.options, transport); });
  return std::move(*solver);
}

}  // namespace netprox::cli
