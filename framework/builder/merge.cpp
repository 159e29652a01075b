#include "framework/builder/merge.hpp"

#include <algorithm>
#include <cstdint>
#include <string>
#include <unordered_map>
#include <utility>

namespace netprox {
namespace {

// All of a draft but its constants' values, as bytes.
class Structure {
 public:
  explicit Structure(const Shape& draft) {
    add(draft.degree);
    add(draft.variables.size());
    for (const Variable& variable : draft.variables) {
      add_all(variable.name);
      add(variable.size);
      add(variable.is_port ? 1 : 0);
      add(static_cast<std::uint64_t>(variable.owner));
    }
    for (const Term& term : draft.terms) {
      add_term(term);
    }
  }

  const std::string& bytes() const { return bytes_; }

 private:
  void add(std::uint64_t number) {
    bytes_.append(reinterpret_cast<const char*>(&number), sizeof number);
  }

  template <class Range>
  void add_all(const Range& range) {
    add(range.size());
    bytes_.append(reinterpret_cast<const char*>(range.data()), range.size() * sizeof range[0]);
  }

  void add_term(const Term& term) {
    add(static_cast<std::uint64_t>(term.kind));
    add(reinterpret_cast<std::uintptr_t>(term.function.get()));
    add_all(term.map.row_start);
    add_all(term.map.columns);
    add_all(term.part_sizes);
    for (const Constants& argument : term.arguments) {
      add(argument.size());
    }
    add_all(term.multiplier);
    add_all(term.source.file);
    add(term.source.line);
  }

  std::string bytes_;
};

// `pick` gives one member's constants.
template <class Pick>
Constants joined(const std::vector<Index>& members, const Pick& pick) {
  const Constants& first = pick(members.front());
  const std::size_t size = first.size();
  const auto is_as_first = [&](Index member) {
    return std::equal(first.of(0), first.of(0) + size, pick(member).of(0));
  };
  if (std::ranges::all_of(members, is_as_first)) {
    return first;
  }
  std::vector<double> values;
  values.reserve(members.size() * size);
  for (const Index member : members) {
    const double* own = pick(member).of(0);
    values.insert(values.end(), own, own + size);
  }
  return Constants::per_member(std::move(values), size);
}

void join_constants(Shape& shape, std::span<const Shape> drafts) {
  for (std::size_t t = 0; t < shape.terms.size(); ++t) {
    const auto join = [&](const auto& field) {
      field(shape.terms[t]) = joined(
          shape.members, [&](Index member) -> auto& { return field(drafts[member].terms[t]); });
    };
    join([](auto& term) -> auto& { return term.map.coefficients; });
    join([](auto& term) -> auto& { return term.map.offset; });
    join([](auto& term) -> auto& { return term.weight; });
    for (std::size_t k = 0; k < shape.terms[t].arguments.size(); ++k) {
      join([k](auto& term) -> auto& { return term.arguments[k]; });
    }
  }
}

}  // namespace

std::vector<Shape> merge_drafts(std::span<const Shape> drafts) {
  std::vector<Shape> shapes;
  std::unordered_map<std::string, std::size_t> known;
  for (Index member = 0; member < drafts.size(); ++member) {
    const Shape& draft = drafts[member];
    if (draft.variables.empty() && draft.terms.empty()) {
      continue;
    }
    const auto [entry, is_new] = known.try_emplace(Structure(draft).bytes(), shapes.size());
    if (is_new) {
      shapes.push_back(draft);
    }
    shapes[entry->second].members.push_back(member);
  }
  for (Shape& shape : shapes) {
    join_constants(shape, drafts);
  }
  return shapes;
}

}  // namespace netprox
