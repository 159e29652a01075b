#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <netprox/builder.hpp>
#include <netprox/error.hpp>
#include <span>

#include "framework/builder/function_term.hpp"
#include "framework/model/merge_shapes.hpp"
#include "framework/rewrite/derived_functions.hpp"

namespace netprox {
namespace {

constexpr std::size_t max_entries = 100'000'000;  // of all the variables of one place

// Tags are never reused, so that no builder takes another's expressions.
std::uint64_t reserve_tags(std::size_t count) {
  static std::atomic<std::uint64_t> next{1};
  return next.fetch_add(count);
}

void check_new_name(const Shape& draft, const std::string& name) {
  const auto is_own_variable = [&](const Variable& variable) {
    return variable.owner == Variable::Owner::self && variable.name == name;
  };
  if (name.empty()) {
    throw Error("a name cannot be empty");
  }
  if (std::ranges::any_of(draft.variables, is_own_variable) ||
      std::ranges::count(draft.terms, name, &Term::multiplier) > 0) {
    throw Error(fmt::format("the name '{}' is already taken", name));
  }
}

FunctionPtr found(FunctionPtr function, const std::string& name, const Registry& registry) {
  if (function == nullptr) {
    std::string places;
    for (const auto& place : registry.places()) {
      places += (places.empty() ? "; looked in " : ", ") + place.string();
    }
    throw Error(fmt::format("no plugin has a function '{}'{}", name, places));
  }
  return function;
}

Constants finite(std::vector<double> values) {
  if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); })) {
    throw Error("a constant is not finite; for infinite bounds use the function box");
  }
  return Constants::shared(std::move(values));
}

std::vector<std::size_t> sizes_of(const std::vector<Expression>& parts) {
  std::vector<std::size_t> sizes(parts.size());
  std::ranges::transform(parts, sizes.begin(), &Expression::size);
  return sizes;
}

// Draft k is the shape of member k alone, with `members` unset.
std::vector<Shape> shapes_of(std::span<const Shape> drafts) {
  std::vector<Shape> shapes;
  for (Index member = 0; member < drafts.size(); ++member) {
    if (!drafts[member].variables.empty() || !drafts[member].terms.empty()) {
      shapes.emplace_back(drafts[member]).members = {member};
    }
  }
  return merge_shapes(std::move(shapes));
}

}  // namespace

struct Place::Drafts {
  std::shared_ptr<const Graph> graph;
  Registry registry;
  DerivedFunctions derived;
  std::vector<Shape> shapes;  ///< one for each place
  std::uint64_t first_tag = 0;

  // Runs `action`, and puts the place in front of its complaint.
  template <class Action>
  auto at(std::size_t number, const Action& action) const {
    try {
      return action();
    } catch (const PluginError&) {
      throw;
    } catch (const Error& error) {
      const std::size_t nodes = graph->num_nodes();
      if (number + 1 == shapes.size()) {
        throw Error(fmt::format("the network: {}", error.what()));
      }
      throw Error(fmt::format(
          "{}: {}", number < nodes ? graph->node_name(number) : graph->edge_name(number - nodes),
          error.what()));
    }
  }
};

Place::Place(std::shared_ptr<Drafts> drafts, std::size_t number)
    : drafts_(std::move(drafts)), number_(number) {}

std::size_t Place::degree() const { return drafts_->graph->degree(number_); }

// Adds the variable unless the place has it, and returns all its entries.
Expression Place::declare(const Variable& variable) const {
  Shape& draft = drafts_->shapes[number_];
  const bool is_own = variable.owner == Variable::Owner::self;
  const bool is_by_edge = variable.is_port && number_ < drafts_->graph->num_nodes();
  const std::size_t copies = is_by_edge ? degree() : 1;
  std::size_t first = 0;
  auto known = draft.variables.begin();
  for (; known != draft.variables.end() &&
         (known->owner != variable.owner || known->name != variable.name);
       ++known) {
    first += draft.entries(*known);
  }
  drafts_->at(number_, [&] {
    if (is_own) {
      check_new_name(draft, variable.name);
    }
    if (known != draft.variables.end() && known->size != variable.size) {
      throw Error(fmt::format("'{}' already has the size {}", variable.name, known->size));
    }
    if (variable.size > max_entries || first + copies * variable.size > max_entries) {
      throw Error(fmt::format("'{}' is past the limit of {} entries", variable.name, max_entries));
    }
  });
  if (known == draft.variables.end()) {
    draft.variables.push_back(variable);
    draft.degree = is_by_edge ? copies : draft.degree;
  }
  Expression x;
  x.place_ = drafts_->first_tag + number_;
  for (std::size_t entry = 0; entry < copies * variable.size; ++entry) {
    x.rows_.push_back({{{static_cast<Index>(first + entry), 1}}, 0});
  }
  return x;
}

