#pragma once

#include <algorithm>
#include <cstring>

namespace netprox {

/// A plugin's struct as this release knows it: fields that the plugin lacks are zero, and those
/// that it has beyond are left out.
template <class Struct>
Struct known_fields(const Struct& theirs) {
  Struct ours{};
  std::memcpy(&ours, &theirs, std::min(theirs.struct_size, sizeof(Struct)));
  return ours;
}

}  // namespace netprox
