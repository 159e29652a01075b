#pragma once

#include <filesystem>
#include <map>
#include <netprox/memory_file.hpp>
#include <optional>
#include <string>
#include <vector>

#include "dsl/data/formats/read.hpp"

namespace netprox::elaborate {

/// The data in memory that one load takes in place of files.
class StandIns {
 public:
  StandIns() = default;
  /// The names are relative to `folder`. This refers to `files`.
  StandIns(const std::map<std::string, memory::File>& files, const std::filesystem::path& folder);

  bool has(const std::filesystem::path& file) const;
  /// None where `file` has no stand-in. Throws Error, naming it, for one that is malformed.
  std::optional<Table> read(const std::filesystem::path& file, const ReadOptions& options);
  /// The names of those never read: a misspelt one would leave the file on the disk in force.
  std::vector<std::string> unread() const;

 private:
  struct Entry {
    std::string name;
    const memory::File* data = nullptr;
    std::optional<Table> table = {};
  };
  std::map<std::filesystem::path, Entry> entries_;
};

}  // namespace netprox::elaborate
