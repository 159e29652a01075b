#pragma once

#include <cstddef>

namespace netprox {

/// Work space from a stack that each thread keeps, given back at the end of the scope. After the
/// first round the stack is large enough, so no later one allocates.
class Scratch {
 public:
  Scratch() : top_(thread_top), start_(top_) {}
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() { top_ = start_; }

  /// Room for `count` values, not initialised, starting on a cache line.
  template <typename T = double>
  T* take(std::size_t count) {
    // The odd line keeps buffers of 4 kB from falling on the same cache sets.
    const std::size_t lines = ((count * sizeof(T) + sizeof(Line) - 1) / sizeof(Line)) | 1;
    if (lines > static_cast<std::size_t>(top_.end - top_.next)) [[unlikely]] {
      turn_page(lines);
    }
    void* room = top_.next;
    top_.next += lines;
    return static_cast<T*>(room);
  }

 private:
  struct alignas(64) Line {
    std::byte bytes[64];
  };
  /// What is free of the last page in use.
  struct Top {
    Line* next;
    Line* end;
  };

  void turn_page(std::size_t lines);

  static inline thread_local Top thread_top{};
  Top& top_;
  Top start_;
};

}  // namespace netprox
