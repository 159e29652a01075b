#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <bit>
#include <boost/locale/encoding_utf.hpp>
#include <charconv>
#include <cmath>
#include <cstring>
#include <netprox/error.hpp>

#include "dsl/data/formats/formats.hpp"
#include "dsl/data/table/cells.hpp"
#include "dsl/data/text/number_text.hpp"
#include "dsl/data/text/text.hpp"

namespace netprox {
namespace {

constexpr std::string_view magic = "\x93NUMPY";

struct Array {
  std::string_view type;  ///< such as "<f8"
  char kind = 0;
  std::size_t item_size = 0;
  bool is_swapped = false;  ///< its byte order is not this machine's
  bool is_by_columns = false;
  std::vector<std::size_t> shape;
  std::size_t rows = 1;
  std::size_t cols = 1;  ///< the product of all sizes but the first
  std::string_view data;

  const char* item(std::size_t row, std::size_t col) const {
    return data.data() + item_size * (is_by_columns ? col * rows + row : row * cols + col);
  }
};

template <typename T>
T load(const char* at, bool is_swapped) {
  std::array<char, sizeof(T)> bytes{};
  std::memcpy(bytes.data(), at, sizeof(T));
  if (is_swapped) {
    std::ranges::reverse(bytes);
  }
  return std::bit_cast<T>(bytes);
}

[[noreturn]] void refuse_header(const std::string& file) {
  throw Error(file + " has a damaged .npy header");
}

/// What follows a key in the header, which is a Python dictionary.
std::string_view after_key(std::string_view header, std::string_view key, const std::string& file) {
  const std::size_t start = header.find_first_not_of("'\": ", [&] {
    const std::size_t at = header.find(key);
    return at == std::string_view::npos ? at : at + key.size();
  }());
  if (start == std::string_view::npos) {
    refuse_header(file);
  }
  return header.substr(start);
}

void read_type(std::string_view text, const std::string& file, Array& array) {
  if (text.starts_with('[')) {
    throw Error(file + " holds a structured array; save a plain one, or a CSV file with a header");
  }
  array.type = text.substr(0, text.find_first_of("'\""));
  if (array.type.size() < 2) {
    refuse_header(file);
  }
  array.is_swapped = array.type[0] == (std::endian::native == std::endian::little ? '>' : '<');
  array.kind = array.type[1];
  std::uint16_t size = 0;
  std::from_chars(array.type.data() + 2, array.type.data() + array.type.size(), size);
  array.item_size = array.kind == 'U' ? 4 * std::size_t{size} : size;
}

void read_shape(std::string_view text, const std::string& file, Array& array) {
  const std::size_t close = text.find(')');
  if (!text.starts_with('(') || close == std::string_view::npos) {
    refuse_header(file);
  }
  std::vector<std::size_t>& sizes = array.shape;
  for (std::size_t at = 1; (at = text.find_first_not_of(", L", at)) < close;) {
    const auto [end, error] =
        std::from_chars(text.data() + at, text.data() + close, sizes.emplace_back());
    if (error != std::errc()) {
      refuse_header(file);
    }
    at = static_cast<std::size_t>(end - text.data());
  }
  array.rows = sizes.empty() ? 1 : sizes[0];
  for (std::size_t k = 1; k < sizes.size(); ++k) {
    check_table_size(array.cols, sizes[k], file);
    array.cols *= sizes[k];
  }
  check_table_size(array.rows, array.cols, file);
}

Array read_header(std::string_view bytes, const std::string& file) {
  if (bytes.size() < 12 || !is_npy(bytes)) {
    refuse_header(file);
  }
  const int version = static_cast<unsigned char>(bytes[magic.size()]);
  if (version < 1 || version > 3) {
    throw Error(fmt::format("{} has .npy version {}; versions 1 to 3 are known", file, version));
  }
  const bool is_swapped = std::endian::native != std::endian::little;
  const std::size_t start = version == 1 ? 10 : 12;
  const std::size_t length = version == 1 ? load<std::uint16_t>(&bytes[8], is_swapped)
                                          : load<std::uint32_t>(&bytes[8], is_swapped);
  if (length > bytes.size() - start) {
    refuse_header(file);
  }
  const std::string_view header = bytes.substr(start, length);
  Array array;
  array.data = bytes.substr(start + length);
  read_type(after_key(header, "descr", file), file, array);
  read_shape(after_key(header, "shape", file), file, array);
  const std::string_view order = after_key(header, "fortran_order", file);
  array.is_by_columns = order.starts_with("True");
  if (!array.is_by_columns && !order.starts_with("False")) {
    refuse_header(file);
  }
  return array;
}

/// IEEE binary16: a sign, five bits of exponent and ten of fraction.
struct Half {
  std::uint16_t bits;

