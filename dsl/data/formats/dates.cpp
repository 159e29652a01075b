#include "dsl/data/formats/dates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "dsl/data/formats/lines.hpp"
#include "dsl/data/text/number_text.hpp"

namespace netprox {
namespace {

/// From 1 for an English month, or its first three letters or more; else 0.
std::size_t month_named(std::string_view word) {
  constexpr std::array<std::string_view, 12> months{
      "january", "february", "march",     "april",   "may",      "june",
      "july",    "august",   "september", "october", "november", "december"};
  for (std::size_t k = 0; k < months.size() && word.size() >= 3; ++k) {
    if (months.at(k).starts_with(word)) {
      return k + 1;
    }
  }
  return 0;
}

/// Takes a time such as " 14:30" or "t14:30:00z" off the end, and returns it in one spelling, which
/// is empty for midnight.
std::string take_time(std::string_view& text) {
  const std::size_t start = text.find_last_of(" t", text.find(':'));
  if (text.find(':') == std::string_view::npos || start == std::string_view::npos) {
    return {};
  }
  std::string time;
  for (const std::string_view part : words_of(text.substr(start + 1), ":.z+")) {
    time += fmt::format(":{:0>2}", part);
  }
  text = text.substr(0, start);
  while (time.ends_with(":00") || time.ends_with(":000")) {
    time.resize(time.rfind(':'));
  }
  return time;
}

}  // namespace

std::optional<SpeltDate> read_date(std::string_view text) {
  constexpr std::size_t shortest = 6;  // 2/3/24
  if (text.size() < shortest || !(is_digit(text[0]) || month_named(text.substr(0, 3)) != 0)) {
    return std::nullopt;
  }
  const std::string time = take_time(text);
  const auto key = [&](std::size_t year, std::size_t month, std::size_t day) {
    return fmt::format("date {}-{}-{}{}", year, month, day, time);
  };
  if (const auto digits = parse_count(text); digits && text.size() == 8) {
    return SpeltDate{std::string(text) + time,
                     {key(*digits / 10'000, *digits / 100 % 100, *digits % 100)}};
  }
  const std::vector<std::string_view> words = words_of(text, "-/., ");
  if (words.size() != 3) {
    return std::nullopt;
  }
  const auto number = [&](std::size_t k) {
    return parse_count(words[k]).value_or(month_named(words[k]));
  };
  const auto is_day = [](std::size_t day) { return day >= 1 && day <= 31; };
  const std::size_t a = number(0);
  const std::size_t b = number(1);
  const std::size_t c = number(2);
  if (words[0].size() == 4 && is_digit(words[0][0])) {
    return b >= 1 && b <= 12 && is_day(c) ? std::optional(SpeltDate{key(a, b, c), {}})
                                          : std::nullopt;
  }
  if (!is_day(a) || !is_day(b) || !parse_count(words[2]) ||
      (words[2].size() != 2 && words[2].size() != 4)) {
    return std::nullopt;
  }
  // Two digits stand for 1969 to 2068, as in POSIX.
  const std::size_t year = words[2].size() == 4 ? c : c + (c < 69 ? 2000 : 1900);
  if (!is_digit(words[0][0]) || !is_digit(words[1][0])) {
    return SpeltDate{is_digit(words[0][0]) ? key(year, b, a) : key(year, a, b), {}};
  }
  return SpeltDate{fmt::format("date {}/{}/{}{}", a, b, year, time),
                   {key(year, b, a), key(year, a, b)}};
}

}  // namespace netprox
