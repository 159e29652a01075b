#include "dsl/data/formats/alike_ids.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "dsl/data/formats/dates.hpp"
#include "dsl/data/text/text.hpp"

namespace netprox {
namespace {

/// The bytes of the space that the text starts with, and whether it has a width; 0 for no space.
std::pair<std::size_t, bool> leading_space(std::string_view text) {
  const std::string_view three = text.substr(0, 3);
  if (text[0] == ' ' || text[0] == '\t' || text[0] == '\n') {
    return {1, true};
  }
  if (text.starts_with("\u00A0")) {
    return {2, true};
  }
  if ((three >= "\u2000" && three <= "\u200A") || three == "\u202F" || three == "\u3000") {
    return {3, true};
  }
  return {three == "\u200B" || three == "\u2060" || three == "\uFEFF" ? 3 : 0, false};
}

std::string spelling_key(std::string_view text) {
  std::string loose = loose_spelling(text);
  const std::optional<SpeltDate> date = read_date(loose);
  return date ? date->key : loose;
}

/// The names among some ids, by their spelling_key.
class LooseNames {
 public:
  explicit LooseNames(const IdNumbers& ids) : ids_(ids) {}

  Index find(const std::string& key) const {
    return slots_.find(hash(key), [&](Index id) { return spelling_key(ids_.spelling(id)) == key; });
  }
  void add(const std::string& key, Index id) { slots_.add(hash(key), id); }

 private:
  static HashSlots::Hash hash(const std::string& key) {
    return static_cast<HashSlots::Hash>(std::hash<std::string>()(key));
  }

  const IdNumbers& ids_;
  HashSlots slots_;
};

std::vector<std::pair<Index, Index>> alike_pairs(const IdNumbers& ids) {
  std::vector<std::pair<Index, Index>> pairs;
  if (ids.are_all_numbers()) {
    return pairs;
  }
  LooseNames names(ids);
  std::vector<Index> open_dates;
  for (Index id = 0; id < ids.size(); ++id) {
    const std::string loose = loose_spelling(ids.spelling(id));
    const std::optional<SpeltDate> date = read_date(loose);
    if (date && !date->readings.empty()) {
      open_dates.push_back(id);
    }
    const std::string& key = date ? date->key : loose;
    if (const Index other = names.find(key); other != HashSlots::none) {
      pairs.emplace_back(other, id);
    } else {
      names.add(key, id);
    }
  }
  for (const Index id : open_dates) {
    const auto date = read_date(loose_spelling(ids.spelling(id)));
    for (const std::string& reading : date.value_or(SpeltDate()).readings) {
      if (const Index other = names.find(reading); other != HashSlots::none) {
        pairs.emplace_back(other, id);
        break;
      }
    }
  }
  return pairs;
}

const char* difference(const std::string& a, const std::string& b) {
  return fold_case(a) == fold_case(b) ? "in letter case"
         : loose_spelling(a) == loose_spelling(b)
             ? "in their spaces, such as a no-break space (U+00A0) for a blank"
             : "in how the date is spelt";
}

}  // namespace

std::string loose_spelling(std::string_view text) {
  std::string loose;
  bool is_ascii = true;
  bool follows_space = false;
  while (!text.empty()) {
    const char c = text[0];
    const auto [size, has_width] =
        c > ' ' && c < '\x7F' ? std::pair(0UL, false) : leading_space(text);
    text.remove_prefix(std::max<std::size_t>(size, 1));
    follows_space = follows_space || has_width;
    if (size == 0) {
      if (std::exchange(follows_space, false) && !loose.empty()) {
        loose += ' ';
      }
      loose += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
      is_ascii = is_ascii && static_cast<unsigned char>(c) < 0x80;
    }
  }
  return is_ascii ? loose : fold_case(loose);
}

std::vector<std::string> warnings_of_ids(const IdNumbers& ids, std::string_view what) {
  std::vector<std::string> warnings;
  if (const auto pairs = alike_pairs(ids); !pairs.empty()) {
    const std::string a = ids.spelling(pairs[0].first);
    const std::string b = ids.spelling(pairs[0].second);
    const std::size_t more = pairs.size() - 1;
    warnings.push_back(fmt::format(
        "the {} {} and {} count as two, but differ only {}{}; spell them alike if they are one",
        what, excerpt(a), excerpt(b), difference(a, b),
        more == 0 ? "" : fmt::format(" ({} more such pair{})", more, more == 1 ? "" : "s")));
  }
  if (const auto& merged = ids.merged_spellings()) {
    warnings.push_back(fmt::format(
        "the {} {} and {} are one number, and so count as one; spell them alike, or put a letter "
        "before them if they are two",
        what, excerpt(merged->first), excerpt(merged->second)));
  }
  return warnings;
}

}  // namespace netprox
