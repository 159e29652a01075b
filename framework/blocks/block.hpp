#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <stdexcept>
#include <string>

namespace netprox {

/// Consecutive members of a batch.
struct Range {
  std::size_t first = 0;
  std::size_t count = 0;

  std::size_t end() const { return first + count; }
};

/// The most members that one call handles, so that its work stays in the first-level cache.
inline std::size_t chunk_members(std::size_t entries_per_member) {
  constexpr std::size_t chunk_entries = 1024;
  return std::max<std::size_t>(1, chunk_entries / std::max<std::size_t>(1, entries_per_member));
}

/// A function whose calls are dear gets a multiple of this many members, however long they are.
inline constexpr std::size_t members_in_a_dear_call = 32;

/// One field of a range of members: each member's entries, member after member.
struct Operand {
  const double* in = nullptr;
  double* out = nullptr;
  const double* step = nullptr;
  bool step_per_entry = false;  ///< else one for each member
};

/// Where a block puts the multipliers of its rows, member after member.
struct Multipliers {
  double* equalities = nullptr;
  double* function = nullptr;
};

/// A prox failed at this member.
class BlockFailure : public std::runtime_error {
 public:
  BlockFailure(std::size_t at_member, const std::string& cause, bool by_overflow = false)
      : std::runtime_error(cause), member(at_member), is_overflow(by_overflow) {}

  std::size_t member;
  bool is_overflow;  ///< it was given no finite argument, so the fault is the iterate's
};

/// A block's factors would not fit in memory, or take too long to work out.
class BlockTooLarge : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The prox of one Form, for every member of a batch, in the metric of a step for each entry.
/// Calls on ranges that do not overlap may run at once.
class Block {
 public:
  Block() = default;
  Block(const Block&) = delete;
  Block& operator=(const Block&) = delete;
  virtual ~Block() = default;

  /// Called with the new steps whenever they change.
  virtual void factor(Range /*range*/, std::span<const Operand> /*fields*/) {}

  /// out = argmin_x g(x) + sum_k (x_k - in_k)^2 / (2 step_k). Only a block built for a form with a
  /// named constraint need fill `multipliers`.
  virtual void prox(Range range, std::span<const Operand> fields,
                    const Multipliers* multipliers) = 0;

  /// Roughly the nanoseconds that one member's prox takes, for sharing work between threads.
  virtual double work() const = 0;

  /// How many members it works on side by side. Every range starts at a multiple of that.
  virtual std::size_t lanes() const { return 1; }

  /// The worst relative residual of the latest proxes, for a block that refines its answer.
  virtual double residual() const { return 0; }
};

}  // namespace netprox
