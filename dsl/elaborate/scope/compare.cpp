#include "dsl/elaborate/scope/compare.hpp"

#include <cmath>
#include <compare>
#include <netprox/error.hpp>

namespace netprox::elaborate {
namespace {

std::partial_ordering order(const Ids& a, std::size_t i, const Ids& b, std::size_t j,
                            std::size_t member, bool needs_order) {
  if (a.is_text() || b.is_text()) {
    return a.spelling(member, i) <=> b.spelling(member, j);
  }
  const double x = a.number(member, i);
  const double y = b.number(member, j);
  const bool by_value = a.is_plain_number() || b.is_plain_number();
  if (!std::isnan(x) && !std::isnan(y) && (by_value || x != y || std::abs(x) < least_inexact_id)) {
    return x <=> y;
  }
  if (needs_order && (by_value || std::isnan(x) != std::isnan(y))) {
    a.require_number(member, i);
    b.require_number(member, j);
  }
  const Id left = a.id(member, i);
  const Id right = b.id(member, j);
  if (by_value || left.is_number() != right.is_number()) {
    return std::partial_ordering::unordered;
  }
  return left.is_number() ? left.key() <=> right.key() : left.compare(right.spelling());
}

}  // namespace

Ids::Ids(Value value, const Network& network, const Group& group)
    : value_(std::move(value)), network_(network), group_(group) {
  if (const auto* array = std::get_if<Array>(&value_)) {
    value_ = Array(array->extent(), array->dense());
  } else if (is<Place>(value_) && std::get<Place>(value_).is_edge()) {
    fail("an edge has no id", "use index(e), or the ids of its ends");
  } else if (!is_constant(value_) && !is<Place>(value_)) {
    fail_expecting("a number, text or a node", value_);
  }
}

std::size_t Ids::members() const {
  if (const auto* array = std::get_if<Array>(&value_)) {
    return array->members();
  }
  if (const auto* view = std::get_if<TableView>(&value_)) {
    return view->members();
  }
  return is<Place>(value_) ? group_.size() : 0;
}

double Ids::number(std::size_t member, std::size_t k) const {
  if (const auto* array = std::get_if<Array>(&value_)) {
    return array->stored().of(member)[k];
  }
  if (const auto* place = std::get_if<Place>(&value_)) {
    return network_.id_number(group_.at(*network_.graph, *place, member));
  }
  if (const auto* view = std::get_if<TableView>(&value_)) {
    const auto [row, col] = view->cell(member, k);
    return view->table.is_number(row, col) ? view->table.number(row, col) : std::nan("");
  }
  return std::get<Text>(value_).number.value_or(std::nan(""));
}

Id Ids::id(std::size_t member, std::size_t k) const {
  if (const auto* place = std::get_if<Place>(&value_)) {
    return network_.id(group_.at(*network_.graph, *place, member));
  }
  if (const auto* view = std::get_if<TableView>(&value_)) {
    try {
      const auto [row, col] = view->cell(member, k);
      return view->table.id(row, col);
    } catch (const Error& error) {
      fail(error.what(), {}, member);
    }
  }
  return is<Text>(value_) ? Id(std::string_view(std::get<Text>(value_).text))
                          : Id(number(member, k));
}

std::string Ids::spelling(std::size_t member, std::size_t k) const {
  if (const auto* view = std::get_if<TableView>(&value_)) {
    const auto [row, col] = view->cell(member, k);
    return view->table.text(row, col);
  }
  return is<Text>(value_) ? std::get<Text>(value_).text : id(member, k).spelling();
}

void Ids::require_number(std::size_t member, std::size_t k) const {
  if (const auto* view = std::get_if<TableView>(&value_)) {
    try {
      const auto [row, col] = view->cell(member, k);
      view->table.number(row, col);
    } catch (const Error& error) {
      fail(error.what(), {}, member);
    }
  }
}

Array compare(const Ids& a, std::string_view sign, const Ids& b) {
  const Extent extent = spread(a.extent(), b.extent());
  const std::size_t a_step = a.extent().is_scalar() ? 0 : 1;
  const std::size_t b_step = b.extent().is_scalar() ? 0 : 1;
  const bool if_less = sign.front() == '<';
  const bool if_greater = sign.front() == '>';
  const bool if_equal = sign.back() == '=';
  const bool negated = sign == "!=";
  const bool needs_order = if_less || if_greater;
  if (needs_order &&
      ((a.is_text() && b.is_plain_number()) || (b.is_text() && a.is_plain_number()))) {
    fail("text is neither above nor below a number");
  }
  const auto fill = [&](std::size_t m, double* out) {
    for (std::size_t k = 0; k < extent.size(); ++k) {
      const auto o = order(a, k * a_step, b, k * b_step, m, needs_order);
      out[k] = negated != ((if_less && std::is_lt(o)) || (if_greater && std::is_gt(o)) ||
                           (if_equal && std::is_eq(o)));
    }
  };
  return {extent, Numbers::make(extent.size(), joint_members(a, b), fill)};
}

}  // namespace netprox::elaborate
