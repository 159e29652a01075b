#pragma once

#include <algorithm>
#include <netprox/transport.hpp>

#include "framework/model/bytes.hpp"

namespace netprox {

/// The greatest of all ranks' numbers. Every rank must call it.
inline double greatest_of_ranks(double own, Transport& transport) {
  ByteWriter writer;
  writer << own;
  for (const std::string& bytes : transport.all_gather(writer.bytes())) {
    own = std::max(own, ByteReader(bytes).read<double>());
  }
  return own;
}

}  // namespace netprox
