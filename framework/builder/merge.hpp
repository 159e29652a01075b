#pragma once

#include <netprox/problem.hpp>
#include <span>
#include <vector>

namespace netprox {

/// Joins the drafts that differ only in their constants. Draft k is the shape of member k alone,
/// with `members` unset; one with no variable and no term is left out.
std::vector<Shape> merge_drafts(std::span<const Shape> drafts);

}  // namespace netprox
