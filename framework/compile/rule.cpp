#include "framework/compile/rule.hpp"

#include "framework/blocks/rules.hpp"
#include "framework/model/private_traits.hpp"
#include "framework/support/fast_paths.hpp"
#include "framework/support/watched.hpp"

namespace netprox {
namespace {

using Kind = Rule::Kind;

Rule make_rule(Kind kind, Metric metric, const Form& form,
               StepGranularity granularity = StepGranularity::free) {
  return {kind, metric, form, std::vector<StepGranularity>(form.fields.size(), granularity)};
}

template <typename Test>
Metric ask_metric(const Form& form, const Test& test, ShapePartition& partition) {
  const bool shared = form.function->map.coefficients.is_shared() &&
                      form.couplings.coefficients.is_shared() && form.inverse_weight.is_shared() &&
                      form.curvature.is_shared();
  return partition.ask(shared, [&](std::size_t m) { return test(form, m); });
}

std::optional<Rule> rank_one_rule(const Form& rank_one, bool can_tie, ShapePartition& partition) {
  const Form form = with_lifted_as_equalities(rank_one);
  const Kind kind = is_aligned(form) ? Kind::aligned : Kind::rank_one;
  if (!form.function) {
    return make_rule(kind, Metric::diagonal, form);
  }
  const bool one_row = form.function->map.rows() == 1;
  const Metric metric = one_row && form.num_equalities == 0
                            ? Metric::uniform
                            : ask_metric(form, rank_one_metric, partition);
  const Function& function = *form.function->function;
  if (metric == Metric::singular) {
    return std::nullopt;
  }
  if (one_row || function.takes_step_per_entry()) {
    const bool prefers_one_step = !one_row && metric == Metric::uniform &&
                                  !function.is_separable() && !function.has_trait(any_steps_trait);
    return make_rule(kind, metric, form,
                     prefers_one_step ? StepGranularity::costly : StepGranularity::free);
  }
  if (metric == Metric::uniform && can_tie) {
    return make_rule(kind, metric, form, StepGranularity::tied);
  }
  return std::nullopt;
}

Rule low_rank_rule(const Form& form) {
  // New steps for the entries under X mean a new decomposition.
  const bool is_large = form.function->map.columns.size() > 30'000;
  Rule rule = make_rule(Kind::low_rank, Metric::general, form,
                        is_large ? StepGranularity::costly : StepGranularity::free);
  const std::vector<bool> identity = identity_fields(form);
  for (std::size_t f = 0; f < identity.size(); ++f) {
    rule.granularity[f] = identity[f] ? StepGranularity::tied : rule.granularity[f];
  }
  return rule;
}

Rule factoring_rule(const Form& form, bool can_tie) {
  if (suits_dense(form)) {
    return can_tie && is_on(FastPath::shared) && has_shared_matrix(form)
               ? make_rule(Kind::shared_matrix, Metric::general, form, StepGranularity::tied)
               : make_rule(Kind::dense, Metric::general, form);
  }
  const bool is_bordered = is_on(FastPath::border) && has_border(form);
  return make_rule(is_bordered ? Kind::bordered : Kind::sparse, Metric::general, form);
}

}  // namespace

std::optional<Rule> choose_rule(const Form& form, bool can_tie, ShapePartition& partition) {
  if (!form.function && !form.has_diagonal && form.couplings.rows() + form.lifted.rows() == 0) {
    return make_rule(Kind::free, Metric::diagonal, form);
  }
  if (form.fields.size() > 1 && is_direct(form)) {
    const Affine& map = form.function->map;
    const auto metric = [&](std::size_t m) { return direct_metric(form, m); };
    if (partition.ask(map.coefficients.is_shared() && map.offset.is_shared(), metric) !=
        Metric::singular) {
      return make_rule(Kind::direct, Metric::diagonal, form);
    }
  }
  if (has_rank_one_couplings(form)) {
    return rank_one_rule(form, can_tie, partition);
  }
  if (!form.function) {
    return factoring_rule(form, can_tie);
  }
  if (can_tie && is_low_rank(form) &&
      ask_metric(form, low_rank_metric, partition) != Metric::singular) {
    return low_rank_rule(form);
  }
  if (suits_dense(form) && ask_metric(form, dense_metric, partition) != Metric::singular) {
    return make_rule(Kind::dense, Metric::general, form);
  }
  return std::nullopt;
}

std::unique_ptr<Block> Rule::make_block() const {
  watched::poll();
  switch (kind) {
    case Kind::aligned:
      return make_aligned_block(form, metric);
    case Kind::direct:
      return make_direct_block(form);
    case Kind::rank_one:
      return make_rank_one_block(form, metric);
    case Kind::low_rank:
      return make_low_rank_block(form);
    case Kind::dense:
      return make_dense_block(form);
    case Kind::shared_matrix:
      return make_shared_matrix_block(form);
    case Kind::bordered:
      return make_bordered_block(form);
    case Kind::sparse:
      return make_sparse_block(form);
    case Kind::merged:
      return nullptr;
    case Kind::free:
      break;
  }
  return make_free_block(form);
}

std::string Rule::describe_function() const {
  if (kind == Kind::direct) {
    return "exact: the plugin's own prox";
  }
  if (kind == Kind::low_rank) {
    return "exact: prox in the singular vectors of its map";
  }
  if (metric == Metric::uniform || form.function->map.rows() == 1) {
    return "exact: prox with a scaled step";
  }
  return kind == Kind::dense ? "exact: prox in the eigenvectors of its metric"
                             : "exact: prox with a step for each entry";
}

std::string Rule::describe_couplings() const {
  if (kind == Kind::merged) {
    return "exact: merged with all other places";
  }
  if (kind == Kind::shared_matrix) {
    return "exact: one decomposition for all places";
  }
  if (kind == Kind::bordered) {
    return "exact: dense factorisation of what the rows share";
  }
  if (kind == Kind::dense || kind == Kind::sparse) {
    return kind == Kind::dense ? "exact: dense factorisation" : "exact: sparse factorisation";
  }
  return "exact: closed form";
}

}  // namespace netprox
