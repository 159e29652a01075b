#pragma once

#include <netprox/transport.hpp>
#include <string>

namespace netprox {

/// The message of the lowest rank that has one; empty where none has. Every rank must call it.
inline std::string first_fault(const std::string& own, Transport& transport) {
  for (const std::string& message : transport.all_gather(own)) {
    if (!message.empty()) {
      return message;
    }
  }
  return {};
}

}  // namespace netprox
