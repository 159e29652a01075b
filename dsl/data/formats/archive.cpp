#include "dsl/data/formats/archive.hpp"

#include <fmt/format.h>
#include <minizip/unzip.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <netprox/error.hpp>

#include "dsl/data/text/text.hpp"

namespace netprox {
namespace {

constexpr std::size_t chunk_bytes = std::size_t{1} << 17U;
/// Past this size gzip's output is first counted and not kept, so a refusal takes little memory.
constexpr std::size_t kept_unchecked = std::size_t{1} << 27U;

/// Hands each chunk of the unpacked bytes to `take`. Files joined by cat unpack as one.
template <typename Take>
void inflate_gzip(std::string_view bytes, const std::string& file, const Take& take) {
  z_stream stream{};
  constexpr int gzip_only = 16;
  if (inflateInit2(&stream, MAX_WBITS + gzip_only) != Z_OK) {
    throw std::bad_alloc();
  }
  const std::unique_ptr<z_stream, int (*)(z_stream*)> ender(&stream, inflateEnd);
  std::string chunk(chunk_bytes, 0);
  while (true) {
    const std::size_t offered = std::min(bytes.size(), chunk_bytes);
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
    stream.avail_in = static_cast<uInt>(offered);
    stream.next_out = reinterpret_cast<Bytef*>(chunk.data());
    stream.avail_out = chunk_bytes;
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) {
      throw Error(fmt::format("{} is {}, so gzip cannot unpack it", file,
                              status == Z_BUF_ERROR ? "cut short" : "damaged"));
    }
    bytes.remove_prefix(offered - stream.avail_in);
    take(std::string_view(chunk).substr(0, chunk_bytes - stream.avail_out));
    if (status == Z_STREAM_END) {
      if (bytes.find_first_not_of('\0') == std::string_view::npos) {
        return;
      }
      inflateReset(&stream);
    }
  }
}

/// Bytes that minizip reads as it would a file.
struct MemoryFile {
  std::string_view bytes;
  std::size_t at = 0;

  zlib_filefunc64_def functions() {
    zlib_filefunc64_def io{};
    io.opaque = this;
    io.zopen64_file = [](void* self, const void* /*name*/, int /*mode*/) { return self; };
    io.zread_file = [](void* self, void* /*stream*/, void* out, uLong size) -> uLong {
      MemoryFile& file = *static_cast<MemoryFile*>(self);
      const std::size_t count = file.bytes.copy(static_cast<char*>(out), size, file.at);
      file.at += count;
      return count;
    };
    io.ztell64_file = [](void* self, void* /*stream*/) -> ZPOS64_T {
      return static_cast<MemoryFile*>(self)->at;
    };
    io.zseek64_file = [](void* self, void* /*stream*/, ZPOS64_T offset, int origin) -> long {
      MemoryFile& file = *static_cast<MemoryFile*>(self);
      const std::size_t base = origin == ZLIB_FILEFUNC_SEEK_CUR   ? file.at
                               : origin == ZLIB_FILEFUNC_SEEK_END ? file.bytes.size()
                                                                  : 0;
      if (base + offset > file.bytes.size()) {
        return -1;
      }
      file.at = base + offset;
      return 0;
    };
    io.zclose_file = io.zerror_file = [](void* /*self*/, void* /*stream*/) { return 0; };
    return io;
  }
};

[[noreturn]] void refuse_damaged_zip(const std::string& file) {
  throw Error(file +
              " is a zip archive (as .xlsx and .npz files are), but is damaged or cut short");
}

}  // namespace

void refuse_unpacked_size(const std::string& file) {
  throw Error(fmt::format(
      "{} unpacks to more than the limit of {} bytes; unpack it, or save it as CSV or .npy", file,
      max_unpacked_bytes));
}

bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

