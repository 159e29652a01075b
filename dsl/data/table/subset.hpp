#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace netprox {

/// Some of the numbers 0, 1, 2, ..., at two bits for each up to the largest. It tells a member's
/// place among the members in constant time, and so indexes an array that has gaps left out.
class Subset {
 public:
  /// Members must be added in ascending order.
  void add(std::size_t member) {
    while (words_.size() <= member / word_bits) {
      words_.push_back({0, size_});
    }
    words_.back().bits |= std::uint64_t{1} << (member % word_bits);
    ++size_;
  }

  std::size_t size() const { return size_; }

  /// How many members are less than this one; nothing for a number that is no member.
  std::optional<std::size_t> place_of(std::size_t member) const {
    if (member / word_bits >= words_.size()) {
      return std::nullopt;
    }
    const Word& word = words_[member / word_bits];
    const std::uint64_t bit = std::uint64_t{1} << (member % word_bits);
    if ((word.bits & bit) == 0) {
      return std::nullopt;
    }
    return word.members_before + static_cast<std::size_t>(std::popcount(word.bits & (bit - 1)));
  }

 private:
  static constexpr std::size_t word_bits = 64;

  struct Word {
    std::uint64_t bits = 0;
    std::size_t members_before = 0;
  };

  std::vector<Word> words_;
  std::size_t size_ = 0;
};

}  // namespace netprox
