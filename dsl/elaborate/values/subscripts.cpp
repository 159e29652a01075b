#include "dsl/elaborate/values/subscripts.hpp"

#include <fmt/format.h>

#include <cmath>

#include "dsl/elaborate/values/fault.hpp"
#include "dsl/elaborate/values/operators.hpp"

namespace netprox::elaborate {
namespace {

void require_whole(const Numbers& indices) {
  if (const auto bad = indices.find([](double k) { return k != std::floor(k); })) {
    fail(fmt::format("an index must be a whole number, not {}", bad->number), {}, bad->member);
  }
}

Positions range(const Numbers& first, const Numbers& last, std::size_t extent, const char* unit) {
  require_whole(first);
  require_whole(last);
  const Numbers sizes = Numbers::each(joint_members(first, last), [&](std::size_t m) {
    const double from = *first.of(m);
    const double to = *last.of(m);
    if (from < 1 || to > static_cast<double>(extent)) {
      fail(fmt::format("the range {}:{} is out of range: the number of {} is {}", from, to, unit,
                       extent),
           from < 1 ? "indices count from 1" : "", m);
    }
    if (to < from - 1) {
      fail(fmt::format("the range {}:{} runs backwards", from, to), {}, m);
    }
    return to - from + 1;
  });
  return {static_cast<std::size_t>(*sizes.uniform().of(0)),
          Numbers::each(first.members(), [&](std::size_t m) { return *first.of(m) - 1; }), true};
}

Positions resolve(const Subscript& subscript, std::size_t extent, const char* unit) {
  if (!subscript.first) {
    return Positions::run(0, extent);
  }
  if (subscript.last) {
    const Numbers first = as_scalar(*subscript.first, "the start of a range");
    return range(first, as_scalar(*subscript.last, "the end of a range"), extent, unit);
  }
  const Array indices = as_array(*subscript.first);
  if (!indices.extent().is_vector()) {
    fail_expecting("an index or a list of them", *subscript.first);
  }
  return to_positions(indices.dense(), extent, unit);
}

/// Whether it gives columns by name.
bool is_named(const Subscript& subscript) {
  if (!subscript.first || subscript.last) {
    return false;
  }
  if (const auto* list = std::get_if<TableView>(&*subscript.first)) {
    if (list->extent().size() == 0) {
      return false;
    }
    // A member's verdict must not depend on the others in its group.
    const Numbers is_text = Numbers::each(list->members(), [&](std::size_t m) {
      const auto [row, col] = list->cell(m, 0);
      return !list->table.is_number(row, col) && !list->table.is_empty(row, col);
    });
    return is_text.uniform().are_all(1);
  }
  return is<Text>(*subscript.first);
}

Positions named_columns(const Value& value, const Value& names) {
  const auto* view = std::get_if<TableView>(&value);
  if (view == nullptr && !is<Joint>(value)) {
    fail("only a table has columns with names, but this is " + describe(value));
  }
  std::vector<double> places;
  for (const std::string& name : as_names(names)) {
    places.push_back(static_cast<double>(view != nullptr ? view->column(name)
                                                         : std::get<Joint>(value).column(name)));
  }
  return Positions::list(Numbers(std::move(places)));
}

/// With `as_vector`, the one row taken becomes a vector.
Value take(const Value& value, const Positions& rows, const Positions& cols, bool as_vector) {
  if (const auto* joint = std::get_if<Joint>(&value)) {
    return joint->take(rows, cols);
  }
  if (const auto* view = std::get_if<TableView>(&value)) {
    TableView part = view->take(rows, cols);
    part.is_row_as_vector = as_vector;
    return part;
  }
  const auto* linear = std::get_if<Linear>(&value);
  const Value part =
      linear != nullptr ? Value(linear->take(rows, cols)) : Value(as_array(value).take(rows, cols));
  return as_vector ? transpose(part) : part;
}

bool is_row_as_vector(const Value& value) {
  return is<TableView>(value) && std::get<TableView>(value).is_row_as_vector;
}

Value take_entries(const Value& value, const Subscript& subscript) {
  const Extent extent = extent_of(value);
  const Positions only = Positions::run(0, 1);
  if (is<TableView>(value) && is_named(subscript)) {
    const auto& view = std::get<TableView>(value);
    return view.take(Positions::run(0, view.rows.size), named_columns(value, *subscript.first));
  }
  if (is<Joint>(value) && is_named(subscript)) {
    return take(value, Positions::run(0, extent.rows), named_columns(value, *subscript.first),
                false);
  }
  if (!extent.is_vector()) {
    fail(extent.describe() + " needs two subscripts",
         "write A[k, :] for a row, A[:, k] for a column");
  }
  const Positions entries = resolve(subscript, extent.size(), "entries");
  const bool runs_along_row = extent.cols != 1 || is_row_as_vector(value);
  return runs_along_row ? take(value, only, entries, true) : take(value, entries, only, false);
}

Value take_block(const Value& value, const Subscript& row, const Subscript& col) {
  const Extent extent = extent_of(value);
  const Positions rows = resolve(row, extent.rows, "rows");
  const Positions cols =
      is_named(col) ? named_columns(value, *col.first) : resolve(col, extent.cols, "columns");
  return take(value, rows, cols, rows.size == 1 && !rows.is_run);
}

}  // namespace

Positions to_positions(const Numbers& indices, std::size_t extent, const char* unit) {
  const auto fill = [&](std::size_t m, double* out) {
    for (std::size_t k = 0; k < indices.size(); ++k) {
      const double index = indices.of(m)[k];
      if (index < 1 || index > static_cast<double>(extent)) {
        fail(fmt::format("the index {} is out of range: the number of {} is {}", index, unit,
                         extent),
             index < 1 ? "indices count from 1" : "", m);
      }
      out[k] = index - 1;
    }
  };
  require_whole(indices);
  return Positions::list(Numbers::make(indices.size(), indices.members(), fill));
}

Value take(const Value& value, const std::vector<Subscript>& subscripts) {
  if (subscripts.size() == 1) {
    return take_entries(value, subscripts[0]);
  }
  if (subscripts.size() != 2) {
    fail(fmt::format("expected one or two subscripts, found {}", subscripts.size()));
  }
  return take_block(is_row_as_vector(value) ? as_array(value) : value, subscripts[0],
                    subscripts[1]);
}

}  // namespace netprox::elaborate
