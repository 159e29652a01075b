#pragma once

#include <gmock/gmock.h>
#include <sys/types.h>

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace netprox::cli::testing {

using Arguments = std::vector<std::string>;
using CsvRow = std::map<std::string, std::string>;

struct Ended {
  int status = 0;  ///< the exit status, or minus the signal that ended it
  std::string out;
  std::string err;
};

/// Runs the real program in a folder of the test's own.
class Sandbox : public ::testing::Test {
 protected:
  Sandbox();
  ~Sandbox() override;

  std::filesystem::path path(const std::string& name) const { return folder_ / name; }
  bool exists(const std::string& name) const { return std::filesystem::exists(path(name)); }
  void write(const std::string& name, const std::string& text) const;
  std::string read(const std::string& name) const;
  /// By RFC 4180, independently of the program's readers.
  std::vector<CsvRow> read_csv(const std::string& name) const;

  /// `in_child` runs in the new process, just before the program does.
  void start(const Arguments& arguments, const std::function<void()>& in_child = {});
  /// Fails the test if the program ends first.
  void wait_until(const std::function<bool()>& condition) const;
  /// Sends `signal`, unless it is 0, and waits for the end.
  Ended finish(int signal = 0);
  Ended run(const Arguments& arguments, const std::function<void()>& in_child = {});

  /// Expects status 2, nothing on standard output, and `words` in the message.
  void expect_refused(const Arguments& arguments, const std::string& words);

 private:
  std::filesystem::path folder_;
  pid_t child_ = 0;
};

}  // namespace netprox::cli::testing
