#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "framework/io/writer.hpp"

namespace netprox {

using Contents = std::function<void(Writer&)>;

struct NewFile {
  std::filesystem::path path;
  Contents contents;
};

/// The files appear whole or not at all. They are written side by side, a thread each, under hidden
/// names, and take their own names, in order, only once all are on the disk.
void write_files(const std::vector<NewFile>& files);

/// One file, whole or not at all.
void write_file(const std::filesystem::path& file, const Contents& contents);

/// Creates a folder and its parents where they are missing.
void make_folder(const std::filesystem::path& folder);

/// A folder that exists, has taken a trial write, and that no other netprox writes to meanwhile.
class OutputFolder {
 public:
  explicit OutputFolder(std::filesystem::path path);
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;
  ~OutputFolder();

  const std::filesystem::path& path() const { return path_; }
  void require_space(std::uintmax_t bytes) const;
  /// Throws Error where writing one of `names` here would fail, or destroy one of `inputs`.
  void require_replaceable(std::span<const std::string_view> names,
                           std::span<const std::filesystem::path> inputs) const;
  /// Throws Error where there is a table `name` whose header lacks `mark`: it is somebody's data.
  void require_own_table(std::string_view name, std::string_view mark) const;

 private:
  std::filesystem::path path_;
  int lock_ = -1;
};

}  // namespace netprox
