#include "framework/compile/shape_partition.hpp"

#include "framework/model/affine.hpp"
#include "framework/model/shapes.hpp"

namespace netprox {

Affine ShapePartition::without_zeros(const Affine& map) {
  ask(map.coefficients.is_shared(), [&](std::size_t m) {
    std::uint64_t zeros = 0;
    for (std::size_t k = 0; k < map.columns.size(); ++k) {
      zeros = map.coefficients.of(m)[k] == 0 ? mix(zeros, k) : zeros;
    }
    return zeros;
  });
  return netprox::without_zeros(map, count_);
}

std::vector<Shape> ShapePartition::split(const Shape& shape) const {
  return split_shape(shape, keys_);
}

}  // namespace netprox
