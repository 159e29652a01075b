#pragma once

#include <netprox/problem.hpp>

// A function such as l2 of the differences j.x - x to all neighbours is the plugin's own prox if
// the ports hold those differences. If they hold j.x, each node must factor a dense matrix.

namespace netprox {

/// Where the shape uses its neighbours' variable, whose entries start at `first`, only in
/// differences from its own and under a function that is not separable: lets those entries stand
/// for the differences. Returns whether it did.
bool take_as_differences(Shape& shape, const Variable& variable, std::size_t first);

/// The equality port = far - near, in an edge shape.
Term difference_term(Shape& shape, const Variable& port, const Variable& far, const Variable& near,
                     std::string note);

}  // namespace netprox
