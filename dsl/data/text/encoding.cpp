#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <boost/locale/utf.hpp>
#include <cstdint>
#include <cstring>
#include <netprox/error.hpp>

#include "dsl/data/text/text.hpp"

namespace netprox {
namespace {

using namespace std::string_view_literals;
using Marked = std::pair<std::string_view, const char*>;

constexpr std::array<Marked, 4> byte_order_marks{{{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                                  {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                                  {"\xFF\xFE"sv, "UTF-16LE"},
                                                  {"\xFE\xFF"sv, "UTF-16BE"}}};

constexpr std::array<Marked, 12> other_formats{{
    {"PK\x03\x04"sv, "a zip archive, such as an .xlsx file, where text is needed; unpack it"},
    {"\x1F\x8B"sv, "compressed with gzip, where text is needed; unpack it"},
    {"\xD0\xCF\x11\xE0"sv, "an old or encrypted Excel workbook; save it as .xlsx or CSV"},
    {"BZh91AY&SY"sv, "compressed with bzip2; unpack it, or use gzip"},
    {"\xFD\x37zXZ"sv, "compressed with xz; unpack it, or use gzip"},
    {"\x28\xB5\x2F\xFD"sv, "compressed with zstd; unpack it, or use gzip"},
    {"\x80\x04\x95"sv, "a Python pickle; save it as CSV or .npy"},
    {"\x80\x05\x95"sv, "a Python pickle; save it as CSV or .npy"},
    {"PAR1\x15"sv, "a Parquet file; save it as CSV or .npy"},
    {"\x89HDF"sv, "an HDF5 file; save it as CSV or .npy"},
    {"MATLAB 5.0 MAT"sv, "a MATLAB file; save it as CSV or .npy"},
    {"version https://git-lfs."sv, "a Git LFS pointer; fetch the file with 'git lfs pull'"},
}};

bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }

/// The first byte beyond ASCII, or `end`.
const char* skip_ascii(const char* at, const char* end) {
  constexpr std::uint64_t high_bits = 0x8080808080808080;
  for (std::array<std::uint64_t, 4> words{}; end - at >= std::ptrdiff_t{sizeof words};
       at += sizeof words) {
    std::memcpy(words.data(), at, sizeof words);
    if (((words[0] | words[1] | words[2] | words[3]) & high_bits) != 0) {
      break;
    }
  }
  return std::find_if_not(at, end, is_ascii);
}

[[noreturn]] void refuse(const std::string& file, std::string_view before, std::string_view why) {
  const auto breaks = std::max(std::ranges::count(before, '\n'), std::ranges::count(before, '\r'));
  throw Error(fmt::format("{}, line {}: {}; save the file as UTF-8 text", file, breaks + 1, why));
}

std::string to_utf8(std::string bytes, const char* encoding, const std::string& file) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    refuse(file, "", fmt::format("this system cannot convert {}", encoding));
  }
  std::string text;
  std::array<char, 4096> buffer{};
  char* in = bytes.data();
  std::size_t in_left = bytes.size();
  for (bool advanced = true; advanced && in_left > 0;) {
    char* out = buffer.data();
    std::size_t out_left = buffer.size();
    iconv(converter, &in, &in_left, &out, &out_left);
    text.append(buffer.data(), out);
    advanced = out != buffer.data();
  }
  iconv_close(converter);
  if (in_left > 0) {
    refuse(file, text, fmt::format("the text is neither UTF-8 nor whole, valid {}", encoding));
  }
  return text;
}

/// UTF-16 with no mark shows itself by a zero in every other byte.
const char* unmarked_utf16(std::string_view bytes) {
  const std::size_t pairs = std::min<std::size_t>(bytes.size() / 2, 256);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t k = 0; k < 2 * pairs; ++k) {
    zeros[k % 2] += bytes[k] == 0 ? 1 : 0;
  }
  if (2 * std::max(zeros[0], zeros[1]) <= pairs || 8 * std::min(zeros[0], zeros[1]) > pairs) {
    return nullptr;
  }
  return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

/// UTF-8 as it is; anything else as Windows-1252, unless it shows signs of being neither.
std::string from_single_bytes(std::string bytes, const std::string& file) {
  namespace utf = boost::locale::utf;
  std::size_t valid = 0;
  std::size_t invalid = 0;
  std::string_view before_invalid;
  const char* const begin = bytes.data();
  const char* const end = begin + bytes.size();
  for (const char* at = begin; (at = skip_ascii(at, end)) != end;) {
    const char* next = at;
    const utf::code_point letter = utf::utf_traits<char>::decode(next, end);
    if (letter != utf::illegal && letter != utf::incomplete) {
      ++valid;
      at = next;
    } else if (invalid++ == 0) {
      before_invalid = {begin, at++};
    } else {
      ++at;
    }
  }
  if (invalid == 0) {
    return bytes;
  }
  if (valid >= invalid) {
    refuse(file, before_invalid, "the text is UTF-8, but a byte here is in another encoding");
  }
  // Western languages hardly have four accented letters in a row; other scripts have little else.
  const char* const run =
      std::search_n(begin, end, 4, false, [](char c, bool ascii) { return is_ascii(c) == ascii; });
  if (run != end) {
    refuse(file, {begin, run}, "the encoding is none of UTF-8, UTF-16 and Windows-1252");
  }
  return to_utf8(std::move(bytes), "WINDOWS-1252", file);
}

std::string from_any_encoding(std::string bytes, const std::string& file) {
  for (const auto& [mark, encoding] : byte_order_marks) {
    if (bytes.starts_with(mark)) {
      return to_utf8(std::move(bytes), encoding, file);
    }
  }
  if (const char* encoding = unmarked_utf16(bytes)) {
    return to_utf8(std::move(bytes), encoding, file);
  }
  return bytes.find('\0') != std::string::npos ? bytes : from_single_bytes(std::move(bytes), file);
}

/// CR CR LF, which Python's csv module leaves on Windows, is one break too.
void unify_line_breaks(std::string& text) {
  std::size_t kept = std::min(text.find('\r'), text.size());
  for (std::size_t at = kept; at < text.size();) {
    if (text[at + 1] != '\n' && text.compare(at + 1, 2, "\r\n") != 0) {
      text[kept++] = '\n';
    }
    const std::size_t next = std::min(text.find('\r', ++at), text.size());
    std::memmove(&text[kept], &text[at], next - at);
    kept += next - at;
    at = next;
  }
  text.resize(kept);
}

}  // namespace

std::string decode_text(std::string bytes, const std::string& file) {
  for (const auto& [signature, format] : other_formats) {
    if (bytes.starts_with(signature)) {
      throw Error(fmt::format("{} is {}", file, format));
    }
  }
  std::string text = from_any_encoding(std::move(bytes), file);
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
    refuse(file, {text.data(), zero}, "a NUL byte shows that this is not text");
  }
  constexpr std::string_view mark = "\uFEFF";
  std::size_t start = 0;
  while (text.compare(start, mark.size(), mark) == 0) {
    start += mark.size();
  }
  text.erase(0, start);
  if (text.ends_with('\x1A')) {  // the end-of-file mark of DOS
    text.pop_back();
  }
  unify_line_breaks(text);
  return text;
}

}  // namespace netprox
