#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <netprox/function.hpp>
#include <netprox/graph.hpp>
#include <span>
#include <string>
#include <vector>

namespace netprox {

/// size() numbers for each member of a shape, stored once where all members have the same.
/// Copies share their storage.
class Constants {
 public:
  Constants() = default;
  static Constants shared(std::vector<double> values);
  /// Member m has values[m * size] ... values[m * size + size - 1].
  static Constants per_member(std::vector<double> values, std::size_t size);

  std::size_t size() const { return size_; }
  std::size_t stride() const { return stride_; }
  bool is_shared() const { return stride_ == 0; }
  const double* of(std::size_t member) const { return data_ + member * stride_; }
  /// The constants of these members only.
  Constants select(std::span<const Index> members) const;

 private:
  std::shared_ptr<const std::vector<double>> storage_;
  const double* data_ = nullptr;
  std::size_t size_ = 0;
  std::size_t stride_ = 0;
};

/// x -> A x + b, where x is all the variables of a shape in their order. The members share A's
/// pattern, held by rows with ascending, distinct columns. A coefficient may be 0. All are finite.
struct Affine {
  std::vector<Index> row_start{0};
  std::vector<Index> columns;
  Constants coefficients;  ///< one for each of `columns`
  Constants offset;        ///< b: one for each row

  std::size_t rows() const { return row_start.size() - 1; }
};

/// Where a term was written. Terms with the same source are the same term in other shapes.
struct Source {
  enum class Scope : std::uint8_t {
    place,
    network,  ///< one node's share of a term of the whole network
    link,     ///< a tie that rewriting made for what is written here
  };

  std::string file;
  int line = 0;
  int column = 0;
  std::string text;       ///< a short spelling of the term
  std::string note = {};  ///< what that became, where it was rewritten
  Scope scope = Scope::place;
};

struct Term {
  enum class Kind : std::uint8_t {
    function,  ///< weight * f(A x + b)
    equality,  ///< A x + b = 0
    linear,    ///< the one row of A x + b is added to the objective
    summand,   ///< A x + b is added to the network's variable `total`
  };

  Kind kind = Kind::function;
  Affine map;  ///< has at least one row
  FunctionPtr function;
  std::vector<std::size_t> part_sizes;
  std::vector<Constants> arguments;           ///< one for each parameter, accepted by its check
  Constants weight = Constants::shared({1});  ///< at least 0; a set ignores it
  /// Where not empty, the name under which to report y, for the Lagrangian term y . (A x + b).
  std::string multiplier;
  Source source;
  std::string total = {};  ///< that a summand, or a node's share of a function, is part of
  /// Where not empty, the name under which to report the argument of the function's last prox, and
  /// then its result. For a node's term only, which is then always lifted.
  std::string output = {};
};

struct Variable {
  enum class Owner : std::uint8_t {
    self,        ///< the node or edge that the shape describes
    from,        ///< in an edge's shape: the variable or port of this name at the first end
    to,          ///< likewise at the second end
    network,     ///< the network's variable of this name
    edges,       ///< in a node's shape, laid out as a port: each edge's own variable of this name
    neighbours,  ///< likewise, the variable of this name at each edge's other end
    total,       ///< in the network's shape: the sum of the summands of all nodes and edges
  };

  std::string name;
  std::size_t size = 1;  ///< may be 0
  /// In a node's shape a port takes degree * size entries, edge after edge; in an edge's, size.
  bool is_port = false;
  Owner owner = Owner::self;
  std::vector<std::string> labels;  ///< empty, or a name for each entry
  std::size_t cols = 0;             ///< of a matrix, which is held row by row; else 0
  Source source = {};               ///< of one that must be rewritten
  bool has_one_step = false;  ///< at an edge: its entries are alike, so one step serves them all
};

/// Nodes, or edges, with the same variables and terms, differing only in their constants.
struct Shape {
  std::vector<Index> members;  ///< ascending
  std::size_t degree = 0;      ///< of every member, in a node shape with a port; else unused
  std::vector<Variable> variables;
  std::vector<Term> terms;

  std::size_t entries(const Variable& variable) const {
    const bool is_of_an_end =
        variable.owner == Variable::Owner::from || variable.owner == Variable::Owner::to;
    return variable.is_port && !is_of_an_end ? degree * variable.size : variable.size;
  }
};

/// A calculation on the answer, at the members of a shape. The shape's variables are its inputs,
/// found by name among all results so far. Its terms are steps: each gives the function's value for
/// each run of rows as long as its parts, and these values are further columns for what follows.
struct Formula {
  Shape shape;
  Affine result;
  std::size_t cols = 0;
  std::vector<std::string> labels = {};
  bool is_keyed = false;  ///< as in Quantity
};

/// A result that is worked out once a run has ended.
struct Report {
  enum class Over : std::uint8_t { network, nodes, edges };
  /// How the results of all places become one of the network.
  enum class Reduction : std::uint8_t { none, sum, max, list };
  enum class Role : std::uint8_t { report, variable, multiplier };

  std::string name;
  Over over = Over::network;
  std::vector<Formula> formulas = {};  ///< for this rank's places
  Reduction reduction = Reduction::none;
  Role role = Role::report;  ///< as what it is shown
};

/// Minimise the sum of all terms. A node or an edge is in one shape at most.
///
/// Across several ranks each holds the whole graph, the shapes of its own nodes, and those of
/// every edge that touches one of them: an edge between two ranks is the same in both.
struct Problem {
  std::shared_ptr<const Graph> graph;
  std::vector<Shape> node_shapes;
  std::vector<Shape> edge_shapes;
  std::vector<int> rank_of_node;  ///< empty in a single process
  /// The variables and terms of the whole network, with the one member 0. The same on every rank.
  Shape network = {{0}, 0, {}, {}};
  std::vector<Report> reports = {};  ///< the same ones, in the same order, on every rank
};

}  // namespace netprox
