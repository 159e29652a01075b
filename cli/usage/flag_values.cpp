#include "cli/usage/flag_values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <netprox/error.hpp>

#include "dsl/syntax/suggest.hpp"
#include "framework/io/text.hpp"

namespace netprox::cli {
namespace {

[[noreturn]] void refuse(std::string_view expected, const std::string& text) {
  throw Error(fmt::format("expected {}, not \"{}\"", expected, printable(text)));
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

Scaling scaling_value(const std::string& text) {
  const std::optional<Scaling> scaling = scaling_named(text);
  if (!scaling) {
    throw Error(fmt::format("expected full, diagonal or none, not \"{}\"{}", printable(text),
                            did_you_mean(text, {"full", "diagonal", "none"})));
  }
  return *scaling;
}

Merge merge_value(const std::string& text) {
  const std::optional<Merge> merge = merge_named(text);
  if (!merge) {
    throw Error(fmt::format("expected auto, never or always, not \"{}\"{}", printable(text),
                            did_you_mean(text, {"auto", "never", "always"})));
  }
  return *merge;
}

std::filesystem::path path_value(const std::string& text) {
  // A forgotten value would otherwise swallow the next flag.
  if (text.empty() || text.starts_with("--")) {
    refuse("a path", text);
  }
  return text;
}

std::filesystem::path problem_file_value(const std::string& text) {
  if (text.empty()) {
    refuse("the name of a problem file", text);
  }
  std::error_code ignored;
  const std::filesystem::file_status status = std::filesystem::status(text, ignored);
  if ((!exists(status) || is_directory(status)) &&
      std::filesystem::is_regular_file(text + ".prox", ignored)) {
    throw Error(fmt::format("{0} is not a file; did you mean '{0}.prox'?", text));
  }
  return text;
}

void add_param(std::map<std::string, std::string>& params, const std::string& text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos || equals == 0) {
    refuse("NAME=VALUE", text);
  }
  const std::string_view whole = text;
  params[std::string(without_blanks(whole.substr(0, equals)))] =
      without_blanks(whole.substr(equals + 1));
}

std::string did_you_mean(std::string_view word, const std::vector<std::string>& known) {
  const auto bare = [](std::string_view name) {
    return name.substr(std::min(name.find_first_not_of('-'), name.size()));
  };
  // Flags are often given at the wrong length: --tolerance, --rounds, -json.
  const auto part = std::ranges::find_if(known, [&](const std::string& name) {
    return bare(word).size() >= 3 && (bare(word).starts_with(bare(name)) ||
                                      bare(name).find(bare(word)) != std::string_view::npos);
  });
  const std::string hint = part != known.end() ? fmt::format("did you mean '{}'?", *part)
                                               : syntax::did_you_mean(word, known);
  return hint.empty() ? "" : "; " + hint;
}

}  // namespace netprox::cli
