#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "framework/io/folder_lock.hpp"
#include "framework/io/writer.hpp"

namespace netprox {

using Contents = std::function<void(Writer&)>;

std::string contents_as_text(const Contents& contents);

struct NewFile {
  std::filesystem::path path;
  Contents contents;
};

/// The files appear whole or not at all. They are written side by side, a thread each, under hidden
/// names that no other writer has, and take their own names, in order, only once all are on the
/// disk. Those names are on the disk too when this returns.
void write_files(const std::vector<NewFile>& files);

/// One file, whole or not at all.
void write_file(const std::filesystem::path& file, const Contents& contents);

/// Creates a folder and its parents where they are missing.
void make_folder(const std::filesystem::path& folder);

/// Removes what a killed writer left under a hidden name. No other may be at work in the folder.
void remove_unfinished_files(const std::filesystem::path& folder);

/// A folder that exists, has taken a trial write, and that no other netprox writes to meanwhile.
class OutputFolder {
 public:
  explicit OutputFolder(std::filesystem::path path);

  const std::filesystem::path& path() const { return path_; }
  /// Empty where there is nothing to say of its lock.
  const std::string& warning() const { return lock_.warning(); }
  void require_space(std::uintmax_t bytes) const;
  /// Throws Error where writing one of `names` here would fail, or destroy one of `inputs`.
  void require_replaceable(std::span<const std::string_view> names,
                           std::span<const std::filesystem::path> inputs) const;
  /// Throws Error where there is a table `name` whose header lacks `mark`: it is somebody's data.
  void require_own_table(std::string_view name, std::string_view mark) const;

 private:
  std::filesystem::path path_;
  FolderLock lock_;
};

}  // namespace netprox
