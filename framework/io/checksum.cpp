// xxHash is compiled into this file, so the program needs no library of it.
#define XXH_IMPLEMENTATION
#include "framework/io/checksum.hpp"

#include <fstream>
#include <string>

namespace netprox {

Checksum::Checksum() { XXH64_reset(&state_, 0); }

void Checksum::add(std::string_view bytes) { XXH64_update(&state_, bytes.data(), bytes.size()); }

std::uint64_t Checksum::value() const { return XXH64_digest(&state_); }

void Checksum::add_field(std::string_view text) {
  add(std::to_string(text.size()) + ':');
  add(text);
}

std::optional<std::uint64_t> checksum_of_file(const std::filesystem::path& file) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(file, ignored)) {
    return std::nullopt;
  }
  std::ifstream in(file, std::ios::binary);
  Checksum checksum;
  std::string buffer(std::size_t{1} << 16, '\0');
  while (in) {
    in.read(buffer.data(), std::ssize(buffer));
    checksum.add({buffer.data(), static_cast<std::size_t>(in.gcount())});
  }
  return in.eof() ? std::optional(checksum.value()) : std::nullopt;
}

}  // namespace netprox
