#include "framework/io/reference.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <netprox/error.hpp>

#include "framework/io/names.hpp"
#include "framework/io/parts.hpp"
#include "framework/support/ranks.hpp"
#include "framework/support/read_bytes.hpp"

namespace netprox {

Reference::Reference(const std::filesystem::path& path, Transport& transport) {
  std::string text;
  on_first_rank(transport, [&] {
    std::error_code ignored;
    file_ = std::filesystem::is_regular_file(path, ignored) ? path : path / solution_file;
    text = read_bytes(file_);
  });
  file_ = transport.broadcast(file_);
  nodes_ = read_node_values(transport.broadcast(text), file_);
}

const NodeValues* Reference::find(const std::string& id) const {
  const auto found = nodes_.size() == 1 ? nodes_.begin() : nodes_.find(id);
  return found == nodes_.end() ? nullptr : &found->second;
}

std::size_t Reference::count_matches(const Problem& problem) const {
  std::size_t matches = 0;
  for (const Shape& shape : problem.node_shapes) {
    for (const Index node : shape.members) {
      const NodeValues* const theirs = find(problem.graph->id(node));
      if (theirs == nullptr) {
        throw Error(
            fmt::format("the reference {} has no {}", file_, problem.graph->node_name(node)));
      }
      for (const Variable& variable : shape.variables) {
        const auto found = theirs->find(variable.name);
        if (variable.is_port || variable.owner != Variable::Owner::self || found == theirs->end()) {
          continue;
        }
        if (found->second.size() != variable.size) {
          throw Error(fmt::format("{} at {} has size {}, but {} in the reference {}", variable.name,
                                  problem.graph->node_name(node), variable.size,
                                  found->second.size(), file_));
        }
        ++matches;
      }
    }
  }
  return matches;
}

void Reference::require_fit(const Problem& problem, Transport& transport) const {
  std::size_t matches = 0;
  on_every_rank(transport, [&] { matches = count_matches(problem); });
  if (!on_any_rank(transport, matches > 0)) {
    throw Error(fmt::format("the reference {} has none of this problem's node variables", file_));
  }
}

double Reference::worst_error(const Values& values) const {
  double worst = 0;
  for (Index node = 0; node < values.graph->num_nodes(); ++node) {
    const NodeValues* const theirs =
        values.nodes.holds(node) ? find(values.graph->id(node)) : nullptr;
    if (theirs == nullptr) {
      continue;
    }
    // Squares of doubles neither overflow nor vanish in the wider type.
    long double distance = 0;
    long double norm = 0;
    for_each_value(values.nodes, node, [&](const Quantity& quantity, auto entries) {
      const auto found = theirs->find(quantity.name);
      if (quantity.kind != Quantity::Kind::variable || found == theirs->end()) {
        return;
      }
      for (std::size_t k = 0; k < entries.size(); ++k) {
        const long double wanted = found->second[k];
        distance += (entries[k] - wanted) * (entries[k] - wanted);
        norm += wanted * wanted;
      }
    });
    worst = std::max(worst, static_cast<double>(std::sqrt(norm > 0 ? distance / norm : distance)));
  }
  return worst;
}

}  // namespace netprox
