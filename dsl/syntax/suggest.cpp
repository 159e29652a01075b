#include "dsl/syntax/suggest.hpp"

#include <algorithm>
#include <numeric>

#include "dsl/syntax/source_file.hpp"

namespace netprox::syntax {
namespace {

constexpr std::size_t longest_word = 100;
constexpr std::size_t most_listed = 12;

std::string lower_case(std::string_view word) {
  std::string lower(word);
  for (char& c : lower) {
    c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  }
  return lower;
}

/// The fewest insertions, deletions, changes and swaps of neighbours that turn a into b.
std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> before(b.size() + 1);
  std::vector<std::size_t> last(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    before.swap(last);
    last.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] != b[j - 1])});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], before[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::string did_you_mean(std::string_view word, const std::vector<std::string>& candidates) {
  if (word.size() > longest_word) {
    return {};
  }
  const std::string lower = lower_case(word);
  const std::string* nearest = nullptr;
  std::size_t least = longest_word;
  for (const std::string& candidate : candidates) {
    if (candidate == word || candidate.size() > longest_word) {
      continue;
    }
    const std::size_t distance = edit_distance(lower, lower_case(candidate));
    const std::size_t allowed = (std::max(word.size(), candidate.size()) + 1) / 3;
    if (distance <= allowed && distance < least) {
      least = distance;
      nearest = &candidate;
    }
  }
  return nearest == nullptr ? "" : "did you mean '" + *nearest + "'?";
}

std::string suggest(std::string_view word, const std::vector<std::string>& candidates,
                    std::string_view lead) {
  std::string hint = did_you_mean(word, candidates);
  if (!hint.empty() || candidates.empty()) {
    return hint;
  }
  hint = lead;
  for (std::size_t k = 0; k < std::min(candidates.size(), most_listed); ++k) {
    hint += (k == 0 ? " " : ", ") + shortened(candidates[k]);
  }
  return candidates.size() > most_listed ? hint + ", ..." : hint;
}

}  // namespace netprox::syntax
