#include "cli/io/console.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdio>
#include <set>

#include "framework/io/text.hpp"
#include "framework/support/bytes.hpp"

namespace netprox::cli {
namespace {

std::atomic<std::size_t> progress_width = 0;

void print_raw(const std::string& text) { std::fwrite(text.data(), 1, text.size(), stderr); }

void erase_progress() {
  if (const std::size_t width = progress_width.exchange(0); width > 0) {
    print_raw(fmt::format("\r{:{}}\r", "", width));
  }
}

/// Messages quote the user's files and paths, which may hold any bytes.
void print_line(std::string_view text) {
  erase_progress();
  print_raw(printable_lines(text) + '\n');
}

void print_labelled(std::string_view label, std::string_view message) {
  while (message.ends_with('\n')) {
    message.remove_suffix(1);
  }
  const bool has_place =
      message.substr(0, message.find('\n')).find(label) != std::string_view::npos;
  print_line(has_place ? std::string(message) : fmt::format("netprox: {}{}", label, message));
}

std::size_t terminal_width() {
  winsize size{};
  return ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

bool print_results(const Contents& contents) {
  try {
    Writer out(STDOUT_FILENO, "standard output");
    contents(out);
    out.flush();
  } catch (const ClosedPipe&) {
    return true;
  } catch (const Error& error) {
    print_error(error.what());
    return false;
  }
  return true;
}

void print_error(std::string_view message) { print_labelled("error: ", message); }

void print_warning(std::string_view message) { print_labelled("warning: ", message); }

void print_note(std::string_view message) { print_line(fmt::format("netprox: {}", message)); }

void print_warnings(Transport& transport, const std::vector<std::string>& warnings) {
  std::set<std::string> printed;
  for (const std::string& bytes : transport.gather((ByteWriter() << warnings).bytes())) {
    for (const std::string& warning : ByteReader(bytes).read<std::vector<std::string>>()) {
      if (printed.insert(warning).second) {
        print_warning(warning);
      }
    }
  }
}

ProgressLine::ProgressLine(bool wanted) : on_(wanted && ::isatty(STDERR_FILENO) == 1) {}

ProgressLine::~ProgressLine() { erase(); }

void ProgressLine::erase() const {
  if (on_) {
    erase_progress();
  }
}

void ProgressLine::show(std::string text) {
  // A line that wraps cannot be rewritten, and a shorter one must cover the last.
  text.resize(std::min(std::max(text.size(), progress_width.load()), terminal_width() - 1), ' ');
  progress_width = text.size();
  print_raw('\r' + text);
  next_ = watch_.seconds() + 0.2;
}

}  // namespace netprox::cli
