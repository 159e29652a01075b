#pragma once

#include <optional>

#include "dsl/data/table/table.hpp"

namespace netprox {

/// The graph of an adjacency matrix, as a graph file gives it: a table of edges (from, to, weight)
/// that has its nodes. With no labels, the ids are those of `nodes`, or else 1 ... n.
Table edges_of_adjacency(const Table& table, const std::optional<Table>& nodes);

/// A sparse matrix's stored entries off the diagonal, as from, to and weight.
Table stored_entries(const Table& sparse);

/// Whether a square matrix of numbers is its transpose, but for rounding. Its diagonal may be
/// empty.
bool is_symmetric(const Table& matrix);

/// Whether its rows have labels, in a column of their own or not, that are its columns' names.
bool has_same_labels_both_ways(const Table& matrix);

}  // namespace netprox
