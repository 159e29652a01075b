#pragma once

#include <cstddef>
#include <new>
#include <vector>

namespace netprox {

/// Unlike Boost's aligned allocator, it goes through operator new, which a program may replace.
template <typename Value>
struct AlignedAllocator {
  using value_type = Value;
  static constexpr std::align_val_t line{64};

  AlignedAllocator() = default;
  template <typename Other>
  explicit AlignedAllocator(const AlignedAllocator<Other>&) {}

  Value* allocate(std::size_t count) {
    return static_cast<Value*>(::operator new(count * sizeof(Value), line));
  }
  void deallocate(Value* values, std::size_t) { ::operator delete(values, line); }
  bool operator==(const AlignedAllocator&) const = default;
};

/// Starts on a cache line, since a store across two costs double.
using AlignedVector = std::vector<double, AlignedAllocator<double>>;

}  // namespace netprox
