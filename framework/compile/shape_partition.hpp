#pragma once

#include <cstdint>
#include <netprox/problem.hpp>
#include <string_view>
#include <vector>

namespace netprox {

/// A hash that is the same on every machine and in every release; saved states depend on it.
inline std::uint64_t mix(std::uint64_t hash, std::uint64_t value) {
  hash = (hash + value + 0x9e3779b97f4a7c15ULL) * 0xbf58476d1ce4e5b9ULL;
  hash = (hash ^ (hash >> 29)) * 0x94d049bb133111ebULL;
  return hash ^ (hash >> 32);
}

inline std::uint64_t mix(std::uint64_t hash, std::string_view text) {
  for (const char letter : text) {
    hash = mix(hash, static_cast<unsigned char>(letter));
  }
  return mix(hash, text.size());
}

/// Finds which members of a shape can be compiled together. Every choice that depends on numbers is
/// put to each member; those that answer differently are compiled apart. So how a place is compiled
/// depends on that place alone, and two ranks compile the edge between them alike.
class ShapePartition {
 public:
  explicit ShapePartition(std::size_t count) : count_(count) {}

  /// Returns member 0's answer. Where `shared`, no other is asked.
  template <typename Answer>
  auto ask(bool shared, const Answer& answer) {
    const auto first = answer(std::size_t{0});
    ++questions_;
    for (std::size_t m = 1; !shared && m < count_; ++m) {
      if (const auto own = answer(m); own != first) {
        keys_.resize(count_);
        keys_[m] = mix(mix(keys_[m], questions_), static_cast<std::uint64_t>(own));
      }
    }
    return first;
  }

  /// The map without its zero coefficients, on which the members must agree.
  Affine without_zeros(const Affine& map);

  bool is_unanimous() const { return keys_.empty(); }

  /// The shape, cut into the members that gave the same answers.
  std::vector<Shape> split(const Shape& shape) const;

 private:
  std::size_t count_;
  std::uint64_t questions_ = 0;
  std::vector<std::uint64_t> keys_;
};

}  // namespace netprox
