#include "dsl/elaborate/values/operators.hpp"

#include <fmt/format.h>

#include <iterator>

#include "dsl/elaborate/values/fault.hpp"

namespace netprox::elaborate {
namespace {

Costs weighted(Costs costs, Binary operation, const Value& factor) {
  const Array weight(as_scalar(factor, "the weight of a cost"));
  require_finite(weight.stored(), "the weight of a convex cost");
  for (Cost& cost : costs) {
    cost.weight = entrywise(operation, cost.weight, weight);
  }
  return costs;
}

Value divide(const Value& a, bool by_entry, const Value& b) {
  if (is<Costs>(a)) {
    return weighted(std::get<Costs>(a), Binary::divide, b);
  }
  const Array divisor = as_array(b);
  if (!by_entry && !divisor.extent().is_scalar() && !extent_of(a).is_scalar()) {
    fail("'/' cannot divide by " + divisor.extent().describe(), "write ./ for entry by entry");
  }
  if (is<Linear>(a)) {
    return scaled(std::get<Linear>(a), entrywise(Binary::divide, Array(1.0), divisor));
  }
  return entrywise(Binary::divide, as_array(a), divisor);
}

/// Whether a list must keep this item as text. A file's cells are not such: a bad one among them
/// is to be reported with its line.
bool holds_text(const Value& item) {
  if (const auto* view = std::get_if<TableView>(&item)) {
    return view->table.file().empty() && !view->table.all_numbers();
  }
  return is<Text>(item) && !std::get<Text>(item).number;
}

void append_entries(const Value& item, std::vector<Table::Entry>& entries) {
  if (const auto* text = std::get_if<Text>(&item)) {
    entries.emplace_back(text->text);
    return;
  }
  const Table table = is<TableView>(item) ? std::get<TableView>(item).to_table() : as_table(item);
  for (std::size_t r = 0; r < table.rows(); ++r) {
    for (std::size_t c = 0; c < table.cols(); ++c) {
      if (table.is_number(r, c) && table.text(r, c) == spell_number(table.number(r, c))) {
        entries.emplace_back(table.number(r, c));
      } else {
        entries.emplace_back(table.text(r, c));
      }
    }
  }
}

Extent list_extent(const std::vector<Value>& items) {
  const auto extent = [](const Value& item) { return is<Text>(item) ? Extent{} : extent_of(item); };
  const Extent first = items.empty() ? Extent{} : extent(items.front());
  for (const Value& item : items) {
    if (!extent(item).is_vector()) {
      fail_expecting("a number or a row of them in a list", item);
    }
    if (extent(item).size() != first.size()) {
      fail(fmt::format("the items of a list must have one size, but here are {} and {}",
                       first.describe(), extent(item).describe()),
           "stack(u, v) joins vectors into one");
    }
  }
  return {items.size(), first.size()};
}

}  // namespace

void Sum::add(const Value& value, syntax::Span span) {
  if (is_shapeless(value)) {
    return;
  }
  if (const auto* costs = std::get_if<Costs>(&value)) {
    Costs& all = costs_ ? *costs_ : costs_.emplace();
    all.insert(all.end(), costs->begin(), costs->end());
    return;
  }
  const auto* linear = std::get_if<Linear>(&value);
  const Array constant = linear != nullptr ? linear->offset : as_array(value);
  affine_span_ = offset_ ? affine_span_ : span;
  offset_ = offset_ ? entrywise(Binary::add, *offset_, constant) : constant;
  if (linear != nullptr) {
    maps_.push_back(linear->map);
    merge_latest_maps();
  }
}

/// A small map takes many times the memory of its entries, and a hub's sum has millions.
void Sum::merge_latest_maps() {
  constexpr std::size_t batch = 1024;
  if (maps_.size() - merged_ < batch) {
    return;
  }
  const std::vector<Sparse> latest(maps_.end() - batch, maps_.end());
  if (std::ranges::all_of(latest,
                          [&](const Sparse& map) { return map.rows() == latest[0].rows(); })) {
    maps_.resize(merged_);
    maps_.push_back(sum(latest));
  }
  merged_ = maps_.size();
}

Value Sum::affine_part() const {
  if (maps_.empty()) {
    return offset_.value_or(shapeless_zero());
  }
  const Extent extent = offset_->extent();
  std::vector<Sparse> whole;
  std::vector<Sparse> scalars;
  for (const Sparse& map : maps_) {
    (map.rows() == extent.size() ? whole : scalars).push_back(map);
  }
  if (!scalars.empty()) {
    whole.push_back(sum(scalars).take_rows(std::vector<Index>(extent.size(), 0)));
  }
  return Linear{sum(whole), {extent, offset_->dense()}};
}

Value Sum::total() && {
  if (!costs_) {
    return affine_part();
  }
  if (offset_) {
    costs_->push_back(as_costs(affine_part(), affine_span_).front());
  }
  return std::move(*costs_);
}

Costs as_costs(Value value, syntax::Span span) {
  if (auto* costs = std::get_if<Costs>(&value)) {
    return std::move(*costs);
  }
  const Linear linear = as_linear(value);
  if (!linear.extent().is_scalar()) {
    fail_at(span.begin, "a cost must be a number, but this is " + linear.extent().describe(),
            "add its entries with sum(...), or give it to a cost function such as l1(...)");
  }
  return {Cost{nullptr, linear, {}, {}, Array(1.0), span}};
}

void align_rows(std::span<Value> operands) {
  const auto is_column = [](const Value& value) {
    const bool has_extent = is<Array>(value) || is<TableView>(value) || is<Linear>(value);
    return has_extent && extent_of(value).cols == 1 && extent_of(value).rows > 1;
  };
  if (std::ranges::none_of(operands, is_column)) {
    return;
  }
  for (Value& operand : operands) {
    auto* view = std::get_if<TableView>(&operand);
    if (view != nullptr && view->rows.size == 1 &&
        !(view->rows.is_all_of(view->table.rows()) && view->cols.is_all_of(view->table.cols()))) {
      view->is_row_as_vector = true;
    }
  }
}

Value negate(const Value& value) {
  if (is_shapeless(value)) {
    return value;
  }
  if (is<Costs>(value) || is<Linear>(value)) {
    return multiply(Array(-1.0), "*", value);
  }
  return entrywise(Unary::negate, as_array(value));
}

Value subtract(const Value& a, const Value& b) {
  Sum difference;
  difference.add(a);
  difference.add(negate(b));
  return std::move(difference).total();
}

Value multiply(const Value& a, std::string_view sign, const Value& b) {
  const bool by_entry = sign.front() == '.';
  if (sign.back() == '/') {
    return divide(a, by_entry, b);
  }
  if (is<Costs>(a) || is<Costs>(b)) {
    return weighted(std::get<Costs>(is<Costs>(a) ? a : b), Binary::multiply, is<Costs>(a) ? b : a);
  }
  if (const auto* x = std::get_if<Linear>(&a)) {
    return by_entry ? scaled(*x, as_array(b)) : product(*x, as_array(b));
  }
  const Array left = as_array(a);
  if (const auto* x = std::get_if<Linear>(&b)) {
    return by_entry ? scaled(*x, left) : product(left, *x);
  }
  return by_entry ? entrywise(Binary::multiply, left, as_array(b)) : product(left, as_array(b));
}

Linear sum_of_entries(const Linear& x) {
  const std::size_t size = x.extent().size();
  return {product(Sparse::from_dense(1, size, Numbers::filled(size, 1)), x.map),
          sum_of_entries(x.offset)};
}

Value transpose(const Value& value) {
  if (is_shapeless(value)) {
    return value;
  }
  if (const auto* linear = std::get_if<Linear>(&value)) {
    return linear->transposed();
  }
  return as_array(value).transposed();
}

Value stack(const std::vector<Value>& parts) {
  if (std::ranges::all_of(parts, is_constant)) {
    std::vector<Numbers> entries;
    std::ranges::transform(parts, std::back_inserter(entries),
                           [](const Value& part) { return as_array(part).dense(); });
    return Array(concatenate(entries));
  }
  std::vector<Linear> linear;
  std::ranges::transform(parts, std::back_inserter(linear), [](const Value& part) {
    return is<Ports>(part) ? std::get<Ports>(part).stacked() : as_linear(part);
  });
  return stack(linear);
}

Value make_list(const std::vector<Value>& items) {
  const Extent extent = list_extent(items);
  if (std::ranges::any_of(items, holds_text)) {
    std::vector<Table::Entry> entries;
    for (const Value& item : items) {
      append_entries(item, entries);
    }
    return TableView(Table::of_entries(extent.rows, extent.cols, entries));
  }
  const Value stacked = stack(items);
  if (const auto* linear = std::get_if<Linear>(&stacked)) {
    return linear->reshaped(extent);
  }
  return Array(extent, as_array(stacked).dense());
}

}  // namespace netprox::elaborate
