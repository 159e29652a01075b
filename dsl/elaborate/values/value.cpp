#include "dsl/elaborate/values/value.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>
#include <unordered_map>

#include "dsl/elaborate/values/fault.hpp"
#include "dsl/syntax/source_file.hpp"

namespace netprox::elaborate {
namespace {

Array select_array(const Array& array, std::span<const Index> members) {
  return array.members() == 0 ? array : array.with_stored(array.stored().select(members));
}

std::string hint_for(const Value& value) {
  if (is<Ports>(value)) {
    return "a port stands for one variable on each edge: use sum(a), stack(a) or toward(a, ID), "
           "or give it whole to a cost function";
  }
  if (is<Place>(value)) {
    return "write index(i) for its number, or i.NAME for one of its variables or columns";
  }
  if (is<Joint>(value)) {
    return "its cells stay at their sites; work on whole columns, and sum up with sum, mean, max, "
           "norm or a cost function";
  }
  return is<Network>(value) ? "a graph can only follow 'network'" : "";
}

/// The text of a view's one cell.
Text cell_text(const TableView& view) {
  const auto text_of = [&](std::size_t member) {
    const auto [row, col] = view.cell(member, 0);
    if (view.table.is_empty(row, col)) {
      fail(view.table.where(row, col) + " is empty, where text is needed", {}, member);
    }
    return view.table.text(row, col);
  };
  std::unordered_map<std::string, double> classes;
  Numbers::each(view.members(), [&](std::size_t m) {
    return classes.try_emplace(text_of(m), classes.size()).first->second;
  }).uniform();
  return {text_of(0), false, std::nullopt};
}

}  // namespace

Linear Ports::sum() const {
  std::vector<Index> row_start{0};
  std::vector<Index> columns;
  columns.reserve(size * degree);
  for (std::size_t k = 0; k < size; ++k) {
    for (std::size_t port = 0; port < degree; ++port) {
      columns.push_back(static_cast<Index>(first + port * size + k));
    }
    row_start.push_back(static_cast<Index>(columns.size()));
  }
  return {{std::move(row_start), std::move(columns), Numbers::filled(size * degree, 1)},
          Array(extent_of(size, cols), Numbers::filled(size, 0))};
}

Array shapeless_zero() {
  Array zero(0.0);
  zero.is_shapeless = true;
  return zero;
}

Linear select(const Linear& x, std::span<const Index> members) {
  return {x.map.with_values(x.map.values().select(members)), select_array(x.offset, members)};
}

Value select(const Value& value, std::span<const Index> members) {
  if (const auto* linear = std::get_if<Linear>(&value)) {
    return select(*linear, members);
  }
  if (const auto* array = std::get_if<Array>(&value)) {
    return select_array(*array, members);
  }
  if (const auto* view = std::get_if<TableView>(&value)) {
    TableView part = *view;
    part.rows.values = view->rows.values.select(members);
    part.cols.values = view->cols.values.select(members);
    return part;
  }
  // Whatever else has a name is the same for all members.
  return value;
}

std::string describe(const Value& value) {
  if (const auto* text = std::get_if<Text>(&value)) {
    return fmt::format("the text \"{}\"", syntax::shortened(text->text));
  }
  if (const auto* place = std::get_if<Place>(&value)) {
    return place->is_edge() ? "an edge" : "a node";
  }
  if (is<Linear>(value)) {
    return "an expression with variables";
  }
  if (is<Ports>(value)) {
    return "a port";
  }
  if (is<Costs>(value)) {
    return "a cost function";
  }
  if (is<Joint>(value)) {
    return "rows of a joint table";
  }
  return is<Network>(value) ? "a graph" : extent_of(value).describe();
}

void fail_expecting(const std::string& wanted, const Value& found) {
  fail(fmt::format("expected {}, found {}", wanted, describe(found)), hint_for(found));
}

Extent extent_of(const Value& value) {
  if (const auto* joint = std::get_if<Joint>(&value)) {
    return joint->extent();
  }
  if (const auto* view = std::get_if<TableView>(&value)) {
    return view->extent();
  }
  if (const auto* linear = std::get_if<Linear>(&value)) {
    return linear->extent();
  }
  return as_array(value).extent();
}

Array as_array(const Value& value) {
  if (const auto* array = std::get_if<Array>(&value)) {
    return *array;
  }
  if (const auto* view = std::get_if<TableView>(&value)) {
    return view->to_array();
  }
  if (const auto* text = std::get_if<Text>(&value); text != nullptr && text->number) {
    return Array(*text->number);
  }
  fail_expecting(is<Linear>(value) ? "a constant" : "a number, vector or matrix", value);
}

Linear as_linear(const Value& value) {
  return is<Linear>(value) ? std::get<Linear>(value) : Linear::constant(as_array(value));
}

Numbers as_scalar(const Value& value, const std::string& what) {
  const auto* text = std::get_if<Text>(&value);
  if (!is_constant(value) || (text != nullptr && !text->number) || !extent_of(value).is_scalar()) {
    fail_expecting("a constant number for " + what, value);
  }
  return as_array(value).dense();
}

Numbers as_truth(const Value& value, const std::string& what) {
  const Numbers number = as_scalar(value, what);
  return Numbers::each(number.members(), [&](std::size_t m) { return *number.of(m) != 0; });
}

double as_number(const Value& value, const std::string& what) {
  return *as_scalar(value, what).uniform().of(0);
}

std::size_t as_count(const Value& value, const std::string& what, std::size_t limit) {
  const Numbers count = as_scalar(value, what);
  if (const auto bad = count.find([](double n) { return n < 0 || n != std::floor(n); })) {
    fail(fmt::format("{} must be a whole number, at least 0, not {}", what, bad->number), {},
         bad->member);
  }
  if (const auto bad = count.find([limit](double n) { return n > static_cast<double>(limit); })) {
    fail(fmt::format("{} is {}, beyond the limit of {}", what, bad->number, limit), {},
         bad->member);
  }
  if (count.varies()) {
    // Once the members have parted by size, none would see how much they ask for together.
    check_total_size(std::accumulate(count.all().begin(), count.all().end(), 0.0),
                     "these sizes add up to");
  }
  return static_cast<std::size_t>(*count.uniform().of(0));
}

Text as_text(const Value& value, const std::string& what) {
  if (const auto* text = std::get_if<Text>(&value)) {
    return *text;
  }
  if (!is<TableView>(value) || !extent_of(value).is_scalar()) {
    fail_expecting("text in quotes for " + what, value);
  }
  return cell_text(std::get<TableView>(value));
}

std::vector<std::string> as_names(const Value& value) {
  const auto* list = std::get_if<TableView>(&value);
  if (list == nullptr) {
    return {as_text(value, "a column's name").text};
  }
  const Table table = list->to_table();
  std::vector<std::string> names;
  for (std::size_t k = 0; k < list->extent().size(); ++k) {
    names.push_back(table.text(k / table.cols(), k % table.cols()));
  }
  return names;
}

Table as_table(const Value& value) {
  if (const auto* view = std::get_if<TableView>(&value);
      view != nullptr && !view->is_row_as_vector) {
    return view->to_table();
  }
  const Array array = as_array(value);
  const Numbers entries = array.dense().uniform();
  return Table::of_numbers(array.extent().rows, array.extent().cols,
                           {entries.all().begin(), entries.all().end()});
}

}  // namespace netprox::elaborate
