#pragma once

#include <map>
#include <netprox/problem.hpp>
#include <netprox/solution.hpp>
#include <tuple>

namespace netprox {

/// Finds the inputs of a report's formulas: in this rank's values, or across a cut edge.
class Inputs {
 public:
  /// Every rank must make one. Only what the formulas name is sent.
  Inputs(const Report& report, const Values& values, const std::vector<int>& rank_of_node,
         Transport& transport);

  /// Writes the entries of a variable of the formula at a place; NaN for what does not exist.
  void read(const Variable& variable, bool at_edge, Index place, double* out) const;

 private:
  /// What an edge sees of the ends, or what the edge itself has.
  std::span<const double> on_edge(Index edge, Variable::Owner whose, const std::string& name) const;
  void borrow(const std::vector<std::string>& names, bool at_edges,
              const std::vector<int>& rank_of_node, Transport& transport);

  const Values& values_;
  std::map<std::tuple<Index, Variable::Owner, std::string>, std::vector<double>> borrowed_;
};

/// For each of the formula's variables, whether anything uses it.
std::vector<bool> used_inputs(const Formula& formula);

}  // namespace netprox
