#pragma once

#include <charconv>
#include <concepts>
#include <cstddef>
#include <cstring>
#include <netprox/error.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace netprox {

/// The reader of a pipe has gone, as `head` does once it has enough.
class ClosedPipe : public Error {
 public:
  using Error::Error;
};

/// Buffered output to a file descriptor. A failed write throws Error, with `name` and the cause.
/// Nothing is flushed on destruction.
class Writer {
 public:
  Writer(int descriptor, std::string name);
  /// Appends to `text` instead.
  explicit Writer(std::string& text);

  Writer& operator<<(std::string_view text) {
    if (text.size() > room()) {
      write_long(text);
    } else if (!text.empty()) {
      std::memcpy(buffer_.data() + used_, text.data(), text.size());
      used_ += text.size();
    }
    return *this;
  }

  Writer& operator<<(char character) {
    make_room(1);
    buffer_[used_++] = character;
    return *this;
  }

  /// The fewest digits that read back exactly.
  Writer& operator<<(double number);

  Writer& operator<<(std::integral auto number) {
    make_room(longest_number);
    char* const start = buffer_.data() + used_;
    used_ += std::to_chars(start, start + longest_number, number).ptr - start;
    return *this;
  }

  void flush();

 private:
  static constexpr std::size_t longest_number = 32;

  std::size_t room() const { return buffer_.size() - used_; }
  void make_room(std::size_t size) {
    if (room() < size) {
      flush();
    }
  }
  void write_long(std::string_view text);
  void send(std::string_view bytes) const;

  int descriptor_;
  std::string name_;
  std::string* text_ = nullptr;
  std::vector<char> buffer_;
  std::size_t used_ = 0;
};

/// Throws Error: "cannot ACTION NAME: " and what errno says.
[[noreturn]] void throw_errno(std::string_view action, const std::string& name);

}  // namespace netprox
