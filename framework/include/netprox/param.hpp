#pragma once

#include <string>
#include <variant>
#include <vector>

namespace netprox {

/// A `param` of a problem file and its value in a run. A matrix, a table or a long vector stands as
/// the text that defines it.
struct Param {
  std::string name;
  std::variant<double, std::string, std::vector<double>> value;
};

}  // namespace netprox
