#pragma once

#include <cstdint>
#include <netprox/error.hpp>
#include <netprox/transport.hpp>
#include <optional>
#include <string>
#include <utility>

namespace netprox {

/// Makes a fault on one rank the same Error on all, so that none is left waiting for another.
class FirstFault {
 public:
  /// Keeps the fault of least `order`, such as a node's number; among equals, the earliest.
  void record(std::uint64_t order, std::string message);

  /// Runs `work`, recording a runtime error that it throws. Returns whether there was none.
  template <typename Work>
  bool attempt(std::uint64_t order, Work&& work) {
    try {
      std::forward<Work>(work)();
      return true;
    } catch (const std::runtime_error& error) {
      record(order, error.what());
      return false;
    }
  }

  /// Whether this rank has recorded one.
  bool any() const { return fault_.has_value(); }

  /// Every rank must call this. Throws the fault of least order (then of least rank) on all.
  void agree(Transport& transport) const;

 private:
  std::optional<std::pair<std::uint64_t, std::string>> fault_;
};

}  // namespace netprox
