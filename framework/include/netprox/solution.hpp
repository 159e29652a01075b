#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <netprox/certificate.hpp>
#include <netprox/graph.hpp>
#include <netprox/transport.hpp>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace netprox {

enum class Status : std::uint8_t {
  solved,           ///< the residuals and the objective's error are within the tolerance
  max_rounds,       ///< the round limit came first
  time_limit,       ///< the time limit came first
  infeasible,       ///< no point meets all the constraints
  unbounded,        ///< the cost falls without end
  interrupted,      ///< the caller asked to stop
  numerical_error,  ///< a prox failed, or gave a number that is not finite
};

std::string_view to_string(Status status);

/// A variable, port, multiplier or report within the record of a node or an edge.
struct Quantity {
  enum class Kind : std::uint8_t { variable, port, multiplier, report };

  std::string name;
  Kind kind = Kind::variable;
  std::size_t offset = 0;
  std::size_t size = 0;  ///< a port has this many entries for each edge, edge after edge
  std::vector<std::string> labels;
  std::size_t cols = 0;   ///< of a matrix, which is held row by row; else 0
  bool is_keyed = false;  ///< its entries are rows of a joint table, and its labels their keys
};

std::string_view word_for(Quantity::Kind kind);

/// A variable, multiplier or report of the whole network.
struct Global {
  Quantity quantity;
  std::vector<double> numbers;
};

/// A record of numbers for each of some nodes, or of some edges.
struct Records {
  static constexpr Index absent = std::numeric_limits<Index>::max();

  std::vector<std::vector<Quantity>> layouts;
  std::vector<Index> layout;  ///< for each node or edge; `absent` where another rank holds it
  std::vector<std::uint64_t> start;  ///< for each node or edge, where its record is in `numbers`
  std::vector<double> numbers;

  bool holds(Index place) const { return layout[place] != absent; }
  std::span<const Quantity> quantities(Index place) const;
  /// A variable's or multiplier's entries, or those of the port at this position.
  std::span<const double> entries(Index place, const Quantity& quantity,
                                  std::size_t position = 0) const;
};

/// The values of all variables, ports, multipliers and reports. Every number is finite, but that a
/// report is NaN where it has no finite value. A rank holds its own nodes, the edges whose first
/// end is one of them, and all of the network's.
struct Values {
  std::shared_ptr<const Graph> graph;
  Records nodes;
  Records edges;
  std::vector<Global> globals = {};

  /// These throw Error where there is no such name.
  std::span<const double> global(std::string_view name) const;
  std::span<const double> node(Index node, std::string_view name) const;
  std::span<const double> edge(Index edge, std::string_view name) const;
  std::span<const double> port(Index node, Index edge, std::string_view name) const;
};

/// All ranks' values on rank 0; the others get their own back. Every rank must call it.
Values gather(Values own, Transport& transport);

/// Coordinates t for a vector that the nodes agree on: its variables, joined, are `matrix` times t.
struct Basis {
  std::vector<std::string> variables;
  std::vector<double> matrix;  ///< square, row by row

  bool operator==(const Basis&) const = default;
};

/// Where a run stands, from which any run on a problem of the same sizes can start, on any number
/// of ranks. The states of several ranks join by appending their arrays.
struct State {
  std::int64_t rounds = 0;
  std::vector<std::uint64_t> places;  ///< 2 * node, or 2 * edge + 1; a place may occur twice
  std::vector<std::uint64_t> forms;   ///< for each place, a hash of its slots' names and sizes
  std::vector<std::uint64_t> sizes;   ///< for each place, how many of `numbers` are its own
  std::vector<double> numbers;        ///< for each slot its value, its dual and its step
  std::vector<Basis> bases = {};      ///< the coordinates of those numbers; every rank has all

  void append(const State& other);
};

/// All ranks' states on rank 0; the others get their own back. Every rank must call it.
State gather(State own, Transport& transport);

/// Three relative residuals, each from 0 to 1. Away from a solution they bound no error.
struct Residuals {
  double primal = 1;
  double dual = 1;
  double gap = 1;
};

struct Solution {
  Status status = Status::numerical_error;
  /// For any status but `solved`: how far the run got or where it went wrong, and what to try.
  std::string message;
  std::optional<double> objective;  ///< finite; none when infeasible, unbounded or not a number
  double violation = 0;             ///< the worst breach of a set or constraint
  Residuals residuals;
  std::int64_t rounds = 0;
  double seconds = 0;
  Traffic traffic;  ///< of the solve, summed over the ranks
  Values values;
  std::optional<Certificate> certificate;  ///< of `infeasible` and of `unbounded`
  std::vector<std::string> warnings;
  std::int64_t network_sums = 0;  ///< sums and maxima over all nodes, taken during the rounds
  bool is_merged = false;         ///< whether each round solved with all places at once
};

}  // namespace netprox