  explicit operator double() const {
    const int exponent = (bits >> 10) & 0x1F;
    const int fraction = bits & 0x3FF;
    double size =
        exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(fraction + 1024, exponent - 25);
    if (exponent == 0x1F) {
      size = fraction == 0 ? HUGE_VAL : no_number;
    }
    return (bits & 0x8000) != 0 ? -size : size;
  }
};

template <typename T>
void add_number(const Array& array, const char* at, Cells& cells) {
  const T item = load<T>(at, array.is_swapped);
  const auto value = static_cast<double>(item);
  if constexpr (std::is_integral_v<T>) {
    if (std::abs(value) >= exact_whole_limit) {
      cells.spellings.add(cells.values.size(), std::to_string(item));
    }
  } else if (std::isnan(value)) {
    cells.spellings.add(cells.values.size(), "NaN");
  }
  cells.values.push_back(value);
}

void add_text(const Array& array, const char* at, Cells& cells) {
  std::u32string letters;
  for (std::size_t k = 0; array.kind == 'U' && k < array.item_size; k += 4) {
    letters += load<char32_t>(at + k, array.is_swapped);
  }
  using boost::locale::conv::utf_to_utf;
  std::string text =
      array.kind == 'U' ? utf_to_utf<char>(letters) : utf_to_utf<char>(at, at + array.item_size);
  text.resize(std::min(text.find('\0'), text.size()));
  if (!text.empty()) {
    cells.spellings.add(cells.values.size(), text);
  }
  cells.values.push_back(parse_plain_number(text).value_or(no_number));
}

using AddItem = void (*)(const Array&, const char*, Cells&);

AddItem item_reader(const Array& array, const std::string& file) {
  constexpr std::array<std::pair<std::string_view, AddItem>, 12> readers{{
      {"f8", add_number<double>},
      {"f4", add_number<float>},
      {"f2", add_number<Half>},
      {"i8", add_number<std::int64_t>},
      {"i4", add_number<std::int32_t>},
      {"i2", add_number<std::int16_t>},
      {"i1", add_number<std::int8_t>},
      {"u8", add_number<std::uint64_t>},
      {"u4", add_number<std::uint32_t>},
      {"u2", add_number<std::uint16_t>},
      {"u1", add_number<std::uint8_t>},
      {"b1", add_number<std::uint8_t>},
  }};
  for (const auto& [type, reader] : readers) {
    if (array.type.substr(1) == type) {
      return reader;
    }
  }
  if ((array.kind == 'U' || array.kind == 'S') && array.item_size > 0) {
    return add_text;
  }
  const char* content = array.kind == 'c'   ? "complex numbers"
                        : array.kind == 'O' ? "Python objects"
                                            : "entries";
  throw Error(fmt::format("{} holds {} of the type {}; save it with astype(float)", file, content,
                          excerpt(array.type)));
}

Cells cells_of(const Array& array, const std::string& file) {
  const AddItem add = item_reader(array, file);
  const std::size_t count = array.rows * array.cols;
  if (array.data.size() != count * array.item_size) {
    throw Error(fmt::format(
        "{} {}: {} x {} entries take {} bytes, but it has {}", file,
        array.data.size() < count * array.item_size ? "is cut short" : "holds more than one array",
        array.rows, array.cols, count * array.item_size, array.data.size()));
  }
  Cells cells;
  cells.file = file;
  cells.rows = array.rows;
  cells.cols = array.cols;
  if (count > 0 && array.kind == 'f' && array.item_size == sizeof(double) && !array.is_swapped &&
      !array.is_by_columns) {
    // The usual kind of file is copied whole, unless it has a NaN, which needs its spelling.
    cells.values.resize(count);
    std::memcpy(cells.values.data(), array.data.data(), array.data.size());
    if (std::ranges::none_of(cells.values, [](double value) { return std::isnan(value); })) {
      return cells;
    }
    cells.values.clear();
  }
  cells.values.reserve(count);
  for (std::size_t row = 0; count > 0 && row < array.rows; ++row) {
    for (std::size_t col = 0; col < array.cols; ++col) {
      add(array, array.item(row, col), cells);
    }
  }
  return cells;
}

[[noreturn]] void refuse_dimensions(const Array& array, const std::string& file) {
  throw Error(fmt::format("{} has {} dimensions, {}; reshape it to a vector or a matrix", file,
                          array.shape.size(),
                          excerpt(fmt::format("({})", fmt::join(array.shape, ", ")))));
}

}  // namespace

bool is_npy(std::string_view bytes) { return bytes.starts_with(magic); }

Table parse_npy(std::string_view bytes, const std::string& file) {
  const Array array = read_header(bytes, file);
  if (array.shape.size() > 2) {
    refuse_dimensions(array, file);
  }
  return Table(cells_of(array, file));
}

NpyNumbers parse_npy_numbers(std::string_view bytes, const std::string& file) {
  const Array array = read_header(bytes, file);
  if (array.shape.size() > 2 && array.is_by_columns) {
    refuse_dimensions(array, file);
  }
  return {array.shape, cells_of(array, file).values};
}

}  // namespace netprox
