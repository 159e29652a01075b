#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <netprox/graph.hpp>
#include <utility>
#include <vector>

namespace netprox {

/// Finds the numbers of things, which are kept elsewhere, by their hashes. Unlike a library's map
/// it can fetch a slot ahead of its use, and waiting for memory is most of a large table's cost.
class HashSlots {
 public:
  using Hash = std::uint32_t;
  static constexpr Index none = std::numeric_limits<Index>::max();

  void prefetch(Hash hash) const { __builtin_prefetch(&slots_[wrapped(hash)]); }

  /// The first number with this hash that `is_it` accepts, or none.
  template <typename Test>
  Index find(Hash hash, const Test& is_it) const {
    for (std::size_t at = wrapped(hash); slots_[at].number != none; at = wrapped(at + 1)) {
      if (slots_[at].hash == hash && is_it(slots_[at].number)) {
        return slots_[at].number;
      }
    }
    return none;
  }

  void add(Hash hash, Index number) {
    if (2 * ++size_ > slots_.size()) {
      for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
        if (slot.number != none) {
          place(slot);
        }
      }
    }
    place({hash, number});
  }

  void renumber(const std::vector<Index>& new_numbers) {
    for (Slot& slot : slots_) {
      slot.number = slot.number == none ? none : new_numbers[slot.number];
    }
  }

 private:
  struct Slot {
    Hash hash = 0;
    Index number = none;
  };

  std::size_t wrapped(std::size_t at) const { return at & (slots_.size() - 1); }

  void place(const Slot& slot) {
    std::size_t at = wrapped(slot.hash);
    while (slots_[at].number != none) {
      at = wrapped(at + 1);
    }
    slots_[at] = slot;
  }

  std::vector<Slot> slots_{Slot{}};  ///< a power of 2, at most half of them in use
  std::size_t size_ = 0;
};

}  // namespace netprox
