#pragma once

#include <map>

#include "framework/model/evidence.hpp"
#include "framework/model/network_link.hpp"
#include "framework/rewrite/exact_values.hpp"
#include "framework/rewrite/free_entries.hpp"

namespace netprox {

/// The way back from a rewritten problem's results to those of the problem as it was written. Every
/// rank must make the same calls.
struct Recovery {
  struct Answer {
    Values values;
    double violation = 0;  ///< of the network's own constraints
  };

  Answer answer(Values rewritten, Transport& transport) const;
  void translate(Evidence& evidence, Transport& transport) const;

  bool is_needed = false;
  std::shared_ptr<const Graph> graph;
  std::vector<int> rank_of_node;
  Shape network;
  std::map<std::string, std::string>
      copied;  ///< the network's variables, by the names of their copies
  std::vector<NetworkLink> links;
  std::vector<Watched> watched;
  Substituted substituted;
  /// In the order in which they are worked out.
  std::vector<Report> variables, multipliers, totals, written;
};

/// The name of the report that is the nodes' part of a total, or the edges'.
std::string name_of_total(const std::string& total, Report::Over over);

}  // namespace netprox
