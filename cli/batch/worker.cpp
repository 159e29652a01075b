#include "cli/batch/worker.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/prctl.h>
#include <sys/uio.h>
#include <sys/wait.h>

#include <array>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <mutex>

#include "cli/io/signals.hpp"
#include "framework/io/writer.hpp"

namespace netprox::cli {
namespace {

int pipe_to_batch = -1;

struct Envelope {
  std::uint64_t kind = 0;
  std::uint64_t size = 0;
};

/// Safe in a signal handler.
void send_news(News kind, std::string_view text) {
  const Envelope envelope{static_cast<std::uint64_t>(kind), text.size()};
  const std::array parts{iovec{const_cast<Envelope*>(&envelope), sizeof envelope},
                         iovec{const_cast<char*>(text.data()), text.size()}};
  ssize_t sent = ::writev(pipe_to_batch, parts.data(), parts.size());
  // A signal can cut a long text short.
  for (sent -= sizeof envelope; sent >= 0 && std::cmp_less(sent, text.size());) {
    text.remove_prefix(sent);
    sent = ::write(pipe_to_batch, text.data(), text.size());
  }
}

[[noreturn]] void be_worker(pid_t batch, int pipe, const std::function<void()>& work) noexcept {
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (::getppid() == batch) {
    pipe_to_batch = pipe;
    catch_plugin_crashes([](std::string_view message) { send_news(News::crash, message); });
    work();
    std::fflush(nullptr);
  }
  std::_Exit(0);
}

std::string manner_of_end(int status) {
  if (!WIFSIGNALED(status)) {
    return fmt::format("the run ended with status {} and no result", WEXITSTATUS(status));
  }
  return WTERMSIG(status) == SIGKILL
             ? "the run was killed, as by the kernel when memory runs out; fewer --jobs may do"
             : fmt::format("the run crashed ({})", ::strsignal(WTERMSIG(status)));
}

}  // namespace

void tell_batch(News kind, std::string_view text) {
  static std::mutex mutex;
  const std::scoped_lock lock(mutex);
  send_news(kind, text);
}

Worker::Worker(const std::function<void()>& work) {
  std::array<int, 2> ends{};
  if (::pipe2(ends.data(), O_CLOEXEC) != 0) {
    throw_errno("start", "a process for the run");
  }
  pipe_ = Descriptor(ends[0]);
  const Descriptor far_end(ends[1]);
  // A parent that ignores SIGCHLD passes that on, and exit statuses would be lost.
  std::signal(SIGCHLD, SIG_DFL);
  std::fflush(nullptr);
  const pid_t batch = ::getpid();
  process_ = ::fork();
  if (process_ < 0) {
    throw_errno("start", "a process for the run");
  }
  if (process_ == 0) {
    be_worker(batch, far_end.get(), work);
  }
  ::fcntl(pipe_.get(), F_SETFL, O_NONBLOCK);
}

Worker::~Worker() {
  if (process_ > 0) {
    ::kill(process_, SIGKILL);
    ::waitpid(process_, nullptr, 0);
  }
}

void Worker::interrupt() const { ::kill(process_, SIGUSR1); }

std::optional<std::string> Worker::listen(const std::function<void(News, std::string)>& hear) {
  int status = 0;
  // A plugin's own children may keep the pipe open after the worker has gone.
  bool has_ended = ::waitpid(process_, &status, WNOHANG) != 0;
  std::array<char, 4096> buffer{};
  ssize_t count = 0;
  while ((count = ::read(pipe_.get(), buffer.data(), buffer.size())) > 0) {
    unread_.append(buffer.data(), count);
  }
  if (count == 0 && !has_ended) {
    has_ended = ::waitpid(process_, &status, 0) != 0;
  }
  for (Envelope envelope; unread_.size() >= sizeof envelope;) {
    std::memcpy(&envelope, unread_.data(), sizeof envelope);
    if (unread_.size() - sizeof envelope < envelope.size) {
      break;
    }
    hear(static_cast<News>(envelope.kind), unread_.substr(sizeof envelope, envelope.size));
    unread_.erase(0, sizeof envelope + envelope.size);
  }
  if (!has_ended) {
    return std::nullopt;
  }
  process_ = 0;
  return manner_of_end(status);
}

}  // namespace netprox::cli
