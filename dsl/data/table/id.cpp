#include "dsl/data/table/id.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "dsl/data/table/cells.hpp"
#include "dsl/data/text/number_text.hpp"

namespace netprox {

Id::Id(double number)
    : number_(std::isfinite(number) ? number : no_number), spelling_(spell_number(number)) {}

Id::Id(std::string_view spelling) : number_(no_number), spelling_(spelling) {
  if (const auto number = parse_plain_number(spelling); number && std::isfinite(*number)) {
    number_ = *number;
  }
}

Id::Id(double number, std::string spelling) : number_(number), spelling_(std::move(spelling)) {}

Id::Id(IdView view)
    : Id(view.number,
         view.spelling.empty() ? spell_number(view.number) : std::string(view.spelling)) {}

bool Id::is_number() const { return !std::isnan(number_); }

std::string Id::key() const {
  if (!is_number()) {
    return spelling_;
  }
  if (std::abs(number_) < exact_whole_limit) {
    return spell_number(number_);
  }
  std::string_view digits = spelling_;
  digits.remove_prefix(std::min(digits.find_first_not_of("+-0"), digits.size()));
  if (const std::size_t last = digits.find_last_not_of('0');
      last != std::string_view::npos && digits[last] == '.') {
    digits = digits.substr(0, last);
  }
  return std::ranges::all_of(digits, is_digit) ? fmt::format("{}{}", number_ < 0 ? "-" : "", digits)
                                               : fmt::format("{:.0f}", number_);
}

std::string spell_number(double number) {
  const bool is_whole = std::abs(number) < exact_whole_limit && number == std::trunc(number);
  return is_whole ? std::to_string(static_cast<std::int64_t>(number)) : fmt::format("{}", number);
}

}  // namespace netprox
