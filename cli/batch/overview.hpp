#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include "cli/batch/plan.hpp"
#include "cli/batch/record.hpp"
#include "framework/io/writer.hpp"

// A batch as a whole. There is a record for each run of the plan.
namespace netprox::cli {

inline constexpr std::string_view summary_file = "summary.csv";
inline constexpr std::string_view folds_file = "folds.csv";

void write_summary_csv(const std::filesystem::path& folder, const Plan& plan,
                       const std::vector<Record>& records);

/// Where a param called `fold` is swept.
void write_folds_csv(const std::filesystem::path& folder, const Plan& plan,
                     const std::vector<Record>& records);

void write_batch_page(const std::filesystem::path& folder, const Plan& plan,
                      const std::vector<Record>& records);

/// For a person: the first runs, and how many ended in each way.
void write_tally(Writer& out, const Plan& plan, const std::vector<Record>& records);

}  // namespace netprox::cli
