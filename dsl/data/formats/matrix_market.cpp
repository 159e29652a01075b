#include <fmt/format.h>

#include <algorithm>
#include <netprox/error.hpp>

#include "dsl/data/formats/formats.hpp"
#include "dsl/data/formats/records.hpp"
#include "dsl/data/table/cells.hpp"
#include "dsl/data/table/sparse_entries.hpp"
#include "dsl/data/text/number_text.hpp"
#include "dsl/data/text/text.hpp"

namespace netprox {
namespace {

class MatrixMarketReader {
 public:
  MatrixMarketReader(std::string_view text, const std::string& file)
      : reader_(text, blanks), size_(text.size()) {
    cells_.file = file;
  }

  Table read() && {
    read_banner();
    read_size();
    if (is_coordinate_) {
      read_coordinates();
    } else {
      read_array();
    }
    if (next()) {
      refuse(fmt::format("there are more entries than the {} of the size line", count_));
    }
    return Table(std::move(cells_));
  }

 private:
  [[noreturn]] void refuse(const std::string& why) const {
    throw Error(
        fmt::format("{}, line {}: {}", cells_.file, std::max<std::size_t>(record_.line, 1), why));
  }

  bool next() {
    while (true) {
      while (reader_.rest().starts_with('%') || reader_.rest().starts_with('#')) {
        reader_.skip_line();
      }
      if (!reader_.next(record_)) {
        return false;
      }
      if (record_.extent() > 0 && !record_.fields[0].text.starts_with('%')) {
        return true;
      }
    }
  }

  void read_banner() {
    while (reader_.next(record_) && record_.extent() == 0) {
    }
    const auto word = [&](std::size_t k) {
      return k < record_.fields.size() ? fold_case(record_.fields[k].text) : "";
    };
    const auto one_of = [&](std::size_t k, std::initializer_list<std::string_view> words) {
      return std::ranges::find(words, word(k)) != words.end();
    };
    if (word(3) == "complex") {
      refuse("the matrix is complex; only real numbers can be used");
    }
    is_coordinate_ = word(2) == "coordinate";
    is_pattern_ = is_coordinate_ && word(3) == "pattern";
    if (word(1) != "matrix" || !one_of(2, {"coordinate", "array"}) ||
        !(is_pattern_ || one_of(3, {"real", "double", "integer", "unsigned-integer"})) ||
        !one_of(4, {"general", "symmetric", "hermitian", "skew-symmetric"})) {
      refuse("expected a banner such as '%%MatrixMarket matrix coordinate real general'");
    }
    mirror_ = word(4) == "general" ? 0 : word(4) == "skew-symmetric" ? -1 : 1;
  }

  std::optional<std::size_t> whole(std::size_t k) const {
    return parse_count(record_.fields[k].text);
  }

  void read_size() {
    if (!next() || record_.fields.size() != (is_coordinate_ ? 3 : 2) || !whole(0) || !whole(1) ||
        (is_coordinate_ && !whole(2))) {
      refuse(fmt::format("the size line is missing; it gives the numbers of {}",
                         is_coordinate_ ? "rows, columns and entries" : "rows and columns"));
    }
    cells_.rows = *whole(0);
    cells_.cols = *whole(1);
    if (std::max(cells_.rows, cells_.cols) > max_side) {
      refuse(fmt::format("the size is past the limit of {} rows or columns", max_side));
    }
    if (mirror_ != 0 && cells_.rows != cells_.cols) {
      refuse(fmt::format("the size line gives {} x {}, but a symmetric matrix is square",
                         cells_.rows, cells_.cols));
    }
    const std::size_t n = cells_.rows;
    count_ = is_coordinate_ ? *whole(2)
             : mirror_ == 0 ? n * cells_.cols
                            : n * (n + 1) / 2 - (mirror_ < 0 ? n : 0);
    if (count_ > max_cells / 3) {
      refuse(fmt::format("the size is past the limit of {} entries", max_cells / 3));
    }
    if (count_ > size_) {
      refuse(fmt::format("the size line gives {} entries, but the file is too short", count_));
    }
  }

