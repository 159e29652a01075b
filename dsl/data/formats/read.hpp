#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>

#include "dsl/data/table/table.hpp"

namespace netprox {

/// What `read` is told, in place of its guesses. Values are as the user typed them.
struct ReadOptions {
  std::optional<bool> header;
  std::string separator;   ///< one character, "tab" or "\t"; " " is any run of blanks
  std::string decimal;     ///< "." or ","
  std::string sheet = {};  ///< of a workbook
  bool refuses_totals =
      true;  ///< off for a table that netprox wrote, where `total` is a user's name
  bool keeps_empty_rows = false;  ///< those of separators alone, above the last with a value
};

/// Reads any of the formats in docs/data.md. Messages spell the file as given.
Table read_table(const std::filesystem::path& file, const ReadOptions& options = {});

/// The same for a file's bytes; `file` is its name.
Table parse_table(std::string bytes, const std::string& file, const ReadOptions& options = {});

/// Tables already read. A file whose size or time of change differs is read again.
class DataCache {
 public:
  Table read(const std::filesystem::path& file, const ReadOptions& options = {});

  /// What `make` gave for this key before, in this process or in one that shares its store. For
  /// small results of long work on tables; the key must tell all that they depend on.
  std::string remembered(const std::string& key, const std::function<std::string()>& make);

  /// Gives the bytes that some process has made for a key, and calls `make` only where none has.
  using Store =
      std::function<std::string(const std::string& key, const std::function<std::string()>& make)>;
  /// Lets the caches of several processes parse each file once among them.
  void share_through(Store store) { store_ = std::move(store); }
  /// Takes in an entry of that store, if it is a table. Processes forked afterwards then share its
  /// memory. Not while another thread reads.
  void adopt(const std::string& key, const std::string& bytes);

 private:
  Table read_shared(const std::filesystem::path& file, const ReadOptions& options,
                    const std::string& key) const;

  Store store_;
  std::map<std::string, Table> adopted_;
  std::map<std::string, std::string> remembered_;
  struct Slot;
  std::mutex mutex_;
  std::map<std::string, std::shared_ptr<Slot>> slots_;
};

std::shared_ptr<DataCache> make_data_cache();

}  // namespace netprox
