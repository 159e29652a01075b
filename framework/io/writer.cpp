#include "framework/io/writer.hpp"

#include <fmt/compile.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

namespace netprox {

Writer::Writer(int descriptor, std::string name)
    : descriptor_(descriptor), name_(std::move(name)), buffer_(std::size_t{1} << 16) {}

Writer::Writer(std::string& text) : Writer(-1, {}) { text_ = &text; }

Writer& Writer::operator<<(double number) {
  make_room(longest_number);
  char* const start = buffer_.data() + used_;
  used_ += fmt::format_to(start, FMT_COMPILE("{}"), number) - start;
  return *this;
}

void Writer::flush() { send({buffer_.data(), std::exchange(used_, 0)}); }

void Writer::write_long(std::string_view text) {
  flush();
  if (text.size() >= buffer_.size()) {
    send(text);
  } else {
    used_ = text.copy(buffer_.data(), text.size());
  }
}

void Writer::send(std::string_view bytes) const {
  if (text_ != nullptr) {
    text_->append(bytes);
    return;
  }
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(written);
    } else if (errno == EAGAIN) {
      // Some parents hand over a non-blocking pipe.
      pollfd writable{descriptor_, POLLOUT, 0};
      ::poll(&writable, 1, -1);
    } else if (errno == EPIPE) {
      throw ClosedPipe(name_ + " was closed");
    } else if (errno != EINTR) {
      throw_errno("write", name_);
    }
  }
}

void throw_errno(std::string_view action, const std::string& name) {
  const std::string cause = std::generic_category().message(errno);
  throw Error(fmt::format("cannot {} {}: {}", action, name, cause));
}

}  // namespace netprox
