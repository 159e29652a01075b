#pragma once

#include <functional>
#include <map>
#include <string>
#include <unordered_map>
#include <vector>

namespace netprox {

using NodeValues = std::map<std::string, std::vector<double>, std::less<>>;

/// The "nodes" of a solution.json, by id. Throws Error, naming `file`, for any other text.
std::unordered_map<std::string, NodeValues> read_node_values(const std::string& json,
                                                             const std::string& file);

}  // namespace netprox
