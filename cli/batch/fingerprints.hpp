#pragma once

#include <filesystem>
#include <map>
#include <netprox/registry.hpp>
#include <string>
#include <vector>

#include "cli/batch/record.hpp"
#include "cli/batch/shelf.hpp"
#include "framework/io/checksum.hpp"
#include "run/flags.hpp"

namespace netprox::cli {

/// Tells whether a finished run still stands. It goes by contents, never by dates, and reads each
/// file once among all the processes that share the shelf.
class Fingerprints {
 public:
  Fingerprints(const Registry& registry, const Flags& flags, bool cold, Shelf& shelf);

  /// Notes in `record` all that its answer depends on. An input that has changed since `start` may
  /// have been read as it was before, so the record will not stand.
  void sign(Record& record, const LoadSettings& load,
            const std::vector<std::filesystem::path>& inputs,
            std::filesystem::file_time_type start);
  bool is_current(const Record& record, const LoadSettings& load);

 private:
  std::string of_settings(const LoadSettings& load) const;
  /// Empty for a file that cannot be read.
  std::string of_file(const std::filesystem::path& file);

  Checksum common_;
  Shelf& shelf_;
  std::map<std::string, std::string> files_;  ///< by name, size and date
};

}  // namespace netprox::cli
