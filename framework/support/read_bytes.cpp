#include "framework/support/read_bytes.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstdio>
#include <memory>
#include <netprox/error.hpp>
#include <system_error>

namespace netprox {
namespace {

struct CloseFile {
  void operator()(std::FILE* stream) const { std::fclose(stream); }
};

}  // namespace

std::string read_bytes(const std::filesystem::path& file) {
  const auto failure = [&] {
    const std::string cause = std::generic_category().message(errno);
    return Error(fmt::format("cannot read {}: {}", file.string(), cause));
  };
  std::error_code unknown;
  if (std::filesystem::is_character_file(file, unknown) && file != "/dev/stdin") {
    throw Error(fmt::format("cannot read {}: it is a device", file.string()));
  }
  const std::uintmax_t expected = std::filesystem::file_size(file, unknown);
  const std::unique_ptr<std::FILE, CloseFile> stream(std::fopen(file.c_str(), "rb"));
  if (!stream) {
    throw failure();
  }
  // A pipe has no size, and a file may have grown.
  std::string bytes;
  for (std::size_t room = unknown ? 4096 : expected + 1;; room = bytes.size()) {
    const std::size_t held = bytes.size();
    bytes.resize(held + room);
    const std::size_t got = std::fread(bytes.data() + held, 1, room, stream.get());
    if (std::ferror(stream.get()) != 0) {
      throw failure();
    }
    bytes.resize(held + got);
    if (got < room) {
      return bytes;
    }
  }
}

}  // namespace netprox
