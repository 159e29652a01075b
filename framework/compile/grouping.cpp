#include "framework/compile/grouping.hpp"

#include "framework/support/disjoint_sets.hpp"

namespace netprox {
namespace {

constexpr Index none = ~Index{0};

/// Adds an entry to the last segment where it follows on.
void extend(std::vector<Segment>& segments, std::size_t cell, std::size_t offset) {
  if (!segments.empty() && segments.back().cell == cell &&
      segments.back().offset + segments.back().size == offset) {
    ++segments.back().size;
  } else {
    segments.push_back({cell, offset, 1});
  }
}

}  // namespace

std::vector<Cluster> find_clusters(const Shape& shape, const QuadraticPart& quadratic,
                                   const std::vector<Cell>& cells, bool at_edges) {
  DisjointSets sets(quadratic.size);
  std::vector<bool> is_joined(quadratic.size);
  const auto join = [&](const Affine& map) {
    for (const Index column : map.columns) {
      sets.join(map.columns.front(), column);
      is_joined[column] = true;
    }
  };
  for (const Coupling& coupling : quadratic.couplings) {
    join(coupling.rows);
  }
  for (const std::size_t term : quadratic.functions) {
    join(shape.terms[term].map);
  }

  std::vector<Cluster> clusters;
  std::vector<Index> cluster_of_root(quadratic.size, none);
  std::vector<Segment> loose;
  for (std::size_t c = 0; c < cells.size(); ++c) {
    for (std::size_t offset = 0; offset < cells[c].size; ++offset) {
      const auto entry = static_cast<Index>(cells[c].first + offset);
      if (is_joined[entry]) {
        Index& cluster = cluster_of_root[sets.find(entry)];
        if (cluster == none) {
          cluster = static_cast<Index>(clusters.size());
          clusters.emplace_back();
        }
        extend(clusters[cluster].segments, c, offset);
      } else if (quadratic.is_used[entry] || !at_edges) {
        extend(loose, c, offset);
      }
    }
  }
  for (const Coupling& coupling : quadratic.couplings) {
    if (!coupling.rows.columns.empty()) {
      clusters[cluster_of_root[sets.find(coupling.rows.columns[0])]].couplings.push_back(&coupling);
    }
  }
  for (const std::size_t term : quadratic.functions) {
    if (const Affine& map = shape.terms[term].map; !map.columns.empty()) {
      clusters[cluster_of_root[sets.find(map.columns[0])]].functions.push_back(term);
    }
  }

  // A segment alone runs as a vector loop, but the ports of a hub are too many for a batch each.
  if (loose.size() > 8) {
    clusters.push_back({loose, {}, {}});
  } else {
    for (const Segment& segment : loose) {
      clusters.push_back({{segment}, {}, {}});
    }
  }
  return clusters;
}

}  // namespace netprox
