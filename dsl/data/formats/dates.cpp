#include "dsl/data/formats/dates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdint>
#include <span>

#include "dsl/data/formats/lines.hpp"
#include "dsl/data/text/number_text.hpp"

namespace netprox {
namespace {

constexpr std::array<std::string_view, 12> month_names{
    "january", "february", "march",     "april",   "may",      "june",
    "july",    "august",   "september", "october", "november", "december"};
constexpr std::array<std::string_view, 7> day_names{"monday", "tuesday",  "wednesday", "thursday",
                                                    "friday", "saturday", "sunday"};

/// From 1 for one of the names, or its first three letters or more; else 0.
std::size_t place_among(std::span<const std::string_view> names, std::string_view word) {
  for (std::size_t k = 0; k < names.size() && word.size() >= 3; ++k) {
    if (names[k].starts_with(word)) {
      return k + 1;
    }
  }
  return 0;
}

struct TimeOfDay {
  std::int64_t seconds = 0;
  std::string_view fraction;  ///< of a second, without zeros at the end
  bool has_zone = false;
  std::int64_t ahead_of_utc = 0;
};

/// The seconds in "14", "14:30", "1430" or "14:30:05".
std::optional<std::int64_t> seconds_in(std::string_view clock) {
  const std::vector<std::string_view> parts = clock.size() == 4 && parse_count(clock)
                                                  ? std::vector{clock.substr(0, 2), clock.substr(2)}
                                                  : words_of(clock, ":");
  std::int64_t seconds = 0;
  for (std::size_t k = 0; k < 3; ++k) {
    const auto count = k < parts.size() ? parse_count(parts[k]) : 0;
    if (!count || *count > 60 || parts.size() > 3) {
      return std::nullopt;
    }
    seconds = 60 * seconds + static_cast<std::int64_t>(*count);
  }
  return seconds;
}

/// Takes the characters in `set` off the front of the text.
std::string_view take_all(std::string_view& text, std::string_view set) {
  const std::string_view taken = text.substr(0, text.find_first_not_of(set));
  text.remove_prefix(taken.size());
  return taken;
}

/// Reads such as "14:30", "2:30:00 pm", "14:30:00.5z" and "14:30 +01:00".
std::optional<TimeOfDay> read_time(std::string_view text) {
  constexpr std::int64_t half_day = 12L * 3600;
  const auto seconds = seconds_in(take_all(text, "0123456789:"));
  take_all(text, ".");
  const std::string_view fraction = take_all(text, "0123456789");
  const std::size_t sign = std::min(text.find_first_of("+-"), text.size());
  const auto offset = seconds_in(text.substr(std::min(sign + 1, text.size())));
  if (!seconds || !offset) {
    return std::nullopt;
  }
  TimeOfDay time{*seconds, fraction.substr(0, fraction.find_last_not_of('0') + 1)};
  if (sign < text.size()) {
    time.has_zone = true;
    time.ahead_of_utc = text[sign] == '-' ? -*offset : *offset;
  }
  for (const std::string_view word : words_of(text.substr(0, sign), " ")) {
    if (word == "am" || word == "pm") {
      time.seconds = time.seconds % half_day + (word == "pm" ? half_day : 0);
    } else if (word == "z" || word == "utc" || word == "gmt") {
      time.has_zone = true;
    } else {
      return std::nullopt;
    }
  }
  return time;
}

/// The runs of digits and of letters, without a weekday in front. Nothing for other characters.
std::vector<std::string_view> date_words(std::string_view text) {
  std::vector<std::string_view> words;
  for (take_all(text, "-/., "); !text.empty(); take_all(text, "-/., ")) {
    const std::string_view word =
        take_all(text, is_digit(text[0]) ? "0123456789" : "abcdefghijklmnopqrstuvwxyz");
    if (word.empty()) {
      return {};
    }
    if (!words.empty() || place_among(day_names, word) == 0) {
      words.push_back(word);
    }
  }
  return words;
}

struct Day {
  std::size_t year;
  std::size_t month;
  std::size_t day;
};

/// The days that the words may mean; with no day, the first of the month.
std::vector<Day> days_meant(const std::vector<std::string_view>& words) {
  const auto number = [&](std::size_t k) {
    return parse_count(words[k]).value_or(place_among(month_names, words[k]));
  };
  const auto is_name = [&](std::size_t k) { return !is_digit(words[k][0]); };
  // Two digits stand for 1969 to 2068, as in POSIX.
  const auto year = [&](std::size_t k) -> std::size_t {
    const std::size_t digits = is_name(k) ? 0 : words[k].size();
    return digits == 4 ? number(k) : digits == 2 ? number(k) + (number(k) < 69 ? 2000 : 1900) : 0;
  };
  const auto is_long_year = [&](std::size_t k) { return year(k) == number(k); };
  if (words.size() == 1 && words[0].size() == 8 && !is_name(0)) {
    return {{number(0) / 10'000, number(0) / 100 % 100, number(0) % 100}};
  }
  if (words.size() == 2 && (is_long_year(0) || is_long_year(1) || is_name(0))) {
    return {is_long_year(0) ? Day{year(0), number(1), 1} : Day{year(1), number(0), 1}};
  }
  if (words.size() != 3) {
    return {};
  }
  if (is_long_year(0)) {
    return {{year(0), number(1), number(2)}};
  }
  const Day day_first{year(2), number(1), number(0)};
  const Day month_first{year(2), number(0), number(1)};
  return is_name(0) || is_name(1) || number(0) == number(1)
             ? std::vector{is_name(0) ? month_first : day_first}
             : std::vector{day_first, month_first};
}

/// In seconds from 1970, for those of them that the calendar has.
std::vector<std::int64_t> midnights_meant(const std::vector<std::string_view>& words) {
  namespace chrono = std::chrono;
  // A code such as 1001-2 is no month.
  const auto [first_year, last_year] =
      words.size() == 2 ? std::pair(1900U, 2100U) : std::pair(1000U, 9999U);
  std::vector<std::int64_t> midnights;
  for (const auto& [year, month, day] : days_meant(words)) {
    const chrono::year_month_day date{chrono::year(static_cast<int>(year)), chrono::month(month),
                                      chrono::day(day)};
    if (year >= first_year && year <= last_year && month <= 12 && day <= 31 && date.ok()) {
      midnights.push_back(chrono::sys_seconds(chrono::sys_days(date)).time_since_epoch().count());
    }
  }
  return midnights;
}

}  // namespace

std::optional<SpeltDate> read_date(std::string_view text) {
  constexpr std::size_t shortest = 6;  // 2/3/24
  if (text.size() < shortest ||
      !(is_digit(text[0]) || place_among(month_names, text.substr(0, 3)) != 0 ||
        place_among(day_names, text.substr(0, 3)) != 0)) {
    return std::nullopt;
  }
  const std::size_t colon = text.find(':');
  const std::size_t gap = colon == std::string_view::npos ? colon : text.find_last_of(" t", colon);
  const auto time = gap == std::string_view::npos ? TimeOfDay() : read_time(text.substr(gap + 1));
  if (!time || (text.find('.') != std::string_view::npos && parse_plain_number(text))) {
    return std::nullopt;
  }
  SpeltDate date;
  const std::vector<std::int64_t> midnights = midnights_meant(date_words(text.substr(0, gap)));
  for (const std::int64_t midnight : midnights) {
    const auto key = [&](std::int64_t ahead) {
      return fmt::format("date {}.{}", midnight + time->seconds - ahead, time->fraction);
    };
    date.key += key(time->ahead_of_utc) + (time->has_zone ? " utc" : "");
    // A site that writes no zone may mean UTC, or the time on the clock.
    if (midnights.size() > 1 || time->has_zone) {
      date.readings.insert(date.readings.end(), {key(0), key(time->ahead_of_utc)});
    }
  }
  return midnights.empty() ? std::nullopt : std::optional(date);
}

}  // namespace netprox
