#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

namespace netprox {

/// What rewriting puts on every edge for a variable or a sum of the whole network.
struct NetworkLink {
  enum class Kind : std::uint8_t {
    copies,  ///< the ends' copies of a variable are equal
    shares,  ///< the ends' ports add up to the edge's summand
  };

  std::string name;  ///< of the copies or the ports
  std::size_t size = 0;
  Kind kind = Kind::copies;
};

}  // namespace netprox
