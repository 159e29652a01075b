#pragma once

#include <netprox/error.hpp>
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

/// Runs `work`; where it fails on any rank, all throw the first fault. Every rank must call it.
template <typename Work>
void fail_together(Transport& transport, const Work& work) {
  std::string fault;
  try {
    work();
  } catch (const std::runtime_error& error) {
    fault = error.what();
  }
  if (fault = first_fault(fault, transport); !fault.empty()) {
    throw Error(fault);
  }
}

}  // namespace netprox
