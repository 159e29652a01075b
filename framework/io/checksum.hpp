#pragma once

#define XXH_STATIC_LINKING_ONLY
#include <xxhash.h>

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string_view>

namespace netprox {

/// XXH64 with seed 0. Saved states hold it, so it can never change.
class Checksum {
 public:
  Checksum();

  void add(std::string_view bytes);
  /// Adds the length too, so that ("ab", "c") and ("a", "bc") differ.
  void add_field(std::string_view text);
  std::uint64_t value() const;

 private:
  XXH64_state_t state_{};
};

/// None for what cannot be read, or cannot be read twice, as a pipe.
std::optional<std::uint64_t> checksum_of_file(const std::filesystem::path& file);

}  // namespace netprox
