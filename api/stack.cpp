#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <netprox/error.hpp>
#include <netprox/io.hpp>

namespace netprox {
namespace {

bool is_of_ports(Holder holder) {
  return holder == Holder::from_ports || holder == Holder::to_ports;
}

const Records& records_of(const Values& values, Holder holder) {
  return holder == Holder::edges ? values.edges : values.nodes;
}

bool belongs_to(const Quantity& quantity, Holder holder) {
  return (quantity.kind == Quantity::Kind::port) == is_of_ports(holder);
}

/// A vector counts as one row.
std::size_t width_of(const Quantity& quantity) {
  return quantity.cols > 0 ? quantity.cols : quantity.size;
}

}  // namespace

std::vector<std::string> names_at(const Values& values, Holder holder) {
  std::vector<std::string> names;
  for (const std::vector<Quantity>& layout : records_of(values, holder).layouts) {
    for (const Quantity& quantity : layout) {
      if (belongs_to(quantity, holder) && std::ranges::count(names, quantity.name) == 0) {
        names.push_back(quantity.name);
      }
    }
  }
  return names;
}

Stack stacked(const Values& values, Holder holder, std::string_view name) {
  const Records& records = records_of(values, holder);
  std::vector<const Quantity*> in_layout(records.layouts.size());
  std::size_t height = 0;
  std::size_t width = 0;
  bool is_matrix = false;
  for (std::size_t k = 0; k < in_layout.size(); ++k) {
    for (const Quantity& quantity : records.layouts[k]) {
      if (quantity.name == name && belongs_to(quantity, holder)) {
        in_layout[k] = &quantity;
        is_matrix = is_matrix || quantity.cols > 0;
        width = std::max(width, width_of(quantity));
        height = std::max(height, quantity.cols > 0 ? quantity.size / quantity.cols : 1);
      }
    }
  }
  if (std::ranges::count(in_layout, nullptr) == std::ssize(in_layout)) {
    throw Error(fmt::format("there are no such values called '{}'", name));
  }

  const Graph& graph = *values.graph;
  const std::size_t places = holder == Holder::nodes ? graph.num_nodes() : graph.num_edges();
  Stack stack{is_matrix ? std::vector{places, height, width} : std::vector{places, width},
              std::vector<double>(places * height * width, NAN)};
  for (Index place = 0; place < places; ++place) {
    const Index owner = holder == Holder::from_ports ? graph.edges()[place].from
                        : holder == Holder::to_ports ? graph.edges()[place].to
                                                     : place;
    const Quantity* quantity = records.holds(owner) ? in_layout[records.layout[owner]] : nullptr;
    if (quantity == nullptr) {
      continue;
    }
    const std::span<const double> entries =
        records.entries(owner, *quantity, is_of_ports(holder) ? graph.position(owner, place) : 0);
    const std::size_t own_width = width_of(*quantity);
    for (std::size_t row = 0; row * own_width < entries.size(); ++row) {
      std::ranges::copy(entries.subspan(row * own_width, own_width),
                        &stack.numbers[(place * height + row) * width]);
    }
  }
  return stack;
}

}  // namespace netprox
