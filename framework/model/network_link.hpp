#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

namespace netprox {

/// What rewriting spreads over all places for a variable, a sum or a term of the whole network.
struct NetworkLink {
  enum class Kind : std::uint8_t {
    copies,  ///< the ends' copies of a variable are equal
    shares,  ///< the ends' ports add up to the edge's summand
    term,    ///< each node bears an equal share of a function of the network's variables
  };

  std::string name;  ///< of the copies or the ports; or the `total` of the term's shares
  std::size_t size = 0;
  Kind kind = Kind::copies;
};

}  // namespace netprox
