#pragma once

#include <cstdint>

// Ways to the same answer in less time. Each can be switched off, so that a test can compare it
// with the plain way and a benchmark can show what it earns.
namespace netprox {

enum class FastPath : std::uint8_t {
  waves,          ///< several rounds in one pass over a large graph
  diagonals,      ///< edges whose ends are consecutive nodes, as one batch
  antisymmetric,  ///< one number for both ends of an edge that costs a difference
  lanes,          ///< four small factorisations side by side
  shared,         ///< one decomposition of a matrix that many places share
  border,         ///< tall rows eliminated before a dense factorisation
  triangles,      ///< a site's rows of a least-squares term as one small matrix
  sparse_root,    ///< a sparse square root of a sparse quadratic form
  exact_links,    ///< the network's variables and sums by one sum in each round
  domains,        ///< a merged system's subtrees side by side on threads
};

/// True unless the environment variable NETPROX_WITHOUT, a list with commas, names it. Throws Error
/// for a name that it does not know.
bool is_on(FastPath path);

/// Switches one off for all threads while it lives.
class WithoutFastPath {
 public:
  explicit WithoutFastPath(FastPath path);
  WithoutFastPath(const WithoutFastPath&) = delete;
  WithoutFastPath& operator=(const WithoutFastPath&) = delete;
  ~WithoutFastPath();

 private:
  unsigned before_;
};

}  // namespace netprox
