#pragma once

#include <netprox/problem.hpp>
#include <vector>

namespace netprox {

/// Joins small shapes that differ only in their constants, such as nodes that parted to read a file
/// each, so that they run as one batch. The result is in the order of first members.
std::vector<Shape> merge_shapes(std::vector<Shape> shapes);

}  // namespace netprox
