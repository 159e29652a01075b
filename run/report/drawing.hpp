#pragma once

#include <cstddef>
#include <netprox/graph.hpp>
#include <netprox/load.hpp>
#include <span>
#include <string>
#include <vector>

namespace netprox::report {

inline constexpr int drawing_width = 580;
inline constexpr int drawing_height = 380;

/// An SVG element that takes a colour, and the nodes or the edge that it stands for.
struct Mark {
  std::string tag;
  std::string attributes;
  std::string name;  ///< raw text; empty for a cell of many nodes
  std::vector<Index> members;
};

/// A graph as a bounded number of marks.
struct Drawing {
  std::vector<Mark> nodes;
  std::vector<Mark> edges;
  std::string labels_svg;  ///< the ids of a small graph
  std::string caption;     ///< what was summarised or left out
};

/// Without a finite position for each node, it lays the graph out by itself. Edges that join the
/// same two nodes bow apart and have arrows; all have arrows where `shows_direction`.
Drawing draw(const Graph& graph, std::span<const Position> positions, bool shows_direction = false);

}  // namespace netprox::report
