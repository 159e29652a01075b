// A run's results: as values, as arrays, and as the files of `netprox solve --out`.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <netprox/solution.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace netprox {

/// Immutable, and cheap to copy. <netprox/run.hpp> makes one.
class Result {
 public:
  /// Reads a folder of results, or a solution.json alone. Throws Error where it is damaged.
  static Result open(const std::filesystem::path& path);

  /// A run that was stopped with no values has an empty graph.
  const Solution& solution() const;
  /// What `netprox solve` prints.
  std::string summary() const;

  /// The names of its files, such as "solution.json", "nodes.csv" and "report.html".
  std::vector<std::string> files() const;
  /// One file's contents. Throws Error where there is none of that name.
  std::string file(std::string_view name) const;
  /// Writes them all as --out does, with the same refusals.
  void save(const std::filesystem::path& folder) const;

  struct Parts;
  explicit Result(std::shared_ptr<const Parts> parts) : parts_(std::move(parts)) {}

 private:
  std::shared_ptr<const Parts> parts_;
};

/// Whose values: the nodes', the edges', or those of the ports at the edges' first or second ends.
enum class Holder : std::uint8_t { nodes, edges, from_ports, to_ports };

/// One name's values, with a row for each node or edge, and NaN where that has none or fewer.
struct Stack {
  std::vector<std::size_t> shape;  ///< places x entries; of a matrix, places x rows x columns
  std::vector<double> numbers;     ///< the last index runs fastest
};

std::vector<std::string> names_at(const Values& values, Holder holder);
/// Throws Error where `name` is not among those.
Stack stacked(const Values& values, Holder holder, std::string_view name);

}  // namespace netprox
