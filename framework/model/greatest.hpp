#pragma once

#include <algorithm>
#include <cmath>
#include <netprox/transport.hpp>
#include <span>

#include "framework/support/bytes.hpp"

namespace netprox {

/// Replaces each number by the greatest of all ranks', NaN counting as infinity. Every rank must
/// call it.
inline void take_greatest_of_ranks(std::span<double> numbers, Transport& transport) {
  ByteWriter writer;
  for (double& number : numbers) {
    writer << (number = std::isnan(number) ? INFINITY : number);
  }
  for (const std::string& bytes : transport.all_gather(writer.bytes())) {
    ByteReader reader(bytes);
    for (double& number : numbers) {
      number = std::max(number, reader.read<double>());
    }
  }
}

inline double greatest_of_ranks(double own, Transport& transport) {
  take_greatest_of_ranks({&own, 1}, transport);
  return own;
}

}  // namespace netprox
