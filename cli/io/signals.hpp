#pragma once

#include <atomic>

namespace netprox::cli {

/// Makes a closed pipe, or a file over the size limit, a failed write instead of a signal.
void ignore_write_signals();

/// From now on SIGINT, SIGTERM and SIGHUP set the flag returned. Another, a second or more later,
/// ends the process at once.
const std::atomic<bool>& catch_interrupts();

}  // namespace netprox::cli