std::string gunzip(std::string_view bytes, const std::string& file) {
  std::string unpacked;
  std::size_t size = 0;
  inflate_gzip(bytes, file, [&](std::string_view chunk) {
    size += chunk.size();
    if (size > max_unpacked_bytes) {
      refuse_unpacked_size(file);
    }
    unpacked += size <= kept_unchecked ? chunk : "";
  });
  if (size > kept_unchecked) {
    unpacked.clear();
    unpacked.reserve(size);
    inflate_gzip(bytes, file, [&](std::string_view chunk) { unpacked += chunk; });
  }
  return unpacked;
}

bool is_zip(std::string_view bytes) {
  return bytes.starts_with("PK\x03\x04") || bytes.starts_with("PK\x05\x06");
}

struct ZipArchive::Handle {
  MemoryFile source;
  std::unique_ptr<void, int (*)(unzFile)> zip{nullptr, unzClose};
  std::vector<unz64_file_pos> places;  ///< of names_
};

ZipArchive::ZipArchive(std::string_view bytes, std::string file)
    : file_(std::move(file)), handle_(std::make_unique<Handle>()) {
  if (bytes.starts_with("PK\x05\x06")) {  // it ends at once
    return;
  }
  handle_->source.bytes = bytes;
  zlib_filefunc64_def io = handle_->source.functions();
  handle_->zip.reset(unzOpen2_64("", &io));
  unzFile zip = handle_->zip.get();
  for (int status = unzGoToFirstFile(zip); status != UNZ_END_OF_LIST_OF_FILE;
       status = unzGoToNextFile(zip)) {
    std::array<char, 1024> text{};
    if (status != UNZ_OK || unzGetCurrentFileInfo64(zip, nullptr, text.data(), text.size() - 1,
                                                    nullptr, 0, nullptr, 0) != UNZ_OK) {
      refuse_damaged_zip(file_);
    }
    if (const std::string_view name = text.data();
        !name.ends_with('/') && !name.starts_with("__MACOSX/") && !name.ends_with(".DS_Store")) {
      names_.emplace_back(name);
      unzGetFilePos64(zip, &handle_->places.emplace_back());
    }
  }
}

ZipArchive::~ZipArchive() = default;

bool ZipArchive::has(std::string_view name) const {
  return std::ranges::find(names_, name) != names_.end();
}

std::string ZipArchive::read(const std::string& name) {
  if (!has(name)) {
    throw Error(fmt::format("{} lacks its part {}", file_, excerpt(name)));
  }
  unzFile zip = handle_->zip.get();
  unz_file_info64 info{};
  const unz64_file_pos& place = handle_->places[std::ranges::find(names_, name) - names_.begin()];
  if (unzGoToFilePos64(zip, &place) != UNZ_OK ||
      unzGetCurrentFileInfo64(zip, &info, nullptr, 0, nullptr, 0, nullptr, 0) != UNZ_OK) {
    refuse_damaged_zip(file_);
  }
  if (info.uncompressed_size > max_unpacked_bytes - unpacked_) {
    refuse_unpacked_size(file_);
  }
  unpacked_ += info.uncompressed_size;
  const bool is_encrypted = (info.flag & 1U) != 0;
  if (is_encrypted || (info.compression_method != 0 && info.compression_method != Z_DEFLATED)) {
    throw Error(fmt::format("{} is {}; unpack it first", file_,
                            is_encrypted ? "encrypted" : "packed by another method than deflate"));
  }
  // minizip stops at the stated size, which only the checksum proves, so no room is set aside.
  std::string bytes;
  std::string chunk(chunk_bytes, 0);
  int count = unzOpenCurrentFile(zip);
  while (count >= 0 && (count = unzReadCurrentFile(zip, chunk.data(), chunk_bytes)) > 0) {
    bytes.append(chunk, 0, static_cast<std::size_t>(count));
  }
  if (unzCloseCurrentFile(zip) != UNZ_OK || count < 0 || bytes.size() != info.uncompressed_size) {
    refuse_damaged_zip(file_);
  }
  return bytes;
}

}  // namespace netprox
