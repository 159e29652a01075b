#pragma once

#include <cstdint>
#include <netprox/problem.hpp>
#include <span>
#include <vector>

namespace netprox {

/// The shape of the members at these ascending positions.
Shape select_members(const Shape& shape, std::span<const Index> positions);

/// A shape for each of the members' different keys, in the order of their first members.
std::vector<Shape> split_shape(const Shape& shape, std::span<const std::uint64_t> keys);

/// Where two nodes are joined by no path: "node 1 and node 7", a node of each component. Else "".
std::string name_components(const Graph& graph);

}  // namespace netprox
