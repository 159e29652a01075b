#include "cli/batch/shelf.hpp"

#include <fcntl.h>

#include <cstdlib>
#include <filesystem>

#include "framework/support/bytes.hpp"

namespace netprox::cli {
namespace {

constexpr std::uint64_t word_bytes = sizeof(std::uint64_t);

/// A lock on one byte, which the kernel takes from a process that dies. Byte 0 is for adding to the
/// file, and the others stand for keys.
class ByteLock {
 public:
  ByteLock(const Descriptor& file, std::uint64_t byte) : file_(file.get()), byte_(byte) {
    is_held_ = set(F_WRLCK);
  }
  ByteLock(const ByteLock&) = delete;
  ByteLock& operator=(const ByteLock&) = delete;
  ~ByteLock() { set(F_UNLCK); }

  bool is_held() const { return is_held_; }

 private:
  bool set(short type) const {
    struct flock range{};
    range.l_type = type;
    range.l_start = static_cast<off_t>(byte_);
    range.l_len = 1;
    return ::fcntl(file_, F_SETLKW, &range) == 0;
  }

  int file_;
  std::uint64_t byte_;
  bool is_held_ = false;
};

}  // namespace

Shelf::Shelf() {
  std::error_code ignored;
  std::string name = std::filesystem::temp_directory_path(ignored) / "netprox-XXXXXX";
  file_ = Descriptor(::mkostemp(name.data(), O_CLOEXEC));
  ::unlink(name.c_str());
}

std::string Shelf::get(const std::string& key, const std::function<std::string()>& make) {
  const ByteLock lock(file_, 1 + std::hash<std::string>()(key) / 4);
  catch_up();
  if (const auto found = index_.find(key); found != index_.end()) {
    if (std::optional<std::string> bytes = read(found->second)) {
      return std::move(*bytes);
    }
  }
  std::string bytes = make();
  add(key, bytes);
  return bytes;
}

void Shelf::for_each_new(const std::function<void(const std::string&, const std::string&)>& take) {
  catch_up();
  for (const std::string& key : std::exchange(new_keys_, {})) {
    if (const std::optional<std::string> bytes = read(index_.at(key))) {
      take(key, *bytes);
    }
  }
}

void Shelf::catch_up() {
  const auto header = read({0, word_bytes});
  const std::uint64_t end = header ? ByteReader(*header).read<std::uint64_t>() : 0;
  while (known_end_ < end) {
    const auto sizes = read({known_end_, 2 * word_bytes});
    if (!sizes) {
      return;
    }
    ByteReader reader(*sizes);
    const Extent key{known_end_ + 2 * word_bytes, reader.read<std::uint64_t>()};
    const Extent bytes{key.start + key.size, reader.read<std::uint64_t>()};
    index_[new_keys_.emplace_back(read(key).value_or(""))] = bytes;
    known_end_ = bytes.start + bytes.size;
  }
}

void Shelf::add(const std::string& key, const std::string& bytes) {
  const ByteLock lock(file_, 0);
  catch_up();
  const std::string head =
      (ByteWriter() << std::uint64_t{key.size()} << std::uint64_t{bytes.size()}).bytes() + key;
  const std::uint64_t start = known_end_ + head.size();
  if (lock.is_held() && !(write(known_end_, head) && write(start, bytes) &&
                          write(0, (ByteWriter() << start + bytes.size()).bytes()))) {
    // The results may need the room.
    [[maybe_unused]] const int ignored = ::ftruncate(file_.get(), static_cast<off_t>(known_end_));
  }
}

std::optional<std::string> Shelf::read(Extent extent) const {
  std::string bytes(extent.size, '\0');
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t count = ::pread(file_.get(), &bytes[done], bytes.size() - done,
                                  static_cast<off_t>(extent.start + done));
    if (count <= 0) {
      return std::nullopt;
    }
    done += count;
  }
  return bytes;
}

bool Shelf::write(std::uint64_t start, std::string_view bytes) const {
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t count =
        ::pwrite(file_.get(), &bytes[done], bytes.size() - done, static_cast<off_t>(start + done));
    if (count <= 0) {
      return false;
    }
    done += count;
  }
  return true;
}

}  // namespace netprox::cli
