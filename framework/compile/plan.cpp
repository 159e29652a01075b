#include "framework/compile/plan.hpp"

#include <cmath>

#include "framework/compile/change_of_basis.hpp"
#include "framework/compile/grouping.hpp"
#include "framework/model/affine.hpp"

namespace netprox {
namespace {

/// A form on one field, with this function and nothing else.
Form lone_function(Term term, std::size_t count) {
  Form form;
  form.count = count;
  form.size = term.map.rows();
  form.fields = {form.size};
  form.curvature = form.slope = Constants::shared(std::vector<double>(form.size));
  form.reports_multipliers = !term.multiplier.empty();
  form.function = std::move(term);
  return form;
}

/// The length of each of A's rows; or, unless `by_row`, their root mean square for all. Lifted
/// slots are divided by it, so that they have the units of the variables whatever the data's are.
Constants row_lengths(const Affine& map, bool by_row, std::size_t count) {
  const std::size_t rows = map.rows();
  return tabulate(count, rows, map.coefficients.is_shared(), [&](std::size_t m, double* lengths) {
    const double* coefficients = map.coefficients.of(m);
    double sum = 0;
    for (std::size_t r = 0; r < rows; ++r) {
      const double* row = coefficients + map.row_start[r];
      lengths[r] = std::inner_product(row, coefficients + map.row_start[r + 1], row, 0.0);
      sum += lengths[r];
    }
    for (std::size_t r = 0; r < rows; ++r) {
      const double square = by_row ? lengths[r] : sum / static_cast<double>(rows);
      lengths[r] = square > 1e-200 && square < 1e200 ? std::sqrt(square) : 1;
    }
  });
}

/// Plans a shape as its member 0 would have it, asking the others whether they agree.
class Planner {
 public:
  Planner(Shape shape, ShapePartition& partition, const PlanSettings& settings)
      : count_(shape.members.size()), partition_(partition), settings_(settings) {
    plan_.shape = std::move(shape);
    plan_.written_terms = plan_.shape.terms;
    plan_.from_bases =
        change_basis(plan_.shape, settings.compiling.bases, partition_, settings.at_edges);
    plan_.cells = cells_of(plan_.shape);
    quadratic_ = collect_quadratic(plan_.shape, partition_);
    packed_.resize(quadratic_.size);
  }

  Plan plan() && {
    for (const Term& term : terms()) {
      plan_.term_rules.emplace_back(term.map.columns.empty() ? "constant" : "exact: closed form");
    }
    for (const Cell& cell : plan_.cells) {
      const auto first = quadratic_.is_used.begin() + static_cast<std::ptrdiff_t>(cell.first);
      const auto end = first + static_cast<std::ptrdiff_t>(cell.size);
      plan_.cell_is_used.push_back(std::find(first, end, true) != end);
    }
    for (const Cluster& cluster :
         find_clusters(plan_.shape, quadratic_, plan_.cells, settings_.at_edges)) {
      plan_.groups.push_back(plan_group(cluster));
      plan_.groups.back().widest_term = widest_term(cluster);
      describe(cluster, plan_.groups.back());
    }
    return std::move(plan_);
  }

 private:
  const std::vector<Term>& terms() const { return plan_.shape.terms; }

  Affine packed(Affine map) const {
    for (Index& column : map.columns) {
      column = packed_[column];
    }
    return map;
  }

  Term packed(Term term) const {
    term.map = packed(std::move(term.map));
    return term;
  }

  /// The cluster's diagonal part alone. Also numbers the cluster's entries for packed().
  Form diagonal_form(const Cluster& cluster) {
    Form form;
    form.count = count_;
    std::vector<Index> entries;
    for (const Segment& segment : cluster.segments) {
      form.fields.push_back(segment.size);
      for (std::size_t k = 0; k < segment.size; ++k) {
        const std::size_t entry = plan_.cells[segment.cell].first + segment.offset + k;
        packed_[entry] = static_cast<Index>(form.size++);
        form.has_diagonal = form.has_diagonal || quadratic_.is_diagonal[entry];
        entries.push_back(static_cast<Index>(entry));
      }
    }
    form.curvature = pick(quadratic_.curvature, entries, count_);
    form.slope = pick(quadratic_.slope, entries, count_);
    return form;
  }

