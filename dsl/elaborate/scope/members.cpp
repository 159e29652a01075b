#include "dsl/elaborate/scope/members.hpp"

#include <fmt/format.h>

#include "dsl/syntax/suggest.hpp"
#include "dsl/syntax/words.hpp"

namespace netprox::elaborate {
namespace {

TableView column_of(const TableView& view, std::size_t column) {
  TableView part = view.take(Positions::run(0, view.rows.size), Positions::run(column, 1));
  part.is_row_as_vector = false;
  return part;
}

/// A column may be spelt in another letter case, but not where a variable has that very name.
bool names_column(Place place, const std::string& name, const Environment& environment) {
  return environment.has_column(place, name) || (!environment.usage.variables.contains(name) &&
                                                 environment.table(place).find_column(name));
}

std::string name_of(Place place, const Context& context) {
  if (place == Place::edge) {
    return "this edge";
  }
  const Graph& graph = context.environment.graph();
  const Index index = context.group.at(graph, place, 0);
  return place.is_edge() ? graph.edge_name(index) : graph.node_name(index);
}

[[noreturn]] void fail_missing(Place place, const std::string& name,
                               std::vector<std::string> others, const Context& context) {
  const std::vector<std::string>& columns = context.environment.table(place).names();
  others.insert(others.end(), columns.begin(), columns.end());
  const bool comes_later = (place.kind == Place::own_edge || place.kind == Place::neighbour) &&
                           context.environment.usage.variables.contains(name);
  std::string hint = comes_later ? "a variable must be declared above this line; an 'if' can leave "
                                   "out those that have none"
                                 : syntax::suggest(name, others, "it has");
  if (place == Place::edge && (hint.empty() || syntax::is_among(name, {"i", "j", "from", "to"}))) {
    hint =
        "an edge's ends are named in its block; a loop can use what that names, as in 'edge e(i, "
        "j) { let d = i.x - j.x }'";
  }
  fail(fmt::format("{} has no variable or column '{}'", name_of(place, context),
                   syntax::shortened(name)),
       hint);
}

/// A grid's `row` and `col`, unless the file has a variable of that name.
bool is_grid_coordinate(Place place, const std::string& name, const Context& context) {
  const Environment& environment = context.environment;
  return environment.network.grid_cols != 0 && !place.is_edge() &&
         (name == "row" || name == "col") &&
         (place == Place::node ? !context.group.locals.contains(name)
                               : !environment.usage.variables.contains(name));
}

Array grid_coordinate(Place place, bool is_row, const Context& context) {
  const std::size_t cols = context.environment.network.grid_cols;
  return Array(Numbers::each(context.group.size(), [&](std::size_t m) {
    const Index node = context.group.at(context.environment.graph(), place, m);
    const std::size_t from_0 = is_row ? node / cols : node % cols;
    return static_cast<double>(from_0 + 1);
  }));
}

/// Throws Split unless the name has one form at this place of every member.
void require_alike(const FarEnds& far, Place place, const std::string& name,
                   const Context& context) {
  if (far.all_alike()) {
    return;
  }
  const FarEnds::Names* last = nullptr;
  FarEnds::Names::const_iterator found;
  Numbers::make(3, context.group.size(), [&](std::size_t m, double* key) {
    const FarEnds::Names& names = far.of(context.group.at(context.environment.graph(), place, m));
    if (&names != last) {
      last = &names;
      found = names.find(name);
    }
    if (found != names.end()) {
      const auto [kind, sign, size, cols] = found->second;
      key[0] = 1 + sign + (either_sign + 1) * static_cast<int>(kind);
      key[1] = static_cast<double>(size);
      key[2] = static_cast<double>(cols);
    }
  }).uniform();
}

/// What another place has under this name, which must be a variable or a port.
Local::Form far_form(Place place, const std::string& name, const Context& context) {
  const Environment& environment = context.environment;
  const FarEnds& far = place.is_edge() ? environment.edge_names : environment.far_ends;
  require_alike(far, place, name, context);
  const FarEnds::Names& names = far.of(context.group.at(environment.graph(), place, 0));
  const auto found = names.find(name);
  if (found == names.end()) {
    fail_missing(place, name, names_in(names), context);
  }
  const Local::Kind kind = found->second.kind;
  if (kind == Local::Kind::data || kind == Local::Kind::let) {
    fail(fmt::format("the {} '{}' is private to {}",
                     kind == Local::Kind::data ? "data" : "expression", name,
                     name_of(place, context)),
         context.group.kind == Group::Kind::edges
             ? "an edge sees its ends' variables, ports and columns, and the data at the top of "
               "the file"
             : "a node sees the variables and columns of its edges and neighbours; to pass on a "
               "value, tie a 'var' to it");
  }
  if (kind == Local::Kind::port && place.kind == Place::neighbour) {
    fail(fmt::format("the port '{}' of a neighbour can be named only in an edge block", name),
         fmt::format("toward({}, j) is this node's own port that faces j", name));
  }
  return found->second;
}

Linear far_variable(Place place, const std::string& name, syntax::Span span, Context& context) {
  using Owner = Variable::Owner;
  const auto [kind, sign, size, cols] = far_form(place, name, context);
  const auto entries = [&, its_size = size, its_cols = cols](std::size_t first) {
    return Linear::variable(first, its_size).reshaped(extent_of(its_size, its_cols));
  };
  if (place == Place::from || place == Place::to) {
    return entries(context.entry_of(
        {name, size, kind == Local::Kind::port, place == Place::from ? Owner::from : Owner::to, {}},
        sign));
  }
  Group& group = context.group;
  const Owner owner = place.is_edge() ? Owner::edges : Owner::neighbours;
  std::optional<std::size_t> first = group.find(owner, name, size);
  if (!first) {
    group.shape.degree = context.environment.graph().degree(group.shape.members.front());
    first = context.entry_of({name, size, true, owner, {}, 0, context.source_of(span)}, sign);
  }
  if (size > 0) {
    group.signs[group.variable_at(static_cast<Index>(*first))] |= sign;
  }
  return entries(*first + place.position * size);
}

}  // namespace

Value own_column(Place place, const std::string& name, const Context& context) {
  const Table& table = context.environment.table(place);
  const auto column = table.find_column(name);
  if (!column && is_grid_coordinate(place, name, context)) {
    return grid_coordinate(place, name == "row", context);
  }
  if (!column) {
    fail_missing(place, name, {}, context);
  }
  TableView view = column_of(TableView(table), *column);
  view.rows = Positions::list(Numbers::each(context.group.size(), [&](std::size_t m) {
    return context.group.at(context.environment.graph(), place, m);
  }));
  return view;
}

Value member(const Value& owner, const std::string& name, syntax::Span span, Context& context) {
  if (const auto* view = std::get_if<TableView>(&owner)) {
    return column_of(*view, view->column(name));
  }
  if (const auto* joint = std::get_if<Joint>(&owner)) {
    return joint->take(Positions::run(0, joint->extent().rows),
                       Positions::run(joint->column(name), 1));
  }
  if (!is<Place>(owner)) {
    fail_expecting(fmt::format("a table, a node or an edge before '.{}'", name), owner);
  }
  const Place place = std::get<Place>(owner);
  if (names_column(place, name, context.environment) || is_grid_coordinate(place, name, context)) {
    return own_column(place, name, context);
  }
  if (place != Place::node && place != Place::edge) {
    return far_variable(place, name, span, context);
  }
  if (const auto found = context.group.locals.find(name); found != context.group.locals.end()) {
    return found->second.value.value();
  }
  fail_missing(place, name, names_in(context.group.locals), context);
}

}  // namespace netprox::elaborate
