#pragma once

#include <boost/crc.hpp>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string_view>

namespace netprox::cli {

/// CRC-64/XZ. Saved states hold it, so it can never change.
class Checksum {
 public:
  void add(std::string_view bytes);
  /// Adds the length too, so that ("ab", "c") and ("a", "bc") differ.
  void add_field(std::string_view text);
  std::uint64_t value() const { return crc_.checksum(); }

 private:
  boost::crc_optimal<64, 0x42F0E1EBA9EA3693, ~std::uint64_t{0}, ~std::uint64_t{0}, true, true> crc_;
};

/// None for what cannot be read, or cannot be read twice, as a pipe.
std::optional<std::uint64_t> checksum_of_file(const std::filesystem::path& file);

}  // namespace netprox::cli
