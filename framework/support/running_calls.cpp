#include "framework/support/running_calls.hpp"

#include <array>

namespace netprox {
namespace {

/// More threads than this share the last slot, and may then go unnamed.
std::array<CallSlot, 512> all_slots;
thread_local CallSlot* own_slot = nullptr;

CallSlot& take_slot() {
  struct Lease {
    ~Lease() { own_slot->is_taken = false; }
  };
  for (CallSlot& slot : all_slots) {
    own_slot = &slot;
    if (!slot.is_taken.exchange(true)) {
      break;
    }
  }
  thread_local const Lease lease;
  return *own_slot;
}

}  // namespace

RunningCall::RunningCall(const char* function, const char* callback)
    : slot_(own_slot != nullptr ? *own_slot : take_slot()),
      outer_(slot_.function.load(std::memory_order_relaxed)) {
  slot_.calls.store(slot_.calls.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
  slot_.callback.store(callback, std::memory_order_relaxed);
  slot_.function.store(function, std::memory_order_release);
}

std::span<const CallSlot> call_slots() { return all_slots; }

const CallSlot* own_call_slot() { return own_slot; }

}  // namespace netprox
