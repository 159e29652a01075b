#include "framework/compile/agreement.hpp"

#include <unordered_map>

#include "framework/model/affine.hpp"

namespace netprox {
namespace {

Shape select(const Shape& shape, const std::vector<Index>& positions) {
  Shape part{{}, shape.degree, shape.variables, shape.terms};
  part.members.reserve(positions.size());
  for (const Index position : positions) {
    part.members.push_back(shape.members[position]);
  }
  for (Term& term : part.terms) {
    for (Constants* constants : {&term.map.coefficients, &term.map.offset, &term.weight}) {
      *constants = constants->select(positions);
    }
    for (Constants& argument : term.arguments) {
      argument = argument.select(positions);
    }
  }
  return part;
}

}  // namespace

Affine Agreement::without_zeros(const Affine& map) {
  ask(map.coefficients.is_shared(), [&](std::size_t m) {
    std::uint64_t zeros = 0;
    for (std::size_t k = 0; k < map.columns.size(); ++k) {
      zeros = map.coefficients.of(m)[k] == 0 ? mix(zeros, k) : zeros;
    }
    return zeros;
  });
  return netprox::without_zeros(map, count_);
}

std::vector<Shape> Agreement::split(const Shape& shape) const {
  std::unordered_map<std::uint64_t, std::size_t> class_of_key;
  std::vector<std::vector<Index>> classes;
  for (Index m = 0; m < count_; ++m) {
    const auto [found, is_new] = class_of_key.try_emplace(keys_[m], classes.size());
    if (is_new) {
      classes.emplace_back();
    }
    classes[found->second].push_back(m);
  }
  std::vector<Shape> parts;
  parts.reserve(classes.size());
  for (const std::vector<Index>& positions : classes) {
    parts.push_back(select(shape, positions));
  }
  return parts;
}

}  // namespace netprox
