#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "framework/io/descriptor.hpp"

namespace netprox::cli {

/// Bytes that a process and those forked from it work out once among them. They stand in a
/// temporary file that has no name, so a kill leaves nothing behind. For one thread of each.
class Shelf {
 public:
  Shelf();

  /// Calls `make` unless some process has; while one is at it, the others wait. Where the disk has
  /// no room, each makes its own.
  std::string get(const std::string& key, const std::function<std::string()>& make);

  /// Passes on what has been added since the last call.
  void for_each_new(
      const std::function<void(const std::string& key, const std::string& bytes)>& take);

 private:
  struct Extent {
    std::uint64_t start = 0;
    std::uint64_t size = 0;
  };

  void catch_up();
  std::optional<std::string> read(Extent extent) const;
  bool write(std::uint64_t start, std::string_view bytes) const;
  void add(const std::string& key, const std::string& bytes);

  // The file holds the offset of its last whole entry's end, then for each entry the sizes of its
  // key and its bytes, and those two.
  Descriptor file_;
  std::uint64_t known_end_ = sizeof(std::uint64_t);
  std::map<std::string, Extent> index_;
  std::vector<std::string> new_keys_;
};

}  // namespace netprox::cli
