#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <new>
#include <vector>

namespace netprox {

/// Work space from a stack that each thread keeps, given back at the end of the scope. After the
/// first round the stack is large enough, so no later one allocates.
class Scratch {
 public:
  Scratch() : stack_(thread_stack()), page_(stack_.page), used_(stack_.used) {}
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    stack_.page = page_;
    stack_.used = used_;
  }

  /// Room for `count` values, not initialised, starting on a cache line.
  template <typename T = double>
  T* take(std::size_t count) {
    // The odd line keeps buffers of 4 kB from falling on the same cache sets.
    const std::size_t lines = ((count * sizeof(T) + sizeof(Line) - 1) / sizeof(Line)) | 1;
    while (stack_.page < stack_.pages.size() &&
           stack_.used + lines > stack_.pages[stack_.page].size()) {
      ++stack_.page;
      stack_.used = 0;
    }
    if (stack_.page == stack_.pages.size()) {
      stack_.pages.emplace_back(std::max<std::size_t>(lines, 2048));
    }
    void* room = stack_.pages[stack_.page].data() + stack_.used;
    stack_.used += lines;
    return static_cast<T*>(room);
  }

 private:
  struct alignas(64) Line {
    std::byte bytes[64];
  };
  struct Stack {
    std::vector<std::vector<Line>> pages;
    std::size_t page = 0;
    std::size_t used = 0;
  };

  static Stack& thread_stack() {
    thread_local Stack stack;
    return stack;
  }

  Stack& stack_;
  std::size_t page_;
  std::size_t used_;
};

}  // namespace netprox
