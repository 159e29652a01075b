// The program's operator new, which asks for huge pages for large arrays. Faulting those in 4 kB at
// a time would take as long as compiling. The library leaves this choice to its host.

#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__)

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <new>

namespace {

void* accept_block(void* block, std::size_t bytes) {
  if (block == nullptr) {
    throw std::bad_alloc();
  }
  // Half a huge page, since the kernel joins neighbouring blocks.
  constexpr std::size_t large = std::size_t{1} << 20;
  if (bytes >= large) {
    const std::size_t offset = reinterpret_cast<std::uintptr_t>(block) % getpagesize();
    // Only advice: where it is refused, the pages stay small.
    madvise(static_cast<char*>(block) - offset, bytes + offset, MADV_HUGEPAGE);
  }
  return block;
}

}  // namespace

void* operator new(std::size_t bytes) {
  return accept_block(std::malloc(std::max<std::size_t>(bytes, 1)), bytes);
}

void* operator new(std::size_t bytes, std::align_val_t alignment) {
  void* block = nullptr;
  const std::size_t boundary = std::max(static_cast<std::size_t>(alignment), sizeof(void*));
  const int error = posix_memalign(&block, boundary, std::max<std::size_t>(bytes, 1));
  return accept_block(error == 0 ? block : nullptr, bytes);
}

void operator delete(void* block) noexcept { std::free(block); }
void operator delete(void* block, std::size_t) noexcept { std::free(block); }
void operator delete(void* block, std::align_val_t) noexcept { std::free(block); }
void operator delete(void* block, std::size_t, std::align_val_t) noexcept { std::free(block); }

#endif
