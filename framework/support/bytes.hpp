#pragma once

#include <cstdint>
#include <netprox/error.hpp>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace netprox {

/// Packs plain values, strings and vectors of them for another rank of the same program.
class ByteWriter {
 public:
  template <typename T>
    requires std::is_trivially_copyable_v<T>
  ByteWriter& operator<<(const T& value) {
    bytes_.append(reinterpret_cast<const char*>(&value), sizeof value);
    return *this;
  }

  ByteWriter& operator<<(const std::string& text) {
    *this << std::uint64_t{text.size()};
    bytes_ += text;
    return *this;
  }

  template <typename T>
  ByteWriter& operator<<(const std::vector<T>& values) {
    *this << std::uint64_t{values.size()};
    for (const T& value : values) {
      *this << value;
    }
    return *this;
  }

  const std::string& bytes() const { return bytes_; }

 private:
  std::string bytes_;
};

/// Unpacks what a ByteWriter packed, in the same order.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  template <typename T>
    requires std::is_trivially_copyable_v<T>
  ByteReader& operator>>(T& value) {
    take(sizeof value).copy(reinterpret_cast<char*>(&value), sizeof value);
    return *this;
  }

  ByteReader& operator>>(std::string& text) {
    text = take(read<std::uint64_t>());
    return *this;
  }

  template <typename T>
  ByteReader& operator>>(std::vector<T>& values) {
    values.resize(read<std::uint64_t>());
    for (T& value : values) {
      *this >> value;
    }
    return *this;
  }

  template <typename T>
  T read() {
    T value{};
    *this >> value;
    return value;
  }

  bool at_end() const { return rest_.empty(); }

 private:
  std::string_view take(std::size_t size) {
    if (size > rest_.size()) {
      throw Error("a message between ranks is cut short; do they all run the same netprox?");
    }
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return taken;
  }

  std::string_view rest_;
};

}  // namespace netprox
