#pragma once

#include <cstddef>
#include <memory>
#include <netprox/expression.hpp>
#include <netprox/graph.hpp>
#include <netprox/problem.hpp>
#include <netprox/registry.hpp>
#include <string>
#include <utility>
#include <vector>

// A problem written in C++. A call that is at fault throws Error and changes nothing.
namespace netprox {

/// A named constant of a cost function: a number, a vector, or a matrix row by row.
struct NamedArgument {
  NamedArgument(std::string its_name, double value) : name(std::move(its_name)), values{value} {}
  NamedArgument(std::string its_name, std::vector<double> its_values)
      : name(std::move(its_name)), values(std::move(its_values)) {}

  std::string name;
  std::vector<double> values;
};

struct CostSettings {
  double weight = 1;
  std::vector<NamedArgument> arguments{};
};

/// The caller's file and line, by which messages name a term. Leave it at its default.
struct CallSite {
  explicit CallSite(const char* its_file = __builtin_FILE(), int its_line = __builtin_LINE())
      : file(its_file), line(its_line) {}

  const char* file;
  int line;
};

/// One variable for each edge at a node.
struct Ports {
  std::vector<Expression> each;  ///< in the order of Graph::incident
  Expression sum;                ///< zeros at a node with no edge
};

/// What nodes, edges and the network have in common: a cheap handle into a Builder.
class Place {
 public:
  Expression var(const std::string& name, std::size_t size = 1) const;

  /// Adds weight * function(parts, stacked) to the objective.
  void cost(const std::string& function, const std::vector<Expression>& parts,
            const CostSettings& settings = {}, CallSite site = CallSite()) const;
  /// Adds a scalar affine expression to the objective.
  void cost(const Expression& scalar, CallSite site = CallSite()) const;
  /// With a name, the multiplier y of the Lagrangian term y . difference is reported under it.
  void subject_to(const Constraint& constraint, const std::string& multiplier = "",
                  CallSite site = CallSite()) const;
  /// Constrains function(parts, stacked) to be at most a scalar affine expression.
  void bound(const std::string& function, const std::vector<Expression>& parts,
             const Expression& upper, const std::vector<NamedArgument>& arguments = {},
             CallSite site = CallSite()) const;

  /// At a node or an edge: the network's variable of this name, which must have it already.
  Expression network(const std::string& name) const;
  /// At a node or an edge: adds to the network's total of this name.
  void add_to(const std::string& total, const Expression& summand,
              CallSite site = CallSite()) const;

 protected:
  struct Drafts;
  Place(std::shared_ptr<Drafts> drafts, std::size_t number);

  Expression declare(const Variable& variable) const;
  Expression find(Variable::Owner owner, const std::string& name) const;
  const Variable& of_network(Variable::Owner owner, const std::string& name) const;
  std::size_t degree() const;

 private:
  friend class Builder;
  void add(Term term, const Expression& x, CallSite site) const;

  std::shared_ptr<Drafts> drafts_;
  std::size_t number_;  ///< nodes first, then edges, then the network
};

class NodePlace : public Place {
 public:
  Ports port(const std::string& name, std::size_t size = 1) const;
  /// Each of its edges' own variable of this name and size, and each neighbour's. Those that a term
  /// uses must exist.
  Ports of_edges(const std::string& name, std::size_t size = 1) const;
  Ports of_neighbours(const std::string& name, std::size_t size = 1) const;

 private:
  Ports by_edge(const Variable& variable) const;

  using Place::Place;
  friend class Builder;
};

class EdgePlace : public Place {
 public:
  /// A variable of the first end, or its port on this edge. The node must have it already.
  Expression from(const std::string& name) const { return find(Variable::Owner::from, name); }
  /// Likewise at the second end.
  Expression to(const std::string& name) const { return find(Variable::Owner::to, name); }

 private:
  using Place::Place;
  friend class Builder;
};

/// For variables and terms of the whole network, which must then be connected.
class NetworkPlace : public Place {
 public:
  /// The sum of all that nodes and edges add to it.
  Expression total(const std::string& name, std::size_t size = 1) const;

 private:
  using Place::Place;
  friend class Builder;
};

/// Collects variables and terms place by place. Not for several threads at once.
class Builder {
 public:
  explicit Builder(Graph graph, Registry registry = Registry::standard());
  Builder(Builder&&) noexcept = default;
  Builder& operator=(Builder&&) noexcept = default;

  const Graph& graph() const;
  NodePlace node(Index node);
  EdgePlace edge(Index edge);
  NetworkPlace network();

  /// The problem so far. Places that differ only in their constants share a shape.
  Problem build() const;

 private:
  std::shared_ptr<Place::Drafts> drafts_;
};

}  // namespace netprox
