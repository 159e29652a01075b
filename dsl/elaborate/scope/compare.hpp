#pragma once

#include <cstddef>
#include <string_view>

#include "dsl/elaborate/scope/environment.hpp"

namespace netprox::elaborate {

/// From here on, different whole numbers may round to one double.
inline constexpr double least_inexact_id = 9007199254740992.0;

/// A constant or a node, seen entry by entry as ids: numbers, names, or numbers with a spelling.
class Ids {
 public:
  Ids(Value value, const Network& network, const Group& group);

  Extent extent() const {
    return is<Text>(value_) || is<Place>(value_) ? Extent{} : extent_of(value_);
  }
  std::size_t members() const;
  bool is_text() const { return is<Text>(value_) && !std::get<Text>(value_).number; }
  bool is_plain_number() const { return is<Array>(value_); }

  /// NaN for a name. This is the quick way: it makes no text.
  double number(std::size_t member, std::size_t k) const;
  /// An empty cell is a Fault.
  Id id(std::size_t member, std::size_t k) const;
  /// The same, but an empty cell is "".
  std::string spelling(std::size_t member, std::size_t k) const;
  /// Text in a table's cell is a Fault.
  void require_number(std::size_t member, std::size_t k) const;

 private:
  Value value_;
  const Network& network_;
  const Group& group_;
};

/// a `sign` b, entry by entry, as 1 or 0.
Array compare(const Ids& a, std::string_view sign, const Ids& b);

}  // namespace netprox::elaborate