Expression Place::var(const std::string& name, std::size_t size) const {
  return declare({name, size, false, Variable::Owner::self, {}});
}

Ports NodePlace::port(const std::string& name, std::size_t size) const {
  return by_edge({name, size, true, Variable::Owner::self, {}});
}

Ports NodePlace::of_edges(const std::string& name, std::size_t size) const {
  return by_edge({name, size, true, Variable::Owner::edges, {}});
}

Ports NodePlace::of_neighbours(const std::string& name, std::size_t size) const {
  return by_edge({name, size, true, Variable::Owner::neighbours, {}});
}

Ports NodePlace::by_edge(const Variable& variable) const {
  const Expression all = declare(variable);
  const std::size_t size = variable.size;
  Ports ports;
  for (std::size_t position = 0; position < degree(); ++position) {
    ports.each.push_back(all.segment(position * size, size));
  }
  // By halves, or a hub's sum would take time quadratic in its degree.
  std::vector<Expression> sums = ports.each;
  sums.emplace_back(std::vector<double>(size));
  for (std::size_t gap = 1; gap < sums.size(); gap *= 2) {
    for (std::size_t k = 0; k + gap < sums.size(); k += 2 * gap) {
      sums[k] = sums[k] + sums[k + gap];
    }
  }
  ports.sum = std::move(sums.front());
  return ports;
}

Expression Place::find(Variable::Owner owner, const std::string& name) const {
  const Graph& graph = *drafts_->graph;
  const Edge& ends = graph.edges()[number_ - graph.num_nodes()];
  const Index node = owner == Variable::Owner::from ? ends.from : ends.to;
  Variable variable = drafts_->at(number_, [&] {
    const std::vector<Variable>& variables = drafts_->shapes[node].variables;
    const auto known = std::ranges::find(variables, name, &Variable::name);
    if (known == variables.end()) {
      throw Error(fmt::format("{} has no variable or port '{}'", graph.node_name(node), name));
    }
    return *known;
  });
  variable.owner = owner;
  return declare(variable);
}

const Variable& Place::of_network(Variable::Owner owner, const std::string& name) const {
  if (number_ + 1 == drafts_->shapes.size()) {
    throw Error("this is for nodes and edges");
  }
  for (const Variable& variable : drafts_->shapes.back().variables) {
    if (variable.owner == owner && variable.name == name) {
      return variable;
    }
  }
  throw Error(fmt::format("the network has no {} '{}'",
                          owner == Variable::Owner::total ? "total" : "variable", name));
}

Expression Place::network(const std::string& name) const {
  Variable variable = drafts_->at(number_, [&] { return of_network(Variable::Owner::self, name); });
  variable.owner = Variable::Owner::network;
  return declare(variable);
}

Expression NetworkPlace::total(const std::string& name, std::size_t size) const {
  return declare({name, size, false, Variable::Owner::total, {}});
}

void Place::add_to(const std::string& total, const Expression& summand, CallSite site) const {
  drafts_->at(number_, [&] {
    if (const std::size_t size = of_network(Variable::Owner::total, total).size;
        size != summand.size()) {
      throw Error(fmt::format("'{}' has {} entries, but this has {}", total, size, summand.size()));
    }
    Term term;
    term.kind = Term::Kind::summand;
    term.total = total;
    add(std::move(term), summand, site);
  });
}