  /// Moves on to the next entry, and returns its value.
  double next_value(std::size_t read_so_far) {
    if (!next()) {
      throw Error(fmt::format("{} is cut short: its size line gives {} entries, but it has {}",
                              cells_.file, count_, read_so_far));
    }
    const std::size_t expected = (is_coordinate_ ? 2 : 0) + (is_pattern_ ? 0 : 1);
    if (record_.fields.size() != expected) {
      refuse(fmt::format("by the banner an entry has {} numbers, but this has {}", expected,
                         record_.fields.size()));
    }
    if (is_pattern_) {
      return 1;
    }
    std::string_view text = record_.fields.back().text;
    std::optional<double> value = parse_plain_number(text);
    if (!value) {
      std::string respelt(text);  // Fortran writes 1.5D+03
      std::ranges::replace_if(respelt, [](char c) { return c == 'D' || c == 'd'; }, 'e');
      value = parse_plain_number(respelt);
    }
    if (!value) {
      refuse(fmt::format("expected a number in column {}, found {}", expected, excerpt(text)));
    }
    return *value;
  }

  /// The file runs column by column, and holds the lower triangle of a symmetric matrix.
  void read_array() {
    const std::size_t cols = cells_.cols;
    cells_.values.resize(cells_.rows * cols);
    for (std::size_t col = 0, read = 0; read < count_; ++col) {
      for (std::size_t row = mirror_ == 0 ? 0 : col + (mirror_ < 0 ? 1 : 0); row < cells_.rows;
           ++row) {
        const double value = cells_.values[row * cols + col] = next_value(read++);
        if (mirror_ != 0) {
          cells_.values[col * cols + row] = mirror_ * value;
        }
      }
    }
  }

  Index position(std::size_t k, std::size_t size) const {
    const auto value = whole(k);
    if (!value || *value < 1 || *value > size) {
      refuse(fmt::format("the {} {} is not one of 1 to {}, as the size line has them",
                         k == 0 ? "row" : "column", excerpt(record_.fields[k].text), size));
    }
    return static_cast<Index>(*value - 1);
  }

  void read_coordinates() {
    Cells edges;
    edges.file = cells_.file;
    edges.is_text_file = true;
    edges.names = {"from", "to", "weight"};
    edges.cols = 3;
    edges.values.reserve(3 * count_);
    std::vector<SparseEntry> entries;
    entries.reserve(mirror_ == 0 ? count_ : 2 * count_);
    for (std::size_t read = 0; read < count_; ++read) {
      const double value = next_value(read);
      const SparseEntry entry{position(0, cells_.rows), position(1, cells_.cols), value};
      entries.push_back(entry);
      if (entry.row != entry.col) {
        edges.lines.add(edges.rows++, record_.line);
        edges.values.insert(edges.values.end(), {entry.row + 1.0, entry.col + 1.0, value});
      }
    }
    cells_.entries = Table(std::move(edges));
    add_up_repeats(entries, cells_.file);
    if (mirror_ != 0) {
      add_mirror_images(entries);
    }
    cells_.sparse = compressed(entries, cells_.rows, cells_.cols);
  }

  /// Some files hold both triangles though they say "symmetric".
  void add_mirror_images(std::vector<SparseEntry>& entries) const {
    for (std::size_t k = entries.size(); k-- > 0;) {
      if (const SparseEntry entry = entries[k]; entry.row != entry.col) {
        entries.push_back({entry.col, entry.row, mirror_ * entry.value});
      }
    }
    merge_places(entries, [&](const SparseEntry& stored, const SparseEntry& image) {
      if (stored.value != image.value) {
        refuse_entry(stored, cells_.file,
                     "does not match its mirror image, though the banner says it does");
      }
    });
  }

  RecordReader reader_;
  std::size_t size_;
  Record record_;
  Cells cells_;
  bool is_coordinate_ = false;
  bool is_pattern_ = false;
  int mirror_ = 0;  ///< A(j, i) / A(i, j) where one triangle is stored; else 0
  std::size_t count_ = 0;
};

}  // namespace

bool is_matrix_market(std::string_view text) {
  const std::size_t word = text.find_first_not_of("% \t\n");
  return word != std::string_view::npos && word > 0 && text[word - 1] == '%' &&
         fold_case(text.substr(word, 12)) == "matrixmarket";
}

Table parse_matrix_market(std::string_view text, const std::string& file) {
  return MatrixMarketReader(text, file).read();
}

}  // namespace netprox
