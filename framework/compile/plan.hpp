#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "framework/compile/rule.hpp"

namespace netprox {

/// A variable, or one edge's port, among the entries of a shape.
struct Cell {
  std::size_t variable = 0;
  std::size_t first = 0;
  std::size_t size = 0;
};

std::vector<Cell> cells_of(const Shape& shape);

/// Consecutive entries of a cell.
struct Segment {
  std::size_t cell = 0;
  std::size_t offset = 0;
  std::size_t size = 0;
};

/// A term that moved to a block of the opposite half-step. It works on a new field of its group,
/// or, where its map only scales and shifts a node's variable, on one more copy of that variable.
struct Lift {
  std::size_t term = 0;
  Rule rule;
  std::optional<std::size_t> copied_cell;
};

/// Terms that share entries with each other and with no other group.
struct Group {
  /// Where a term's rows are among the equalities of the form.
  struct Equalities {
    std::size_t term = 0;
    std::size_t first_row = 0;
  };

  std::vector<Segment> segments;  ///< the form's fields, before those of the lifts
  Rule rule;
  std::optional<std::size_t> exact_term;
  std::vector<Equalities> equalities;
  std::vector<Lift> lifts;
  Source widest_term;  ///< the one with most coefficients, which a message about its size names
};

/// How some members of a shape are evaluated.
struct Plan {
  Shape shape;                      ///< in the coordinates of the bases
  std::vector<Term> written_terms;  ///< its terms in the user's
  std::optional<Affine> from_bases;
  std::vector<Cell> cells;
  std::vector<bool> cell_is_used;
  std::vector<Group> groups;
  std::vector<std::string> term_rules;  ///< for each term, in words
};

using SharedMatrices = std::map<const double*, std::shared_ptr<SharedMatrix>>;

struct PlanSettings {
  bool at_edges = false;
  const CompileSettings& compiling;
  const SharedMatrices& shared_matrices;
  /// Whether an edge copies just part of this cell of this node.
  std::function<bool(Index node, std::size_t cell)> is_partly_copied;
};

/// One plan for each class of members that can be compiled together. `partition` holds what the
/// caller has asked of the members.
std::vector<Plan> plan_shape(const Shape& shape, ShapePartition partition,
                             const PlanSettings& settings);

}  // namespace netprox
