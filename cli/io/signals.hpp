#pragma once

#include <atomic>
#include <string_view>

namespace netprox::cli {

/// Makes a closed pipe, or a file over the size limit, a failed write instead of a signal.
void ignore_write_signals();

/// From now on SIGINT, SIGTERM and SIGHUP set the flag returned. Another, a second or more later,
/// ends the process at once. The warnings of schedulers (SIGUSR1, SIGUSR2, SIGXCPU) only set it.
const std::atomic<bool>& catch_interrupts();

/// From now on a plugin that crashes, or calls exit, has `tell` called with a message that names
/// it, and the process ends with status 1. `tell` must be safe in a signal handler.
void catch_plugin_crashes(void (*tell)(std::string_view message));

/// Writes to standard error, as print_error would, from a signal handler.
void print_crash(std::string_view message);

}  // namespace netprox::cli
