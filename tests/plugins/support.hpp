#pragma once

#include <gmock/gmock.h>

#include <netprox/error.hpp>
#include <netprox/registry.hpp>

#include "framework/verify/rng.hpp"

namespace netprox::verification {

inline std::filesystem::path fixture(const std::string& name) {
  return std::filesystem::path(NETPROX_BUILD_DIR) / "plugin_fixtures" / (name + ".so");
}

inline FunctionPtr from_fixture(const std::string& library, const std::string& name) {
  Registry registry;
  registry.add_library(fixture(library));
  return registry.find(name);
}

inline const Registry& bundled() {
  static const Registry registry = [] {
    Registry all;
    all.add_folder(NETPROX_BUILD_DIR "/plugins");
    return all;
  }();
  return registry;
}

inline TestCase test_case(const std::string& name, Parts parts,
                          std::vector<Numbers> arguments = {}) {
  return {bundled().find(name), std::move(parts), std::move(arguments)};
}

/// The message of the Error that `action` throws.
template <class Action>
std::string error_of(const Action& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

}  // namespace netprox::verification
