#include "framework/compile/node_directory.hpp"

#include <fmt/format.h>

#include <netprox/error.hpp>

namespace netprox {

NodeDirectory::NodeDirectory(const Graph& graph, std::vector<const Shape*> shapes)
    : graph_(graph),
      shapes_(std::move(shapes)),
      shape_(graph.num_nodes(), unknown),
      member_(graph.num_nodes()) {
  for (Index s = 0; s < shapes_.size(); ++s) {
    for (Index m = 0; m < shapes_[s]->members.size(); ++m) {
      shape_[shapes_[s]->members[m]] = s;
      member_[shapes_[s]->members[m]] = m;
    }
  }
}

Index NodeDirectory::find_cell(Index node, const Variable& variable) const {
  if (shape_[node] != unknown) {
    const Shape& shape = *shapes_[shape_[node]];
    std::size_t cell = 0;
    for (const Variable& own : shape.variables) {
      if (own.name == variable.name && own.size == variable.size &&
          own.is_port == variable.is_port) {
        return static_cast<Index>(cell);
      }
      cell += own.size == 0 ? 0 : shape.entries(own) / own.size;
    }
  }
  throw Error(fmt::format("an edge uses a {} {} of size {}, which {} does not have",
                          variable.is_port ? "port" : "variable", variable.name, variable.size,
                          graph_.node_name(node)));
}

}  // namespace netprox
