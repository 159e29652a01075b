#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>

#include "dsl/data/table.hpp"

namespace netprox {

/// What `read` is told, in place of its guesses. Values are as the user typed them.
struct ReadOptions {
  std::optional<bool> header;
  std::string separator;  ///< one character, "tab" or "\t"; " " is any run of blanks
  std::string decimal;    ///< "." or ","
};

/// Reads delimited text, NumPy .npy or Matrix Market. Messages spell the file as given.
Table read_table(const std::filesystem::path& file, const ReadOptions& options = {});

/// The same for a file's bytes; `file` is its name.
Table parse_table(std::string bytes, const std::string& file, const ReadOptions& options = {});

/// Tables already read. A file whose size or time of change differs is read again.
class DataCache {
 public:
  Table read(const std::filesystem::path& file, const ReadOptions& options = {});

 private:
  struct Slot;
  std::mutex mutex_;
  std::map<std::string, std::shared_ptr<Slot>> slots_;
};

std::shared_ptr<DataCache> make_data_cache();

}  // namespace netprox
