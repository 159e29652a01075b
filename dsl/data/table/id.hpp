#pragma once

#include <compare>
#include <string>
#include <string_view>

namespace netprox {

/// An Id that does not own its spelling, which is empty where spell_number gives it.
struct IdView {
  double number = 0;
  std::string_view spelling;
};

/// A node's id or a row's key: a name, or a number with the spelling that it came in.
class Id {
 public:
  /// Spelt in the shortest way that reads back exactly.
  explicit Id(double number);
  /// A number where the text spells a finite one ("007"), else a name.
  explicit Id(std::string_view spelling);
  /// `number` is NaN for a name.
  Id(double number, std::string spelling);
  explicit Id(IdView view);

  bool is_number() const;
  double number() const { return number_; }
  const std::string& spelling() const { return spelling_; }

  /// Equal for two ids just when they are one: 7, 7.0 and 007 share a key, while whole numbers too
  /// long for a double keep every digit.
  std::string key() const;

  /// With a number by value (unordered for a name); with text by spelling.
  std::partial_ordering compare(double number) const { return number_ <=> number; }
  std::partial_ordering compare(std::string_view text) const { return spelling_ <=> text; }

 private:
  double number_;
  std::string spelling_;
};

/// The shortest spelling that reads back exactly; whole numbers below 1e16 have no exponent.
std::string spell_number(double number);

}  // namespace netprox
