#include "framework/model/merge_shapes.hpp"

#include <algorithm>
#include <compare>
#include <map>
#include <tuple>

#include "framework/model/affine.hpp"

namespace netprox {
namespace {

/// A shape of this many members is a batch already, and keeps the constants that they share.
constexpr std::size_t enough_members = 64;
constexpr std::size_t large_map = 1024;  // coefficients

bool has_large_map(const Term& term) { return term.map.columns.size() >= large_map; }

bool stays_apart(const Shape& shape) {
  return shape.members.size() >= enough_members ||
         std::ranges::any_of(shape.terms, [](const Term& term) {
           return has_large_map(term) && !term.map.coefficients.is_shared();
         });
}

template <typename Item, typename Order>
std::partial_ordering order_lists(const Item& a, const Item& b, const Order& order) {
  return std::lexicographical_compare_three_way(a.begin(), a.end(), b.begin(), b.end(), order);
}

std::partial_ordering order_variables(const Variable& a, const Variable& b) {
  const auto key = [](const Variable& v) {
    return std::tie(v.name, v.size, v.is_port, v.owner, v.labels, v.cols);
  };
  return key(a) <=> key(b);
}

/// Large maps count as alike only if their numbers are equal: joining others would only copy them.
std::partial_ordering order_terms(const Term& a, const Term& b) {
  const auto key = [](const Term& t) {
    return std::tie(t.source.line, t.source.column, t.kind, t.function, t.part_sizes,
                    t.map.row_start, t.map.columns, t.multiplier, t.source.file, t.total,
                    t.source.note);
  };
  const auto numbers = [](const Term& t) {
    return std::span(t.map.coefficients.of(0), has_large_map(t) ? t.map.columns.size() : 0);
  };
  std::partial_ordering order = key(a) <=> key(b);
  order =
      std::is_neq(order) ? order : order_lists(numbers(a), numbers(b), std::compare_three_way());
  return std::is_neq(order)
             ? order
             : order_lists(a.arguments, b.arguments, [](const Constants& x, const Constants& y) {
                 return x.size() <=> y.size();
               });
}

struct ByStructure {
  bool operator()(const Shape* a, const Shape* b) const {
    std::partial_ordering order = a->degree <=> b->degree;
    order = std::is_neq(order) ? order : order_lists(a->variables, b->variables, order_variables);
    return std::is_lt(std::is_neq(order) ? order : order_lists(a->terms, b->terms, order_terms));
  }
};

/// Where a member of the joined shape comes from.
struct Origin {
  Index member = 0;
  Shape* shape = nullptr;
  std::size_t place = 0;
};

/// `field` gives a shape's constants.
template <typename Field>
Constants join_constants(const std::vector<Origin>& origins, const Field& field) {
  const auto of = [&](const Origin& origin) { return field(*origin.shape).of(origin.place); };
  const std::size_t size = field(*origins[0].shape).size();
  const bool are_equal = std::ranges::all_of(origins, [&](const Origin& origin) {
    return std::equal(of(origin), of(origin) + size, of(origins[0]));
  });
  return tabulate(origins.size(), size, are_equal,
                  [&](std::size_t m, double* out) { std::copy_n(of(origins[m]), size, out); });
}

Shape join_shapes(const std::vector<Shape*>& alike) {
  std::vector<Origin> origins;
  for (Shape* shape : alike) {
    for (std::size_t m = 0; m < shape->members.size(); ++m) {
      origins.push_back({shape->members[m], shape, m});
    }
  }
  std::ranges::sort(origins, {}, &Origin::member);
  Shape whole = *alike.front();
  whole.members.resize(origins.size());
  std::ranges::transform(origins, whole.members.begin(), &Origin::member);
  for (std::size_t t = 0; t < whole.terms.size(); ++t) {
    const auto join = [&](const auto& field) {
      field(whole.terms[t]) = join_constants(
          origins, [&](Shape& shape) -> Constants& { return field(shape.terms[t]); });
    };
    join([](Term& term) -> Constants& { return term.map.coefficients; });
    join([](Term& term) -> Constants& { return term.map.offset; });
    join([](Term& term) -> Constants& { return term.weight; });
    for (std::size_t k = 0; k < whole.terms[t].arguments.size(); ++k) {
      join([k](Term& term) -> Constants& { return term.arguments[k]; });
    }
  }
  return whole;
}

}  // namespace

std::vector<Shape> merge_shapes(std::vector<Shape> shapes) {
  std::vector<Shape> united;
  std::map<const Shape*, std::vector<Shape*>, ByStructure> classes;
  for (Shape& shape : shapes) {
    if (stays_apart(shape)) {
      united.push_back(std::move(shape));
    } else {
      classes[&shape].push_back(&shape);
    }
  }
  for (const auto& [first, alike] : classes) {
    united.push_back(alike.size() == 1 ? std::move(*alike[0]) : join_shapes(alike));
  }
  std::ranges::sort(united, {}, [](const Shape& shape) { return shape.members.front(); });
  return united;
}

}  // namespace netprox
