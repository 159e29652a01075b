#include "cli/usage/flag_values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <netprox/error.hpp>
#include <numeric>

#include "cli/io/text.hpp"

namespace netprox::cli {
namespace {

[[noreturn]] void refuse(std::string_view expected, const std::string& text) {
  throw Error(fmt::format("expected {}, not \"{}\"", expected, printable(text)));
}

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t k = 1; k < row.size(); ++k) {
      const std::size_t replaced = diagonal + (letter == to[k - 1] ? 0 : 1);
      diagonal = row[k];
      row[k] = std::min({replaced, row[k] + 1, row[k - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

double number_value(const std::string& text) {
  const std::optional<double> number = parse_number(text);
  if (!number) {
    refuse("a number", text);
  }
  return *number;
}

std::int64_t whole_value(const std::string& text) {
  const std::optional<std::int64_t> number = parse_whole(text);
  if (!number) {
    refuse("a whole number below 9e15", text);
  }
  return *number;
}

int count_value(const std::string& text) {
  constexpr int limit = 4096;
  const std::optional<std::int64_t> number = parse_whole(text);
  if (!number || *number < 0 || *number > limit) {
    refuse(fmt::format("a whole number from 0 to the limit of {}", limit), text);
  }
  return static_cast<int>(*number);
}

double seconds_value(const std::string& text) {
  const std::optional<double> number = parse_number(text);
  if (!number || *number <= 0) {
    refuse("a number of seconds above 0", text);
  }
  return *number;
}

Method method_value(const std::string& text) {
  if (text != "auto" && text != "plain") {
    throw Error(fmt::format("expected auto or plain, not \"{}\"{}", printable(text),
                            did_you_mean(text, {"auto", "plain"})));
  }
  return text == "plain" ? Method::plain : Method::automatic;
}

std::filesystem::path path_value(const std::string& text) {
  // A forgotten value would otherwise swallow the next flag.
  if (text.empty() || text.starts_with("--")) {
    refuse("a path", text);
  }
  return text;
}

void add_param(std::map<std::string, std::string>& params, const std::string& text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos || equals == 0) {
    refuse("NAME=VALUE", text);
  }
  params[text.substr(0, equals)] = text.substr(equals + 1);
}

std::string did_you_mean(std::string_view word, const std::vector<std::string>& known) {
  constexpr std::size_t too_far = 3;
  const auto bare = [](std::string_view name) {
    return name.substr(std::min(name.find_first_not_of('-'), name.size()));
  };
  const auto distance = [&](const std::string& name) {
    const std::string_view typed = bare(word);
    const std::string_view meant = bare(name);
    const std::size_t shorter = std::min(typed.size(), meant.size());
    const bool is_part = typed.starts_with(meant) || meant.find(typed) != std::string_view::npos;
    const std::size_t edits = edit_distance(typed, meant);
    return shorter >= 3 && is_part ? std::min(edits, too_far - 1)
                                   : (edits < shorter ? edits : too_far);
  };
  const auto nearest = std::ranges::min_element(known, {}, distance);
  return nearest == known.end() || distance(*nearest) >= too_far
             ? ""
             : fmt::format("; did you mean {}?", *nearest);
}

}  // namespace netprox::cli
