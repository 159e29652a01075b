#include "framework/rewrite/differences.hpp"

#include <algorithm>

#include "framework/model/affine.hpp"
#include "framework/rewrite/editing.hpp"

namespace netprox {
namespace {

/// The places among the map's coefficients of the node's own entries in those differences; nothing
/// where some row uses the neighbours' entries in another way.
std::optional<std::vector<Index>> own_in_differences(const Affine& map, const Shape& shape,
                                                     const Variable& variable, std::size_t own,
                                                     std::size_t first) {
  const auto is_far = [&](Index column) {
    return column >= first && column < first + shape.entries(variable);
  };
  std::vector<Index> places;
  for (std::size_t r = 0; r < map.rows(); ++r) {
    const std::span<const Index> columns = row_columns(map, r);
    if (std::ranges::none_of(columns, is_far)) {
      continue;
    }
    if (columns.size() != 2 || !is_far(columns[1]) ||
        columns[0] != own + (columns[1] - first) % variable.size) {
      return std::nullopt;
    }
    for (std::size_t m = 0; m < (map.coefficients.is_shared() ? 1 : shape.members.size()); ++m) {
      if (const double* a = map.coefficients.of(m) + map.row_start[r]; a[0] != -a[1]) {
        return std::nullopt;
      }
    }
    places.push_back(map.row_start[r]);
  }
  return places;
}

}  // namespace

bool take_as_differences(Shape& shape, const Variable& variable, std::size_t first) {
  const auto own = std::ranges::find_if(shape.variables, [&](const Variable& v) {
    return v.owner == Variable::Owner::self && !v.is_port && v.name == variable.name &&
           v.size == variable.size;
  });
  if (own == shape.variables.end()) {
    return false;
  }
  std::vector<std::vector<Index>> dropped;
  bool gains = false;
  for (const Term& term : shape.terms) {
    auto places = own_in_differences(term.map, shape, variable, entry_of(shape, *own), first);
    if (!places) {
      return false;
    }
    gains = gains || (places->size() > 1 && term.function && !term.function->is_separable());
    dropped.push_back(std::move(*places));
  }
  for (std::size_t t = 0; gains && t < dropped.size(); ++t) {
    Affine& map = shape.terms[t].map;
    map = keep_coefficients(map, shape.members.size(),
                            [&](Index k) { return !std::ranges::binary_search(dropped[t], k); });
  }
  return gains;
}

Term difference_term(Shape& shape, const Variable& port, const Variable& far, const Variable& near,
                     std::string note) {
  std::vector<Affine> runs;
  std::vector<MatrixEntry> signs;
  for (const Variable* variable : {&port, &far, &near}) {
    for (std::size_t k = 0; k < port.size; ++k) {
      signs.push_back({k, runs.size() * port.size + k, variable == &far ? -1.0 : 1.0});
    }
    runs.push_back(entry_run(entry_of(shape, *variable), port.size));
  }
  return link_term(compose(std::move(signs), stack(runs, 1), 1), port.source, std::move(note));
}

}  // namespace netprox
