#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

// `file` is for messages. Whatever is damaged, or unpacks past the limit, is an Error.
namespace netprox {

/// The most bytes that one file may unpack to. A megabyte can unpack to this much, and gzip does
/// not tell beforehand; this many take a few seconds to count.
inline constexpr std::size_t max_unpacked_bytes = 1'000'000'000;

[[noreturn]] void refuse_unpacked_size(const std::string& file);

bool is_gzip(std::string_view bytes);
std::string gunzip(std::string_view bytes, const std::string& file);

bool is_zip(std::string_view bytes);

class ZipArchive {
 public:
  /// `bytes` must outlive it.
  ZipArchive(std::string_view bytes, std::string file);
  ZipArchive(const ZipArchive&) = delete;
  ZipArchive& operator=(const ZipArchive&) = delete;
  ~ZipArchive();

  const std::string& file() const { return file_; }
  /// Of its files, without folders and what macOS adds.
  const std::vector<std::string>& names() const { return names_; }
  bool has(std::string_view name) const;
  /// All that is read counts towards the limit.
  std::string read(const std::string& name);

 private:
  struct Handle;

  std::string file_;
  std::unique_ptr<Handle> handle_;
  std::vector<std::string> names_;
  std::size_t unpacked_ = 0;
};

}  // namespace netprox