  void add_couplings(const Cluster& cluster, Form& form, Group& group) const {
    std::vector<const Coupling*> couplings = cluster.couplings;
    std::stable_partition(couplings.begin(), couplings.end(),
                          [](const Coupling* coupling) { return coupling->is_equality; });
    std::vector<Affine> rows;
    std::vector<Constants> inverse_weight;
    for (const Coupling* coupling : couplings) {
      rows.push_back(packed(coupling->rows));
      inverse_weight.push_back(coupling->inverse_weight);
      if (coupling->is_equality) {
        group.equalities.push_back({coupling->term, form.num_equalities});
        form.num_equalities += coupling->rows.rows();
        form.reports_multipliers |= !terms()[coupling->term].multiplier.empty();
      }
    }
    form.couplings = stack(rows, count_);
    form.inverse_weight = stack(inverse_weight, count_);
    const auto shared = settings_.shared_matrices.find(form.couplings.coefficients.of(0));
    form.shared_matrix = shared == settings_.shared_matrices.end() ? nullptr : shared->second;
  }

  /// A linear set that stands alone on whole fields is left to its plugin.
  bool try_own_prox(const Cluster& cluster, Form form, Group& group) {
    if (cluster.couplings.size() != 1 || !cluster.functions.empty() ||
        !cluster.couplings[0]->is_equality) {
      return false;
    }
    const std::size_t index = cluster.couplings[0]->term;
    const Term& term = terms()[index];
    if (term.kind != Term::Kind::function || term.map.columns.size() != form.size ||
        cluster.couplings[0]->rows.columns.size() < form.size) {
      return false;
    }
    form.function = packed(term);
    std::optional<Rule> rule = choose_rule(form, false, partition_);
    if (!rule || rule->kind != Rule::Kind::direct) {
      return false;
    }
    group.rule = std::move(*rule);
    group.exact_term = index;
    return true;
  }

  /// The cell of a node that a term's map only scales and shifts.
  std::optional<std::size_t> copied_cell(const Cluster& cluster, const Affine& map) const {
    const std::size_t size = map.rows();
    if (settings_.at_edges || map.row_start != index_range(0, size + 1) ||
        map.columns != index_range(map.columns[0], map.columns[0] + size)) {
      return std::nullopt;
    }
    for (const Segment& segment : cluster.segments) {
      const Cell& cell = plan_.cells[segment.cell];
      if (cell.first == map.columns[0] && cell.size == size &&
          plan_.shape.variables[cell.variable].owner == Variable::Owner::self) {
        return segment.cell;
      }
    }
    return std::nullopt;
  }

  Lift plan_lift(const Cluster& cluster, std::size_t index) {
    Term term = terms()[index];
    if (const auto cell = copied_cell(cluster, term.map)) {
      term.map.columns = index_range(0, term.map.rows());
      if (auto rule = choose_rule(lone_function(term, count_), true, partition_)) {
        return {index, std::move(*rule), cell};
      }
    }
    const Constants lengths = row_lengths(
        term.map, term.function->takes_step_per_entry() && term.function->is_separable(), count_);
    term.map.row_start = index_range(0, term.map.rows() + 1);
    term.map.columns = index_range(0, term.map.rows());
    term.map.coefficients = lengths;
    return {index, *choose_rule(lone_function(term, count_), true, partition_), std::nullopt};
  }

  bool takes_differences(const Affine& map) {
    if (map.columns.size() != 2 * map.rows()) {
      return false;
    }
    return partition_.ask(map.coefficients.is_shared(), [&](std::size_t m) {
      const double* a = map.coefficients.of(m);
      for (std::size_t r = 0; r < map.rows(); ++r) {
        if (map.row_start[r] != 2 * r || a[2 * r] != -a[2 * r + 1]) {
          return false;
        }
      }
      return true;
    });
  }

  /// Tries to keep lifts[exact] in the group, with all the others lifted.
  bool try_exact(Form form, std::vector<Lift> lifts, std::optional<std::size_t> exact, bool can_tie,
                 Group& group) {
    std::optional<std::size_t> exact_term;
    if (exact) {
      exact_term = lifts[*exact].term;
      form.function = packed(terms()[*exact_term]);
      form.reports_multipliers |= !form.function->multiplier.empty();
      form.is_of_differences = form.fields.size() == 2 && takes_differences(form.function->map);
      lifts.erase(lifts.begin() + static_cast<std::ptrdiff_t>(*exact));
    }
    std::vector<Affine> lifted;
    for (const Lift& lift : lifts) {
      if (!lift.copied_cell) {
        // The offset stays with the lifted function, so that z = 0 is consistent.
        lifted.push_back(divide_rows(without_offset(packed(terms()[lift.term].map)),
                                     lift.rule.form.function->map.coefficients, count_));
        form.fields.push_back(lifted.back().rows());
      }
    }
    form.lifted = stack(lifted, count_);
    std::optional<Rule> rule = settings_.compiling.merges
                                   ? Rule{Rule::Kind::merged, Metric::general, form, {}}
                                   : choose_rule(form, can_tie, partition_);
    if (rule) {
      group.rule = std::move(*rule);
      group.exact_term = exact_term;
      group.lifts = std::move(lifts);
    }
    return rule.has_value();
  }

