#pragma once

#include <cstdint>
#include <mutex>
#include <string>
#include <tuple>

#include "framework/compile/program.hpp"
#include "framework/support/bytes.hpp"

namespace netprox {

/// Keeps the first failure of a plugin or a block: the earliest, and then the one at the lowest
/// place, so that the choice does not depend on threads or ranks.
class FailureLog {
 public:
  /// `time` counts half-steps. Threads may call this at once.
  void note(std::int64_t time, const Program& program, const Places& places,
            const BlockFailure& failure) {
    Entry entry{time, (*places.members)[failure.member],
                "at " + program.place_name(places, failure.member) + ": " + failure.what(),
                failure.is_overflow};
    const std::scoped_lock lock(mutex_);
    keep_first(std::move(entry));
  }

  bool is_empty() const { return std::get<std::string>(first_).empty(); }
  void clear() { first_ = {}; }

  /// Empty where no rank has failed. Every rank must call it.
  std::string first_of_all(Transport& transport) {
    ByteWriter own;
    std::apply([&](const auto&... parts) { (own << ... << parts); }, first_);
    for (const std::string& bytes : transport.all_gather(own.bytes())) {
      Entry entry;
      ByteReader reader(bytes);
      std::apply([&](auto&... parts) { (reader >> ... >> parts); }, entry);
      keep_first(std::move(entry));
    }
    return std::get<std::string>(first_);
  }

  /// Whether no prox failed but by being given an iterate that had overflowed. Every rank must call
  /// it.
  bool blames_no_prox(Transport& transport) {
    return first_of_all(transport).empty() || std::get<bool>(first_);
  }

 private:
  using Entry = std::tuple<std::int64_t, Index, std::string, bool>;

  void keep_first(Entry entry) {
    if (!std::get<std::string>(entry).empty() && (is_empty() || entry < first_)) {
      first_ = std::move(entry);
    }
  }

  std::mutex mutex_;
  Entry first_;
};

}  // namespace netprox
