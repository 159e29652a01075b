#include "framework/runtime/parallel/levels.hpp"

#include <algorithm>
#include <numeric>

namespace netprox {
namespace {

/// Joins a piece of the first half-step to one of the second where its slots copy that one's cells.
/// Those of the border come first, then the inner ones, then those of the second half-step.
struct PieceGraph {
  PieceGraph(const Program& program, const Schedules& schedules) {
    for (const Schedule* schedule : {&schedules.border, &schedules.inner}) {
      pieces.insert(pieces.end(), schedule->pieces().begin(), schedule->pieces().end());
    }
    num_first = pieces.size();
    const std::vector<Index> owner = owners_of_slots(program);
    const std::vector<Piece>& second = schedules.entries.pieces();
    pieces.insert(pieces.end(), second.begin(), second.end());
    neighbours.resize(pieces.size());
    const Copies& copies = program.copies;
    for (auto p = static_cast<Index>(num_first); p < pieces.size(); ++p) {
      for (const EntryField& field : program.second_half[pieces[p].batch].fields) {
        const std::size_t first = field.first_cell + pieces[p].range.first;
        const std::size_t end = first + pieces[p].range.count;
        for (Index c = copies.first[first]; c < copies.first[end]; ++c) {
          join(owner[copies.slots[c]], p);
        }
        if (field.has_partial_copies) {
          for (Index c = copies.first_part[first]; c < copies.first_part[end]; ++c) {
            join(owner[copies.parts[c].slot], p);
          }
        }
      }
    }
  }

  std::vector<Index> owners_of_slots(const Program& program) const {
    std::vector<Index> owner(program.num_slots);
    for (Index p = 0; p < num_first; ++p) {
      const Range range = pieces[p].range;
      for (const SlotField& field : program.first_half[pieces[p].batch].fields) {
        std::fill_n(owner.data() + field.start + range.first * field.size, range.count * field.size,
                    p);
      }
    }
    return owner;
  }

  /// `second` never goes down from one call to the next.
  void join(Index first, Index second) {
    if (neighbours[first].empty() || neighbours[first].back() != second) {
      neighbours[first].push_back(second);
      neighbours[second].push_back(first);
    }
  }

  std::vector<Piece> pieces;
  std::size_t num_first = 0;
  std::vector<std::vector<Index>> neighbours;
};

}  // namespace

std::vector<Level> levels_of(const Program& program, const Schedules& schedules) {
  const PieceGraph graph(program, schedules);
  std::vector<Level> levels;
  std::vector<bool> is_seen(graph.pieces.size());
  const auto search_from = [&](std::vector<Index> front, std::size_t parity) {
    levels.resize(levels.size() + (levels.size() + parity) % 2);
    for (const Index p : front) {
      is_seen[p] = true;
    }
    do {
      Level& level = levels.emplace_back();
      std::ranges::sort(front);
      std::vector<Index> next;
      for (const Index p : front) {
        level.push_back(graph.pieces[p]);
        for (const Index neighbour : graph.neighbours[p]) {
          if (!is_seen[neighbour]) {
            is_seen[neighbour] = true;
            next.push_back(neighbour);
          }
        }
      }
      front = std::move(next);
    } while (!front.empty());
  };
  std::vector<Index> border(schedules.border.pieces().size());
  std::iota(border.begin(), border.end(), 0);
  search_from(std::move(border), 0);
  for (Index p = 0; p < graph.pieces.size(); ++p) {
    if (!is_seen[p]) {
      search_from({p}, p < graph.num_first ? 0 : 1);
    }
  }
  return levels;
}

}  // namespace netprox
