#pragma once

#include <netprox/problem.hpp>
#include <netprox/solution.hpp>
#include <string>
#include <vector>

namespace netprox {

/// Variables that the same nodes have, and that every edge which uses one of them ties all of.
/// Joined, they are one vector, whose coordinates can change without changing those ties.
struct AgreedVector {
  std::vector<std::string> variables;
  std::size_t size = 0;
};

/// The same on every rank, which must all call it.
std::vector<AgreedVector> agreed_vectors(const Problem& problem, Transport& transport);

/// Whether each basis is one of a different vector among these.
bool are_bases_of(const std::vector<Basis>& bases, std::vector<AgreedVector> vectors);

}  // namespace netprox
