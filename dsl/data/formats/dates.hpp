#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace netprox {

/// Text that looks like a date, perhaps with a time.
struct SpeltDate {
  /// Equal for spellings that surely mean one moment: 2024-03-02, 2024/3/2 00:00 and 2 mar 2024.
  std::string key;
  /// The keys of what it may mean, where that is open: 02/03/2024 has two, as has a time with a
  /// zone.
  std::vector<std::string> readings;
};

/// `text` is in small letters.
std::optional<SpeltDate> read_date(std::string_view text);

}  // namespace netprox
