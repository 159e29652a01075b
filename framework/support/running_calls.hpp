#pragma once

#include <atomic>
#include <cstdint>
#include <span>

// Which plugin each thread is in, so that one that crashes or never returns can be named.
namespace netprox {

/// Only its thread writes it. It has a cache line to itself.
struct alignas(64) CallSlot {
  std::atomic<const char*> function = nullptr;  ///< null between calls
  std::atomic<const char*> callback = nullptr;
  std::atomic<std::uint64_t> calls = 0;
  std::atomic<bool> is_taken = false;
};

/// Marks this thread as inside a plugin's callback, for the life of the object.
class RunningCall {
 public:
  RunningCall(const char* function, const char* callback);
  RunningCall(const RunningCall&) = delete;
  RunningCall& operator=(const RunningCall&) = delete;
  ~RunningCall() { slot_.function.store(outer_, std::memory_order_relaxed); }

 private:
  CallSlot& slot_;
  const char* outer_;
};

std::span<const CallSlot> call_slots();

/// Null for a thread that has called no plugin. A signal handler may ask.
const CallSlot* own_call_slot();

}  // namespace netprox
