#pragma once

#include <string>
#include <string_view>

// Rewriting names what it makes by words that say what it is, behind a mark that no user's name
// starts with. Results leave out whatever has such a name.

namespace netprox {

inline constexpr char made_up_mark = '\x1f';

inline std::string made_up(std::string_view words) { return made_up_mark + std::string(words); }
inline bool is_made_up(std::string_view name) { return name.starts_with(made_up_mark); }
/// Any name, as it is shown.
inline std::string spoken(std::string_view name) {
  return std::string(name.substr(is_made_up(name) ? 1 : 0));
}

}  // namespace netprox
