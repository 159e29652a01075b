#pragma once

#include <filesystem>
#include <map>
#include <mutex>
#include <netprox/registry.hpp>
#include <string>
#include <vector>

#include "cli/batch/record.hpp"
#include "cli/run/flags.hpp"
#include "framework/io/checksum.hpp"

namespace netprox::cli {

/// Tells whether a finished run still stands. It goes by contents, never by dates, and reads each
/// file once. Threads may share it.
class Fingerprints {
 public:
  Fingerprints(const Registry& registry, const Flags& flags, bool cold);

  /// Notes in `record` all that its answer depends on.
  void sign(Record& record, const LoadSettings& load,
            const std::vector<std::filesystem::path>& inputs);
  bool is_current(const Record& record, const LoadSettings& load);

 private:
  std::string of_settings(const LoadSettings& load) const;
  /// Empty for a file that cannot be read.
  std::string of_file(const std::filesystem::path& file);

  Checksum common_;
  std::mutex mutex_;
  std::map<std::filesystem::path, std::string> files_;
};

}  // namespace netprox::cli
