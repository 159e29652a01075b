#pragma once

#include <netprox/problem.hpp>

#include "framework/support/bytes.hpp"

namespace netprox {

inline ByteWriter& operator<<(ByteWriter& out, const Source& source) {
  return out << source.file << source.line << source.column << source.text << source.note
             << source.scope;
}

inline ByteReader& operator>>(ByteReader& in, Source& source) {
  return in >> source.file >> source.line >> source.column >> source.text >> source.note >>
         source.scope;
}

}  // namespace netprox
