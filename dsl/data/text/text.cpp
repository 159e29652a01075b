#include "dsl/data/text/text.hpp"

#include <algorithm>
#include <array>
#include <boost/locale/encoding_utf.hpp>

#include "dsl/data/text/accents.hpp"

namespace netprox {
namespace {

using boost::locale::conv::utf_to_utf;

struct Accent {
  char32_t mark;
  std::u32string_view bare;
  std::u32string_view accented;
};

constexpr std::array<Accent, 14> accents{{
    {U'\u0300', U"AEIOUaeiou", U"ÀÈÌÒÙàèìòù"},
    {U'\u0301', U"AEIOUYaeiouyCcLlNnRrSsZzΑΕΗΙΟΥΩαεηιουω",
     U"ÁÉÍÓÚÝáéíóúýĆćĹĺŃńŔŕŚśŹźΆΈΉΊΌΎΏάέήίόύώ"},
    {U'\u0302', U"AEIOUaeiouCcGgHhJjSsWwYy", U"ÂÊÎÔÛâêîôûĈĉĜĝĤĥĴĵŜŝŴŵŶŷ"},
    {U'\u0303', U"ANOanoIiUu", U"ÃÑÕãñõĨĩŨũ"},
    {U'\u0304', U"AaEeIiOoUu", U"ĀāĒēĪīŌōŪū"},
    {U'\u0306', U"AaEeGgIiOoUuИи", U"ĂăĔĕĞğĬĭŎŏŬŭЙй"},
    {U'\u0307', U"CcEeGgIZz", U"ĊċĖėĠġİŻż"},
    {U'\u0308', U"AEIOUaeiouyYЕеІі", U"ÄËÏÖÜäëïöüÿŸЁёЇї"},
    {U'\u030A', U"AaUu", U"ÅåŮů"},
    {U'\u030B', U"OoUu", U"ŐőŰű"},
    {U'\u030C', U"CcDdEeLlNnRrSsTtZz", U"ČčĎďĚěĽľŇňŘřŠšŤťŽž"},
    {U'\u0326', U"SsTt", U"ȘșȚț"},
    {U'\u0327', U"CcGgKkLlNnRrSsTt", U"ÇçĢģĶķĻļŅņŖŗŞşŢţ"},
    {U'\u0328', U"AaEeIiUu", U"ĄąĘęĮįŲų"},
}};

std::u32string letters_of(std::string_view text) {
  return utf_to_utf<char32_t>(text.data(), text.data() + text.size());
}

char32_t lower_case(char32_t c) {
  const auto within = [c](char32_t first, char32_t last) { return c >= first && c <= last; };
  if (within('A', 'Z') || (within(U'À', U'Þ') && c != U'×') || within(U'Α', U'Ω') ||
      within(U'А', U'Я')) {
    return c + 0x20;
  }
  if (within(U'Ѐ', U'Џ')) {
    return c + 0x50;
  }
  // In Latin Extended-A each capital stands just before its small letter.
  if (within(U'Ā', U'ķ') || within(U'Ŋ', U'ŷ')) {
    return c | 1U;
  }
  if (within(U'Ĺ', U'ň') || within(U'Ź', U'ž')) {
    return c + (c & 1U);
  }
  return c == U'ς' ? U'σ' : c;
}

}  // namespace

std::string fold_case(std::string_view text) {
  std::u32string letters = letters_of(text);
  std::ranges::transform(letters, letters.begin(), lower_case);
  return utf_to_utf<char>(letters);
}

std::string join_accents(std::string text) {
  if (text.find('\xCC') == std::string::npos) {  // the first byte of each of these marks
    return text;
  }
  std::u32string joined;
  for (const char32_t letter : letters_of(text)) {
    const auto accent = std::ranges::find(accents, letter, &Accent::mark);
    const std::size_t at = accent == accents.end() || joined.empty()
                               ? std::u32string_view::npos
                               : accent->bare.find(joined.back());
    if (at == std::u32string_view::npos) {
      joined += letter;
    } else {
      joined.back() = accent->accented[at];
    }
  }
  return utf_to_utf<char>(joined);
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t most_letters = 60;
  std::u32string letters = letters_of(text.substr(0, 4 * (most_letters + 1)));
  if (letters.size() > most_letters) {
    letters.replace(most_letters, std::u32string::npos, U"...");
  }
  std::ranges::replace_if(
      letters, [](char32_t c) { return c < ' ' || (c >= 0x7F && c < 0xA0); }, U' ');
  return "'" + utf_to_utf<char>(letters) + "'";
}

std::string excerpts(std::span<const std::string> texts) {
  constexpr std::size_t most_listed = 12;
  std::string list;
  for (const std::string& text : texts.first(std::min(texts.size(), most_listed))) {
    list += (list.empty() ? "" : ", ") + excerpt(text);
  }
  return texts.size() > most_listed ? list + ", ..." : list;
}

std::string with_hints(std::string fault, std::span<const std::string> warnings) {
  for (const std::string& warning : warnings) {
    fault += "\n  hint: " + warning;
  }
  return fault;
}

}  // namespace netprox
