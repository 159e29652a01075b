#pragma once

#include <netprox/problem.hpp>
#include <netprox/solution.hpp>

namespace netprox {

/// A term at some nodes whose rows each scale and shift one entry of a variable of the network.
struct Watched {
  struct Entry {
    std::size_t row = 0;
    std::size_t variable = 0;  ///< of the network's shape
    std::size_t entry = 0;
  };

  std::vector<Index> members;
  Term term;
  std::vector<Entry> entries;  ///< one for each of the term's coefficients
};

/// The copies of a variable agree only to the tolerance. Where a prox has put an entry at 0 or at a
/// bound, this gives it exactly that value. Every rank must call it.
void take_exact_values(const std::vector<Watched>& watched, const Shape& network, Values& values,
                       Transport& transport);

}  // namespace netprox
