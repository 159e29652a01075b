#include "cli/io/signals.hpp"

#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdint>
#include <cstdlib>
#include <ctime>
#include <utility>

#include "framework/support/running_calls.hpp"

namespace netprox::cli {
namespace {

std::atomic<bool> interrupted = false;
std::atomic<std::int64_t> first_interrupt_ms = 0;

// `timeout` and shells send one signal both to the process and to its group: that counts as one.
void on_interrupt(int signal) {
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  const std::int64_t now_ms = time.tv_sec * 1000 + time.tv_nsec / 1'000'000;
  std::int64_t first_ms = 0;
  if (!first_interrupt_ms.compare_exchange_strong(first_ms, now_ms) && now_ms - first_ms >= 1000) {
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  }
  interrupted = true;
}

void on_warning(int /*signal*/) { interrupted = true; }

struct Crash {
  int signal;
  std::string_view words;
  struct sigaction before;
};

std::array<Crash, 6> crashes{{{SIGSEGV, "crashed with a segmentation fault", {}},
                              {SIGBUS, "crashed with a bus error", {}},
                              {SIGFPE, "crashed with an arithmetic fault", {}},
                              {SIGILL, "crashed on an illegal instruction", {}},
                              {SIGTRAP, "crashed on a trap", {}},
                              {SIGABRT, "aborted", {}}}};
void (*tell_of_crash)(std::string_view) = nullptr;

/// Ends the process if this thread is in a plugin. It allocates nothing: the heap may be damaged.
void blame_plugin(std::string_view words) {
  const CallSlot* slot = own_call_slot();
  if (slot == nullptr || slot->function == nullptr) {
    return;
  }
  static std::atomic_flag is_told = ATOMIC_FLAG_INIT;
  while (is_told.test_and_set()) {
    ::pause();
  }
  std::array<char, 512> message{};
  std::size_t size = 0;
  for (const std::string_view part : std::array<std::string_view, 7>{
           "the ", slot->callback.load(), " of '", slot->function.load(), "' ", words,
           "; the fault is in that plugin"}) {
    size += part.copy(message.data() + size, message.size() - size);
  }
  tell_of_crash({message.data(), size});
  std::_Exit(1);
}

void on_crash(int signal) {
  for (const Crash& crash : crashes) {
    if (crash.signal == signal) {
      blame_plugin(crash.words);
      sigaction(signal, &crash.before, nullptr);
    }
  }
  std::raise(signal);
}

}  // namespace

void ignore_write_signals() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

const std::atomic<bool>& catch_interrupts() {
  struct sigaction action{};
  action.sa_handler = on_interrupt;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  // nohup asks that a closed terminal be ignored.
  if (struct sigaction before{};
      sigaction(SIGHUP, nullptr, &before) == 0 && before.sa_handler != SIG_IGN) {
    sigaction(SIGHUP, &action, nullptr);
  }
  action.sa_handler = on_warning;
  for (const int signal : {SIGUSR1, SIGUSR2, SIGXCPU}) {
    sigaction(signal, &action, nullptr);
  }
  return interrupted;
}

void catch_plugin_crashes(void (*tell)(std::string_view message)) {
  if (std::exchange(tell_of_crash, tell) != nullptr) {
    return;
  }
  // A plugin that recurses without end leaves no stack to say so on.
  static std::array<char, std::size_t{1} << 16> spare_stack;
  if (stack_t stack{}; sigaltstack(nullptr, &stack) == 0 && stack.ss_flags == SS_DISABLE) {
    stack = {spare_stack.data(), 0, spare_stack.size()};
    sigaltstack(&stack, nullptr);
  }
  struct sigaction action{};
  action.sa_handler = on_crash;
  action.sa_flags = SA_ONSTACK;
  for (Crash& crash : crashes) {
    sigaction(crash.signal, &action, &crash.before);
  }
  std::atexit([] { blame_plugin("called exit"); });
}

void print_crash(std::string_view message) {
  for (const std::string_view part :
       std::array<std::string_view, 3>{"netprox: error: ", message, "\n"}) {
    [[maybe_unused]] const ssize_t ignored = ::write(STDERR_FILENO, part.data(), part.size());
  }
}

}  // namespace netprox::cli
