#include "framework/io/folder_lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <thread>

#include "framework/io/writer.hpp"

namespace netprox {
namespace {

constexpr std::string_view lock_name = ".netprox.lock";
constexpr std::string_view mark_name = ".netprox.owner";

/// Its last holder may have removed the file between our opening it and locking it.
bool is_still_at(const std::filesystem::path& path, const Descriptor& file) {
  struct stat named{}, opened{};
  return ::stat(path.c_str(), &named) == 0 && ::fstat(file.get(), &opened) == 0 &&
         named.st_ino == opened.st_ino;
}

std::string owner_prefix() {
  std::array<char, 256> host{};
  ::gethostname(host.data(), host.size() - 1);
  return fmt::format("host {}, process ", host.data());
}

}  // namespace

FolderLock::FolderLock(const std::filesystem::path& folder)
    : folder_(::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)) {
  // Two seconds, for a process that was just killed to go.
  for (int attempt = 0; attempt < 40; ++attempt) {
    if (try_lock(folder)) {
      return;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
  throw Error(fmt::format("another netprox is writing to the folder {}{}", folder.string(), hint_));
}

FolderLock::~FolderLock() { ::unlink(to_remove_.c_str()); }

bool FolderLock::try_lock(const std::filesystem::path& folder) {
  // Release 0.1 locks the folder itself, which NFS tells no other host of.
  if (::flock(folder_.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    return false;
  }
  // NFS passes on an exclusive lock only for a file that is open for writing: see flock(2).
  const std::filesystem::path path = folder / lock_name;
  Descriptor file(::open(path.c_str(), O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666));
  if (file.get() < 0) {
    const int cause = errno;
    const bool is_there = ::access(path.c_str(), F_OK) == 0;
    errno = cause;
    throw_errno("write", is_there ? path.string() : "to the folder " + folder.string());
  }
  if (::flock(file.get(), LOCK_EX | LOCK_NB) == 0) {
    if (!is_still_at(path, file)) {
      return false;
    }
    file_ = std::move(file);
    to_remove_ = path;
    return true;
  }
  const int cause = errno;
  if (cause == EWOULDBLOCK || cause == EINTR) {
    return false;
  }
  if (cause != ENOLCK && cause != ENOSYS && cause != EOPNOTSUPP) {
    throw_errno("lock", path.string());
  }
  ::unlink(path.c_str());
  warning_ = fmt::format(
      "cannot lock the folder {} ({}), so {} marks it as taken; after a kill, remove that to go on "
      "from another host",
      folder.string(), std::generic_category().message(cause), mark_name);
  return try_mark(folder);
}

/// A link appears with its text in one step, on NFS too.
bool FolderLock::try_mark(const std::filesystem::path& folder) {
  const std::filesystem::path path = folder / mark_name;
  const std::string prefix = owner_prefix();
  if (::symlink((prefix + std::to_string(::getpid())).c_str(), path.c_str()) == 0) {
    to_remove_ = path;
    return true;
  }
  if (errno != EEXIST) {
    throw_errno("lock", "the folder " + folder.string());
  }
  std::error_code ignored;
  const std::string owner = std::filesystem::read_symlink(path, ignored).string();
  hint_ = fmt::format(" ({}); if that has ended, remove {}", owner, path.string());
  if (owner.starts_with(prefix) &&
      ::kill(static_cast<pid_t>(std::strtol(&owner[prefix.size()], nullptr, 10)), 0) != 0 &&
      errno == ESRCH) {
    ::unlink(path.c_str());
  }
  return false;
}

}  // namespace netprox