  Group plan_group(const Cluster& cluster) {
    Group group;
    group.segments = cluster.segments;
    Form form = diagonal_form(cluster);
    if (!settings_.compiling.merges && try_own_prox(cluster, form, group)) {
      return group;
    }
    add_couplings(cluster, form, group);
    std::vector<Lift> lifts;
    lifts.reserve(cluster.functions.size());
    for (const std::size_t term : cluster.functions) {
      lifts.push_back(plan_lift(cluster, term));
    }
    // A copy is the cheapest lift, so other terms get the first chance to stay.
    std::stable_partition(lifts.begin(), lifts.end(),
                          [](const Lift& lift) { return !lift.copied_cell; });
    if (settings_.compiling.merges) {
      try_exact(form, lifts, std::nullopt, true, group);
      return group;
    }
    const bool can_tie =
        settings_.at_edges ||
        std::none_of(cluster.segments.begin(), cluster.segments.end(), [&](const Segment& segment) {
          return settings_.is_partly_copied(plan_.shape.members[0], segment.cell);
        });
    constexpr std::size_t most_tries = 4;
    for (std::size_t k = 0; !settings_.compiling.lift_all && k < std::min(lifts.size(), most_tries);
         ++k) {
      if (terms()[lifts[k].term].output.empty() && try_exact(form, lifts, k, can_tie, group)) {
        return group;
      }
    }
    try_exact(form, lifts, std::nullopt, can_tie, group);
    return group;
  }

  Source widest_term(const Cluster& cluster) const {
    std::vector<std::size_t> own = cluster.functions;
    std::ranges::transform(cluster.couplings, std::back_inserter(own), &Coupling::term);
    const auto width = [&](std::size_t term) { return terms()[term].map.columns.size(); };
    return own.empty() ? Source{} : terms()[std::ranges::max(own, {}, width)].source;
  }

  void describe(const Cluster& cluster, const Group& group) {
    for (const Coupling* coupling : cluster.couplings) {
      plan_.term_rules[coupling->term] = group.rule.describe_couplings();
    }
    if (group.exact_term) {
      plan_.term_rules[*group.exact_term] = group.rule.describe_function();
    }
    for (const Lift& lift : group.lifts) {
      plan_.term_rules[lift.term] =
          lift.copied_cell ? "lifted: prox on a copy of its variable" : "lifted: prox on new slots";
    }
  }

  std::size_t count_;
  ShapePartition& partition_;
  const PlanSettings& settings_;
  Plan plan_;
  QuadraticPart quadratic_;
  std::vector<Index> packed_;  ///< for each entry of the shape, its number within its cluster
};

}  // namespace

std::vector<Cell> cells_of(const Shape& shape) {
  std::vector<Cell> cells;
  std::size_t first = 0;
  for (std::size_t v = 0; v < shape.variables.size(); ++v) {
    const std::size_t size = shape.variables[v].size;
    for (const std::size_t end = first + shape.entries(shape.variables[v]); first < end;
         first += size) {
      cells.push_back({v, first, size});
    }
  }
  return cells;
}

std::vector<Plan> plan_shape(const Shape& shape, ShapePartition partition,
                             const PlanSettings& settings) {
  std::vector<Plan> plans;
  Shape pruned = shape;
  prune(pruned, partition);
  if (partition.is_unanimous()) {
    plans.push_back(Planner(std::move(pruned), partition, settings).plan());
  }
  if (partition.is_unanimous()) {
    return plans;
  }
  plans.clear();
  for (const Shape& part : partition.split(shape)) {
    for (Plan& plan : plan_shape(part, ShapePartition(part.members.size()), settings)) {
      plans.push_back(std::move(plan));
    }
  }
  return plans;
}

}  // namespace netprox
