#pragma once

#include <filesystem>
#include <string>

#include "framework/io/descriptor.hpp"

namespace netprox {

/// Keeps other netproxes, on any host, out of a folder. Throws Error where one is in it.
class FolderLock {
 public:
  explicit FolderLock(const std::filesystem::path& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

  /// Empty unless the file system has no locks, and a mark that outlives a kill stands in.
  const std::string& warning() const { return warning_; }

 private:
  bool try_lock(const std::filesystem::path& folder);
  bool try_mark(const std::filesystem::path& folder);

  Descriptor folder_;
  Descriptor file_;
  std::filesystem::path to_remove_;
  std::string warning_;
  std::string hint_;  ///< for the refusal
};

}  // namespace netprox
