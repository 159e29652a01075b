#pragma once

#include <cstddef>
#include <filesystem>
#include <netprox/transport.hpp>
#include <set>
#include <string>
#include <vector>

#include "cli/batch/plan.hpp"
#include "cli/batch/record.hpp"
#include "cli/io/console.hpp"

namespace netprox::cli {

/// The records of a batch as they come in. On rank 0 it shows the progress and keeps summary.csv
/// up to date.
class Ledger {
 public:
  /// `own_runs` is how many runs this rank will enter.
  Ledger(const Plan& plan, std::filesystem::path folder, std::size_t own_runs,
         Transport& transport);

  /// For a run that an earlier command finished.
  void keep(std::size_t run, Record record);
  void enter(std::size_t run, Record record);
  /// Prints each distinct warning once.
  void warn(const std::string& warning);
  /// Keeps the progress line and the summary going. `doing` is what one of the runs is at.
  void tick(const std::string& doing);
  void write_summary();

  /// Brings all ranks' records and warnings to rank 0. Every rank must call it, after its jobs have
  /// ended.
  void gather();
  const std::vector<Record>& records() const { return records_; }
  std::size_t kept() const { return kept_; }

 private:
  void take(std::size_t run, Record record);
  std::string progress_text() const;

  const Plan& plan_;
  std::filesystem::path folder_;
  std::size_t own_runs_;
  Transport& transport_;
  bool is_first_rank_;
  bool is_only_rank_;

  std::vector<Record> records_;
  std::set<std::string> errors_;  ///< a fault that many runs share is told once
  std::set<std::string> warnings_;
  std::size_t entered_ = 0;
  std::size_t kept_ = 0;
  ProgressLine line_;
  Stopwatch watch_;
  double last_entry_ = 0;
  bool is_summary_behind_ = false;
  double next_summary_ = 0;
  double next_note_ = 10;
};

}  // namespace netprox::cli
