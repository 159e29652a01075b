#pragma once

#include <zlib.h>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace netprox::testing {

struct ZipPart {
  std::string name;
  std::string bytes;
  std::optional<std::uint32_t> stated_size = {};  ///< in place of the true one
};

/// A zip archive that stores its parts as they are.
inline std::string zipped(const std::vector<ZipPart>& parts) {
  const auto little = [](std::size_t value, int size) {
    std::string bytes;
    for (; size > 0; --size, value >>= 8U) {
      bytes += static_cast<char>(value);
    }
    return bytes;
  };
  std::string body;
  std::string directory;
  for (const auto& [name, bytes, stated_size] : parts) {
    const uLong checksum = crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
    const std::string facts = little(20, 10) + little(checksum, 4) + little(bytes.size(), 4) +
                              little(stated_size.value_or(bytes.size()), 4) +
                              little(name.size(), 4);
    directory.append("PK\x01\x02").append(little(20, 2)).append(facts).append(10, 0);
    directory.append(little(body.size(), 4)).append(name);
    body.append("PK\x03\x04").append(facts).append(name).append(bytes);
  }
  return body + directory + "PK\x05\x06" + little(0, 4) + little(parts.size(), 2) +
         little(parts.size(), 2) + little(directory.size(), 4) + little(body.size(), 6);
}

}  // namespace netprox::testing
