#include "tests/cli/sandbox.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <utility>

namespace netprox::cli::testing {
namespace {

std::vector<std::vector<std::string>> split_csv(const std::string& text) {
  std::vector<std::vector<std::string>> rows{{""}};
  bool quoted = false;
  for (std::size_t k = 0; k < text.size(); ++k) {
    if (text[k] == '"' && !(quoted && text[k + 1] == '"')) {
      quoted = !quoted;
    } else if (!quoted && text[k] == ',') {
      rows.back().emplace_back();
    } else if (!quoted && text[k] == '\n') {
      rows.push_back({""});
    } else {
      rows.back().back() += text[k];
      k += text[k] == '"' ? 1 : 0;
    }
  }
  rows.pop_back();
  return rows;
}

void redirect(int descriptor, const char* file) {
  ::dup2(::open(file, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600), descriptor);
}

}  // namespace

Sandbox::Sandbox() {
  std::string pattern = std::filesystem::temp_directory_path() / "netprox-cli-XXXXXX";
  folder_ = ::mkdtemp(pattern.data());
}

Sandbox::~Sandbox() {
  if (child_ > 0) {
    ::kill(child_, SIGKILL);
    ::waitpid(child_, nullptr, 0);
  }
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

void Sandbox::write(const std::string& name, const std::string& text) const {
  std::filesystem::create_directories(path(name).parent_path());
  std::ofstream(path(name), std::ios::binary) << text;
}

std::string Sandbox::read(const std::string& name) const {
  std::ostringstream text;
  text << std::ifstream(path(name), std::ios::binary).rdbuf();
  return text.str();
}

std::vector<CsvRow> Sandbox::read_csv(const std::string& name) const {
  const auto cells = split_csv(read(name));
  std::vector<CsvRow> rows;
  for (std::size_t line = 1; line < cells.size(); ++line) {
    EXPECT_EQ(cells[line].size(), cells[0].size()) << name << ", row " << line;
    CsvRow& row = rows.emplace_back();
    for (std::size_t column = 0; column < cells[line].size(); ++column) {
      row[cells[0].at(column)] = cells[line][column];
    }
  }
  return rows;
}

void Sandbox::start(const Arguments& arguments, const std::function<void()>& in_child) {
  Arguments words = arguments;
  words.insert(words.begin(), NETPROX_BUILD_DIR "/netprox");
  std::vector<char*> argv;
  for (std::string& word : words) {
    argv.push_back(word.data());
  }
  argv.push_back(nullptr);
  child_ = ::fork();
  if (child_ == 0) {
    // Some runs are endless, and must not outlive a test that crashes.
    ::prctl(PR_SET_PDEATHSIG, SIGKILL);
    std::filesystem::current_path(folder_);
    redirect(STDOUT_FILENO, "stdout.txt");
    redirect(STDERR_FILENO, "stderr.txt");
    if (in_child) {
      in_child();
    }
    ::execv(argv[0], argv.data());
    std::_Exit(127);
  }
}

void Sandbox::wait_until(const std::function<bool()>& condition) const {
  while (!condition()) {
    siginfo_t ended{};
    ::waitid(P_PID, child_, &ended, WEXITED | WNOHANG | WNOWAIT);
    ASSERT_EQ(ended.si_pid, 0) << "it ended too soon: " << read("stderr.txt");
    ::usleep(2000);
  }
}

Ended Sandbox::finish(int signal) {
  ::kill(child_, signal);
  int status = 0;
  ::waitpid(std::exchange(child_, 0), &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status), read("stdout.txt"),
          read("stderr.txt")};
}

Ended Sandbox::run(const Arguments& arguments, const std::function<void()>& in_child) {
  start(arguments, in_child);
  return finish();
}

void Sandbox::expect_refused(const Arguments& arguments, const std::string& words) {
  SCOPED_TRACE(::testing::PrintToString(arguments));
  const Ended ended = run(arguments);
  EXPECT_EQ(ended.status, 2);
  EXPECT_EQ(ended.out, "");
  EXPECT_THAT(ended.err, ::testing::HasSubstr(words));
}

}  // namespace netprox::cli::testing
