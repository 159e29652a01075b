#include "run/prepare.hpp"

#include <fmt/format.h>

#include <utility>

#include "framework/support/machine.hpp"
#include "framework/support/ranks.hpp"

namespace netprox {

Registry load_registry(const Flags& flags, Transport& transport) {
  Registry registry;
  on_every_rank(transport, [&] { registry = Registry::standard(flags.plugin_folders); });
  return registry;
}

void apply_flags(const SolverFlags& flags, LoadedProblem& loaded, Transport& transport) {
  loaded.options = flags.applied_to(loaded.options);
  if (transport.size() > 1) {
    const int share = share_of_cores(transport);
    loaded.options.threads = flags.threads > 0 ? flags.threads : share;
  }
  if (const int cores = usable_cores(); flags.threads > cores) {
    loaded.warnings.push_back(fmt::format(
        "--threads {} is capped at {}, {}", flags.threads, cores,
        group_limits().cores <= cores ? "the CPU quota of this container or job (its cgroup)"
        : transport.size() > 1        ? "the cores that a rank may run on; see mpirun's --bind-to"
                                      : "the cores that this process may run on"));
  }
  if (flags.relax && loaded.options.method != Method::plain) {
    loaded.warnings.emplace_back("--relax has no effect without --method plain");
  }
}

LoadedProblem load_problem(const std::filesystem::path& file, const Registry& registry,
                           const Flags& flags, Transport& transport) {
  LoadedProblem loaded = load_file(file, registry, flags.load, transport);
  apply_flags(flags.solver, loaded, transport);
  return loaded;
}

Solver compile(LoadedProblem& loaded, Transport& transport) {
  std::optional<Solver> solver;
  on_every_rank(transport, [&] {
    solver.emplace(std::exchange(loaded.problem, {}), loaded.options, transport);
  });
  return std::move(*solver);
}

}  // namespace netprox