void Place::bound(const std::string& function, const std::vector<Expression>& parts,
                  const Expression& upper, const std::vector<NamedArgument>& arguments,
                  CallSite site) const {
  drafts_->at(number_, [&] {
    const Registry& registry = drafts_->registry;
    Term term = function_term(found(registry.find(function), function, registry), sizes_of(parts),
                              {.arguments = arguments});
    const Expression x = stack(parts);
    if (term.function->is_set() || x.size() == 0 || upper.size() != 1) {
      throw Error("a bound needs a function that is no set, at least one entry, and a scalar");
    }
    term.function = drafts_->derived.epigraph(term.function);
    term.part_sizes.push_back(1);
    add(std::move(term), stack({x, upper}), site);
  });
}

void Place::add(Term term, const Expression& x, CallSite site) const {
  if (x.place_ != 0 && x.place_ != drafts_->first_tag + number_) {
    throw Error(
        "the expression belongs to another node or edge; an edge reaches the variables of its ends "
        "with from() and to()");
  }
  std::vector<double> coefficients;
  std::vector<double> offsets;
  for (const Expression::Row& row : x.rows_) {
    for (const Expression::Summand& summand : row.summands) {
      term.map.columns.push_back(summand.column);
      coefficients.push_back(summand.coefficient);
    }
    term.map.row_start.push_back(term.map.columns.size());
    offsets.push_back(row.offset);
  }
  term.map.coefficients = finite(std::move(coefficients));
  term.map.offset = finite(std::move(offsets));
  term.source.file = site.file;
  term.source.line = site.line;
  if (x.size() > 0) {
    drafts_->shapes[number_].terms.push_back(std::move(term));
  }
}

void Place::cost(const std::string& function, const std::vector<Expression>& parts,
                 const CostSettings& settings, CallSite site) const {
  drafts_->at(number_, [&] {
    const Registry& registry = drafts_->registry;
    add(function_term(found(registry.find(function), function, registry), sizes_of(parts),
                      settings),
        stack(parts), site);
  });
}

void Place::cost(const Expression& scalar, CallSite site) const {
  drafts_->at(number_, [&] {
    if (scalar.size() != 1) {
      throw Error(fmt::format("a cost must be a scalar, but this has {} entries", scalar.size()));
    }
    Term term;
    term.kind = Term::Kind::linear;
    term.source.text = "linear cost";
    add(std::move(term), scalar, site);
  });
}

void Place::subject_to(const Constraint& constraint, const std::string& multiplier,
                       CallSite site) const {
  drafts_->at(number_, [&] {
    if (!multiplier.empty()) {
      check_new_name(drafts_->shapes[number_], multiplier);
    }
    Term term;
    if (constraint.is_equality) {
      term.kind = Term::Kind::equality;
    } else {
      const Registry& registry = drafts_->registry;
      term = function_term(found(registry.find_bundled("box"), "box", registry),
                           {constraint.difference.size()}, {.arguments = {{"upper", 0}}});
    }
    term.multiplier = multiplier;
    term.source.text = constraint.is_equality ? "equality" : "inequality";
    add(std::move(term), constraint.difference, site);
  });
}

Builder::Builder(Graph graph, Registry registry) : drafts_(std::make_shared<Place::Drafts>()) {
  drafts_->shapes.resize(graph.num_nodes() + graph.num_edges() + 1);
  drafts_->shapes.back().members = {0};
  drafts_->first_tag = reserve_tags(drafts_->shapes.size());
  drafts_->graph = std::make_shared<const Graph>(std::move(graph));
  drafts_->registry = std::move(registry);
}

const Graph& Builder::graph() const { return *drafts_->graph; }

NodePlace Builder::node(Index node) {
  if (node >= graph().num_nodes()) {
    throw Error(fmt::format("a graph of {} nodes has none of index {}", graph().num_nodes(), node));
  }
  return {drafts_, node};
}

EdgePlace Builder::edge(Index edge) {
  if (edge >= graph().num_edges()) {
    throw Error(fmt::format("a graph of {} edges has none of index {}", graph().num_edges(), edge));
  }
  return {drafts_, graph().num_nodes() + edge};
}

NetworkPlace Builder::network() { return {drafts_, drafts_->shapes.size() - 1}; }

Problem Builder::build() const {
  const std::span<const Shape> drafts = drafts_->shapes;
  const std::size_t nodes = graph().num_nodes();
  return {drafts_->graph,
          shapes_of(drafts.first(nodes)),
          shapes_of(drafts.subspan(nodes, graph().num_edges())),
          {},
          drafts.back()};
}

}  // namespace netprox
