#pragma once

#include <cstddef>
#include <netprox/problem.hpp>
#include <netprox/transport.hpp>
#include <optional>
#include <string>
#include <vector>

namespace netprox {

/// Why a problem has no answer. A rank holds the part at its own nodes and edges.
struct Certificate {
  /// With y the multipliers of the rows A x + b of some constraints, A' y adds up to 0, so the sum
  /// of y . (A x + b) is the same for all x. It is `margin` more than the constraints allow.
  struct Row {
    bool at_edge = false;
    Index place = 0;
    Source source;
    std::size_t row = 0;
    double multiplier = 0;
  };
  /// From any feasible point, moving the variables at these rates keeps it feasible, and the cost
  /// falls without end. In the long run it falls by `margin` for each unit moved, which may be 0.
  struct Move {
    bool at_edge = false;
    Index place = 0;
    std::string variable;
    std::optional<Index> port_of_edge;
    std::size_t entry = 0;
    double rate = 0;
    bool of_network = false;  ///< and so of no place; a row says that in its source
  };

  std::vector<Row> rows;        ///< for `infeasible`
  std::vector<Move> direction;  ///< for `unbounded`
  double margin = 0;
  /// The claim is exact for coefficients that differ from the problem's by at most this share.
  double backward_error = 0;
};

/// All ranks' parts on rank 0; the others get their own back. Every rank must call it.
Certificate gather(Certificate own, Transport& transport);

}  // namespace netprox
