#include "framework/runtime/merging.hpp"

#include "framework/compile/merged_system.hpp"
#include "framework/compile/shape_partition.hpp"
#include "framework/rewrite/rewrite.hpp"
#include "framework/runtime/policy/settings.hpp"
#include "framework/support/machine.hpp"
#include "framework/support/watched.hpp"

namespace netprox {
namespace {

bool is_linear_constraint(const Term& term) {
  return term.kind == Term::Kind::equality ||
         (term.kind == Term::Kind::function && term.function->gives_equalities());
}

/// Whether anything but costs joins the nodes. Where only costs do, as in total variation, news
/// fades with distance, and the rounds between neighbours are several times cheaper. They are not
/// where an edge has a variable of its own, such as the bound on an inner function.
bool has_joining_constraints(const Problem& problem) {
  using enum Variable::Owner;
  const auto reaches = [](const Shape& shape) {
    return std::ranges::any_of(shape.variables, [](const Variable& v) { return v.owner != self; });
  };
  const auto constrains = [](const Shape& shape) {
    return std::ranges::any_of(shape.terms, is_linear_constraint) ||
           std::ranges::count(shape.variables, self, &Variable::owner) > 0;
  };
  return !problem.network.variables.empty() || std::ranges::any_of(problem.node_shapes, reaches) ||
         std::ranges::any_of(problem.edge_shapes, constrains);
}

bool is_worth_trying(const Problem& problem, const Options& options, const Transport& transport) {
  if (options.merge == Merge::never || options.method == Method::plain ||
      options.scaling == Scaling::none || transport.size() > 1) {
    return false;
  }
  return options.merge == Merge::always ||
         (static_cast<double>(problem.graph->num_nodes()) > settings::most_nodes_apart &&
          has_joining_constraints(problem));
}

FactorLimits limits_for(const Program& program, Merge merge) {
  const double fitting =
      std::min(FactorLimits().entries,
               settings::memory_for_a_factor * memory_to_allocate() / sizeof(double));
  if (merge == Merge::always) {
    return {.entries = fitting};
  }
  double size = 0;
  for (const MergedBatch& batch : program.merged) {
    const Form& form = batch.form;
    size += static_cast<double>(
        form.count * (form.entries() + form.couplings.columns.size() + form.lifted.columns.size()));
  }
  return {std::min(fitting, settings::most_fill * size), settings::most_factor_work * size};
}

/// Equalities that conflict, a slope that nothing bounds, and columns that are dependent to
/// rounding all leave a residual, whatever the steps are. The rounds between neighbours can judge
/// those.
bool passes_trial(Engine& engine) {
  Iteration& iteration = engine.iteration;
  const std::span<double> anchor = iteration.store().anchor();
  for_copies(*engine.program, [&](Index slot, Index entry) {
    anchor[slot] = engine.units.of_entries[entry] * (mix(0, slot) % 2 == 0 ? 1 : -0.5);
  });
  iteration.begin_run();
  iteration.repeat_round();
  iteration.store().anchor_at_zero();
  return iteration.block_residual() <= settings::least_block_residual;
}

}  // namespace

std::optional<Merged> try_merging(const Problem& problem, const Options& options,
                                  Transport& transport) {
  if (!is_worth_trying(problem, options, transport)) {
    return std::nullopt;
  }
  Problem merged = problem;
  Recovery recovery = rewrite(merged, Target::merged, transport);
  auto program = std::make_shared<Program>(compile(merged, {.merges = true}, transport));
  if (program->contradiction || program->merged.empty()) {
    return std::nullopt;
  }
  watched::poll();
  std::optional<MergedSystem> system = merge_forms(*program, limits_for(*program, options.merge));
  if (!system) {
    return std::nullopt;
  }
  watched::poll();
  program->merged_system = std::make_shared<MergedSystem>(std::move(*system));
  auto engine = std::make_unique<Engine>(std::move(program), options, transport);
  if (!passes_trial(*engine)) {
    return std::nullopt;
  }
  return Merged{std::move(recovery), std::move(engine)};
}

}  // namespace netprox
