#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "run/report/report.hpp"

namespace netprox::cli {

inline constexpr std::string_view record_file = "run.json";

/// What a batch keeps of a run: its row in the summary, and what it was made from.
struct Record {
  std::string status = "pending";  ///< or "error", or a solve's
  std::string message;
  std::optional<double> objective;
  double violation = 0;  ///< infinite for a run that has no values
  std::int64_t rounds = 0;
  double seconds = 0;
  bool warm = false;
  std::vector<report::Coefficient> coefficients;
  /// The network's values of one entry, in their order; not finite for a report that has none.
  std::vector<report::Coefficient> figures;
  /// What was in force, where the run got far enough to know.
  std::vector<report::Setting> params;
  std::vector<report::Setting> options;
  std::size_t components = 0;

  std::string fingerprint;                    ///< of the program, plugins, params and options
  std::map<std::string, std::string> inputs;  ///< the checksum of each file read

  bool has_results() const { return status != "pending" && status != "error"; }
};

Record failed_record(std::string message);

std::string to_json(const Record& record);
/// None where the text is damaged, or of another format version.
std::optional<Record> parse_record(std::string_view json);

}  // namespace netprox::cli
