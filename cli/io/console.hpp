#pragma once

#include <chrono>
#include <netprox/transport.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "framework/io/files.hpp"

namespace netprox::cli {

enum ExitStatus : int { success = 0, not_solved = 1, bad_input = 2 };

/// Writes results to standard output. Returns false, having said why, where that fails; a reader
/// that has closed its pipe is no failure.
[[nodiscard]] bool print_results(const Contents& contents);

/// These write to standard error. A message that starts with its place in a file stays as it is.
void print_error(std::string_view message);
void print_warning(std::string_view message);
void print_note(std::string_view message);

/// Rank 0 prints each distinct warning of all the ranks. Every rank must call it.
void print_warnings(Transport& transport, const std::vector<std::string>& warnings);

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

/// A line on standard error that is rewritten in place, on a terminal only. Messages erase it.
class ProgressLine {
 public:
  explicit ProgressLine(bool wanted);
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  bool is_on() const { return on_; }
  /// Whether to call show: never in a short run, and then a few times a second.
  bool is_due() const { return on_ && watch_.seconds() >= next_; }
  void show(std::string text);
  void erase() const;

 private:
  bool on_;
  Stopwatch watch_;
  double next_ = 0.5;
};

}  // namespace netprox::cli
