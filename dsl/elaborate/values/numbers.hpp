#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <netprox/problem.hpp>
#include <optional>
#include <span>
#include <vector>

#include "dsl/elaborate/values/limits.hpp"

namespace netprox::elaborate {

/// size() numbers for each member of a group, in one flat array; stored once where they are shared.
///
/// Whether they vary follows from how they were made, never from their values or the size of the
/// group. So a member gets the same structure whichever others it is grouped with, on any rank.
class Numbers {
 public:
  Numbers() = default;
  explicit Numbers(double number) : Numbers(std::vector<double>{number}) {}
  explicit Numbers(std::vector<double> shared);
  explicit Numbers(std::shared_ptr<const std::vector<double>> shared);
  static Numbers filled(std::size_t size, double number);

  /// Calls fill(member, out) on zeros, for each of `members`; if that is 0, once for all.
  template <typename Fill>
  static Numbers make(std::size_t size, std::size_t members, const Fill& fill) {
    const std::size_t count = size == 0 ? 0 : std::max<std::size_t>(members, 1);
    check_constant_size(static_cast<double>(size) * static_cast<double>(count));
    std::vector<double> values(size * count);
    for (std::size_t m = 0; m < count; ++m) {
      fill(m, values.data() + m * size);
    }
    Numbers made(std::move(values));
    made.size_ = size;
    made.members_ = size == 0 ? 0 : members;
    return made;
  }

  /// One number for each member.
  template <typename Get>
  static Numbers each(std::size_t members, const Get& get) {
    return make(1, members, [&](std::size_t m, double* out) { *out = get(m); });
  }

  std::size_t size() const { return size_; }
  /// 0 where shared.
  std::size_t members() const { return members_; }
  bool varies() const { return members_ != 0; }
  const double* of(std::size_t member) const { return data_ + (varies() ? member * size_ : 0); }
  std::span<const double> all() const { return {data_, varies() ? members_ * size_ : size_}; }

  /// Whether they are shared, and each is `number`.
  bool are_all(double number) const;

  struct Found {
    std::size_t member = 0;
    double number = 0;
  };
  template <typename Test>
  std::optional<Found> find(const Test& test) const {
    const auto found = std::ranges::find_if(all(), test);
    if (found == all().end()) {
      return std::nullopt;
    }
    return Found{static_cast<std::size_t>(found - all().begin()) / size_, *found};
  }

  /// These entries, for every member.
  Numbers take(std::span<const Index> entries) const;
  /// Every entry, for these members.
  Numbers select(std::span<const Index> members) const;
  /// The same numbers, shared. Throws Split, by value, where members differ.
  Numbers uniform() const;
  /// The same, but throws Split for each member on its own.
  Numbers alone() const;
  /// Shared where all members happen to be equal.
  Constants constants() const;

 private:
  bool members_agree() const;
  Numbers first_member() const;

  std::shared_ptr<const std::vector<double>> storage_;
  const double* data_ = nullptr;
  std::size_t size_ = 0;
  std::size_t members_ = 0;
};

/// The members() of what is made from these.
template <typename... Parts>
std::size_t joint_members(const Parts&... parts) {
  return std::max({parts.members()...});
}

Numbers concatenate(const std::vector<Numbers>& parts);

/// Throws Split for each member on its own, unless there is just one.
void separate(std::size_t members);

/// Places along one side of a vector or matrix, counting from 0.
struct Positions {
  std::size_t size = 0;
  Numbers values{0.0};  ///< each place; or, in a run, the first
  bool is_run = true;

  static Positions run(std::size_t first, std::size_t size) {
    return {size, Numbers(static_cast<double>(first)), true};
  }
  static Positions list(Numbers places) { return {places.size(), std::move(places), false}; }

  std::size_t members() const { return values.members(); }
  std::size_t at(std::size_t member, std::size_t k) const {
    return is_run ? static_cast<std::size_t>(*values.of(member)) + k
                  : static_cast<std::size_t>(values.of(member)[k]);
  }
  bool is_all_of(std::size_t extent) const { return is_run && size == extent; }
  /// Those of these places that stand at `inner`.
  Positions take(const Positions& inner) const;
  /// Throws Split where members differ.
  std::vector<Index> uniform() const;
};

}  // namespace netprox::elaborate
