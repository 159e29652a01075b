#include "dsl/elaborate/scope/members.hpp"

#include <fmt/core.h>

#include "dsl/syntax/suggest.hpp"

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

[[noreturn]] void fail_missing(Place place, const std::string& name,
                               std::vector<std::string> others, const Environment& environment,
                               const Group& group) {
  const Graph& graph = environment.graph();
  const std::vector<std::string>& columns = environment.table(place).names();
  others.insert(others.end(), columns.begin(), columns.end());
  fail(
      fmt::format("{} has no variable or column '{}'",
                  place == Place::edge ? "this edge" : graph.node_name(group.node(graph, place, 0)),
                  syntax::shortened(name)),
      syntax::suggest(name, others, "it has"));
}

/// Throws Split unless the name is of one kind and size at this end of every member.
void require_alike(Place end, const std::string& name, const Environment& environment,
                   const Group& group) {
  if (environment.far_ends.all_alike()) {
    return;
  }
  const FarEnds::Names* last = nullptr;
  FarEnds::Names::const_iterator found;
  Numbers::make(2, group.size(), [&](std::size_t m, double* key) {
    const FarEnds::Names& names = environment.far_ends.of(group.node(environment.graph(), end, m));
    if (&names != last) {
      last = &names;
      found = names.find(name);
    }
    key[0] = found == names.end() ? -1 : static_cast<int>(found->second.kind);
    key[1] = found == names.end() ? 0 : static_cast<double>(found->second.size);
  }).uniform();
}

Value at_end(Place end, const std::string& name, Environment& environment, Group& group) {
  if (const auto found = group.reached.find({end, name}); found != group.reached.end()) {
    return found->second;
  }
  require_alike(end, name, environment, group);
  const Index node = group.node(environment.graph(), end, 0);
  const FarEnds::Names& names = environment.far_ends.of(node);
  const auto found = names.find(name);
  if (found == names.end()) {
    fail_missing(end, name, names_in(names), environment, group);
  }
  const auto [kind, size] = found->second;
  if (kind == Local::Kind::data) {
    fail(
        fmt::format("the data '{}' is private to {}", name, environment.graph().node_name(node)),
        "an edge sees its ends' variables, ports and columns, and the data at the top of the file");
  }
  const auto owner = end == Place::from ? Variable::Owner::from : Variable::Owner::to;
  const std::size_t first =
      group.add({name, size, kind == Local::Kind::port, owner, {}}, environment.total_size);
  return group.reached.try_emplace({end, name}, Linear::variable(first, size)).first->second;
}

}  // namespace

Value own_column(Place place, const std::string& name, const Environment& environment,
                 const Group& group) {
  const Table& table = environment.table(place);
  const auto column = table.find_column(name);
  if (!column) {
    fail_missing(place, name, {}, environment, group);
  }
  TableView view = column_of(TableView(table), *column);
  view.rows = Positions::list(Numbers::each(group.size(), [&](std::size_t m) {
    return place == Place::edge ? group.shape.members[m]
                                : group.node(environment.graph(), place, m);
  }));
  return view;
}

Value member(const Value& owner, const std::string& name, Environment& environment, Group& group) {
  if (const auto* view = std::get_if<TableView>(&owner)) {
    return column_of(*view, view->column(name));
  }
  if (!is<Place>(owner)) {
    fail_expecting(fmt::format("a table, a node or an edge before '.{}'", name), owner);
  }
  const Place place = std::get<Place>(owner);
  if (names_column(place, name, environment)) {
    return own_column(place, name, environment, group);
  }
  if (place == Place::from || place == Place::to) {
    return at_end(place, name, environment, group);
  }
  if (const auto found = group.locals.find(name); found != group.locals.end()) {
    return found->second.value.value();
  }
  fail_missing(place, name, names_in(group.locals), environment, group);
}

}  // namespace netprox::elaborate
