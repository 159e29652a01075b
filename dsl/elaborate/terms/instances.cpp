#include "dsl/elaborate/terms/instances.hpp"

#include <map>
#include <tuple>

#include "framework/model/affine.hpp"

namespace netprox::elaborate {
namespace {

InstanceSizes sizes_of(const Cost& call) {
  InstanceSizes sizes{call.part_sizes, {}};
  for (const Numbers& parameter : call.parameters) {
    sizes.parameters.push_back(parameter.size());
  }
  return sizes;
}

/// Some instances of one atom.
struct Run {
  const Atom* atom;
  std::size_t count;
};

Numbers parameter_of(const std::vector<Run>& runs, std::size_t p) {
  const Numbers& first = runs.front().atom->call.parameters[p];
  const auto is_first = [&](const Run& run) {
    const Numbers& own = run.atom->call.parameters[p];
    return run.atom == runs.front().atom ||
           (!own.varies() && !first.varies() && std::ranges::equal(own.all(), first.all()));
  };
  if (std::ranges::all_of(runs, is_first)) {
    return first;
  }
  std::vector<Numbers> each;
  for (const Run& run : runs) {
    each.insert(each.end(), run.count, run.atom->call.parameters[p]);
  }
  return concatenate(each);
}

/// Throws Split where members differ in that.
bool are_even(const Numbers& weights) {
  return Numbers::each(weights.members(),
                       [&](std::size_t m) {
                         return std::equal(weights.of(m) + 1, weights.of(m) + weights.size(),
                                           weights.of(m));
                       })
      .uniform()
      .are_all(1);
}

Costs one_by_one(const Instances& instances, const Numbers& weights) {
  const std::size_t size = instances.call.size();
  Costs costs;
  for (std::size_t k = 0; k < instances.count(); ++k) {
    Cost& cost = costs.emplace_back(instances.call);
    cost.argument = cost.argument.take(index_range(k * size, (k + 1) * size));
    cost.weight = Array(weights.take(std::vector{static_cast<Index>(weights.size() == 1 ? 0 : k)}));
    for (std::size_t p = 0; p < cost.parameters.size(); ++p) {
      if (const std::size_t own = instances.sizes.parameters[p]; own != cost.parameters[p].size()) {
        cost.parameters[p] = cost.parameters[p].take(index_range(k * own, (k + 1) * own));
      }
    }
  }
  return costs;
}

}  // namespace

bool Instances::share_parameters() const { return sizes_of(call).parameters == sizes.parameters; }

std::vector<std::vector<Index>> alike_atoms(const std::vector<Index>& columns, const Group& group) {
  std::map<std::tuple<std::size_t, std::size_t, const Function*, InstanceSizes>, std::size_t> known;
  std::vector<std::vector<Index>> lists;
  const Atom* last = nullptr;
  std::size_t list = 0;
  for (Index k = 0; k < columns.size(); ++k) {
    const Atom* atom =
        columns[k] < first_atom_column ? nullptr : &group.atoms[group.atom_at(columns[k])];
    if (atom == nullptr || atom->kind != Atom::Kind::function) {
      continue;
    }
    if (std::exchange(last, atom) != atom) {
      const Cost& call = atom->call;
      list = known
                 .try_emplace({call.span.begin, call.span.end, call.function.get(), sizes_of(call)},
                              lists.size())
                 .first->second;
      lists.resize(known.size());
    }
    lists[list].push_back(k);
  }
  return lists;
}

Instances instances_at(const std::vector<Index>& columns, const Group& group) {
  std::vector<Run> runs;
  std::vector<Linear> arguments;
  for (auto column = columns.begin(); column != columns.end();) {
    const Atom& atom = group.atoms[group.atom_at(*column)];
    const std::size_t size = atom.call.size();
    std::vector<Index> rows;
    for (; column != columns.end() && *column >= atom.first && *column - atom.first < atom.size;
         ++column) {
      for (std::size_t j = 0; j < size; ++j) {
        rows.push_back(static_cast<Index>((*column - atom.first) * size + j));
      }
    }
    runs.push_back({&atom, rows.size() / size});
    const bool is_whole = rows.size() == atom.size * size && std::ranges::is_sorted(rows);
    arguments.push_back(is_whole ? atom.call.argument : atom.call.argument.take(rows));
  }
  Instances instances = only_instance(runs.front().atom->call);
  instances.call.argument = stack(arguments);
  for (std::size_t p = 0; p < instances.call.parameters.size(); ++p) {
    instances.call.parameters[p] = parameter_of(runs, p);
  }
  return instances;
}

Instances only_instance(Cost call) {
  call.weight = Array(1.0);
  InstanceSizes sizes = sizes_of(call);
  return {std::move(call), std::move(sizes)};
}

Costs weighted_sum(Instances instances, const Numbers& weights, DerivedFunctions& derived) {
  Cost& call = instances.call;
  const Function& function = *call.function;
  const std::size_t size = call.size();
  const bool joins =
      function.is_separable() && instances.share_parameters() &&
      std::ranges::all_of(instances.sizes.parameters, [](std::size_t n) { return n == 1; });
  if (instances.count() == 1 ||
      (!joins && (function.gives_quadratic() || function.gives_equalities()))) {
    return one_by_one(instances, weights);
  }
  call.part_sizes = {call.argument.map.rows()};
  const bool is_even = function.is_set() || are_even(weights);
  if (is_even) {
    call.weight = Array(weights.take(std::vector<Index>{0}));
  } else if (joins && function.gives_quadratic()) {
    // w f(x) = f(sqrt(w) x), which stays a quadratic.
    const Linear roots = Linear::constant(entrywise(Unary::sqrt, Array(weights)));
    std::vector<Index> instance_of_row(call.size());
    for (std::size_t r = 0; r < instance_of_row.size(); ++r) {
      instance_of_row[r] = static_cast<Index>(r / size);
    }
    call.argument = scaled(call.argument, roots.take(instance_of_row).offset);
    return {call};
  }
  if (!joins || !is_even) {
    call.function = derived.repeated(call.function, instances.sizes);
    call.parameters.push_back(is_even ? Numbers(1.0) : weights);
  }
  return {call};
}

}  // namespace netprox::elaborate
