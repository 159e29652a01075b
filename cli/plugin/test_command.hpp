#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace netprox::cli::plugin {

/// The arguments of `plugin test`, as typed.
struct TestRequest {
  std::string library;
  std::vector<std::string> functions;  ///< none means all
  std::vector<std::string> sizes;      ///< each "2,3": sizes of a single part
  std::vector<std::string> parts;      ///< each "2,3": the parts of one x
  std::vector<std::string> arguments;  ///< each "NAME=1,2"
  std::size_t trials = 30;
  std::uint64_t seed = 1;
};

/// Tests the library's functions, printing as it goes, and returns whether all passed. Bad input
/// throws Error before anything is printed.
bool test_library(const TestRequest& request, const std::function<void(const std::string&)>& print);

}  // namespace netprox::cli::plugin
