// A sheet becomes delimited text, row for line, so that one reader finds titles, header and
// margins.
#include <fmt/format.h>

#include <algorithm>
#include <netprox/error.hpp>
#include <utility>

#include "dsl/data/formats/formats.hpp"
#include "dsl/data/formats/workbook.hpp"
#include "dsl/data/formats/xml.hpp"
#include "dsl/data/table/cells.hpp"
#include "dsl/data/text/accents.hpp"
#include "dsl/data/text/number_text.hpp"
#include "dsl/data/text/text.hpp"

namespace netprox {
namespace {

// Excel's own limits.
constexpr std::size_t sheet_rows = 1'048'576;
constexpr std::size_t sheet_cols = 16'384;

std::string quoted_cell(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    quoted.append(c == '"' ? 2 : 1, c == '\n' || c == '\r' ? ' ' : c);
  }
  return trimmed(text).empty() ? "" : quoted + '"';
}

class SheetReader {
 public:
  SheetReader(const Workbook& workbook, const std::string& file)
      : workbook_(workbook), file_(file) {}

  /// Cells between tabs, the same number in each row that has any.
  std::string read(std::string_view xml) && {
    walk_xml(
        xml, file_, [this](const XmlTag& tag) { start(tag); },
        [this](std::string_view name, std::string_view text) { end(name, text); });
    std::size_t width = 0;
    for (const Row& row : rows_) {
      width = std::max(width, row.width);
    }
    check_table_size(rows_.size(), width, file_);
    std::string text;
    std::size_t line = 1;
    for (const Row& row : rows_) {
      text.append(row.number - std::exchange(line, row.number), '\n');
      text.append(row.text).append(width - row.width, '\t');
    }
    return text + '\n';
  }

 private:
  struct Row {
    std::size_t number = 0;
    std::size_t width = 1;
    std::string text = {};
  };

  struct Cell {
    std::string type;
    std::size_t style = 0;
    std::string value = {};
    std::optional<std::string> formula = {};
  };

  void require(bool holds) const {
    if (!holds) {
      throw Error(fmt::format("{} is damaged near row {}", file_, row_));
    }
  }

  /// 28 for "AB7".
  std::size_t column_of(std::string_view reference) const {
    std::size_t col = 0;
    for (; !reference.empty() && is_letter(reference[0]) && col <= sheet_cols;
         reference.remove_prefix(1)) {
      col = 26 * col + static_cast<unsigned char>(reference[0]) % 32;
    }
    return col == 0 ? col_ + 1 : col;
  }

  void start(const XmlTag& tag) {
    if (tag.name == "row") {
      const std::size_t row = parse_count(tag["r"]).value_or(row_ + 1);
      require(row > row_ && row <= sheet_rows);
      row_ = row;
      col_ = 0;
    } else if (tag.name == "c") {
      const std::size_t col = column_of(tag["r"]);
      require(row_ > 0 && col > col_ && col <= sheet_cols && !cell_);
      col_ = col;
      cell_ = Cell{std::string(tag["t"]), parse_count(tag["s"]).value_or(0)};
    } else if (tag.name == "rPh") {
      is_phonetic_ = true;
    }
  }

  void end(std::string_view name, std::string_view text) {
    if (!cell_) {
      return;
    }
    if (name == "v" || (name == "t" && !is_phonetic_)) {
      cell_->value += text;
    } else if (name == "f") {
      cell_->formula = text;
    } else if (name == "rPh") {
      is_phonetic_ = false;
    } else if (name == "c") {
      append(field_of(*cell_));
      cell_.reset();
    }
  }

  std::string field_of(const Cell& cell) const {
    // Libraries save formulas without working them out, with no value or with 0.
    if (cell.formula && cell.type != "str" &&
        (cell.value.empty() || (cell.value == "0" && workbook_.awaits_calculation))) {
      return quoted_cell("=" + *cell.formula);
    }
    if (cell.value.empty()) {
      return {};
    }
    if (cell.type == "s") {
      const std::size_t place = parse_count(cell.value).value_or(workbook_.strings.size());
      require(place < workbook_.strings.size());
      return quoted_cell(workbook_.strings[place]);
    }
    if (cell.type == "b") {
      return cell.value == "0" || cell.value == "false" ? "FALSE" : "TRUE";
    }
    const auto number =
        cell.type.empty() || cell.type == "n" ? parse_plain_number(cell.value) : std::nullopt;
    if (!number) {
      return quoted_cell(cell.value);
    }
    const bool is_date =
        cell.style < workbook_.is_date_style.size() && workbook_.is_date_style[cell.style];
    return (is_date ? workbook_.date_text(*number) : std::nullopt).value_or(spell_number(*number));
  }

  void append(const std::string& field) {
    if (field.empty()) {
      return;
    }
    if (rows_.empty() || rows_.back().number != row_) {
      rows_.push_back({row_});
    }
    Row& row = rows_.back();
    require(col_ >= row.width);
    // A shared string is repeated for each use, so the text can far outgrow the archive.
    size_ += field.size() + col_ - row.width;
    if (size_ > max_unpacked_bytes) {
      refuse_unpacked_size(file_);
    }
    row.text.append(col_ - std::exchange(row.width, col_), '\t').append(field);
  }

  const Workbook& workbook_;
  const std::string& file_;
  std::vector<Row> rows_;  ///< that have a cell
  std::size_t size_ = 0;
  std::size_t row_ = 0;  ///< both count from 1
  std::size_t col_ = 0;
  std::optional<Cell> cell_;
  bool is_phonetic_ = false;
};

}  // namespace

Table parse_xlsx(ZipArchive& archive, const ReadOptions& options) {
  const Workbook workbook = open_workbook(archive, options.sheet);
  const std::string file =
      options.sheet.empty() ? archive.file()
                            : fmt::format("{}, sheet {}", archive.file(), excerpt(options.sheet));
  std::string text =
      SheetReader(workbook, file).read(decode_text(archive.read(workbook.sheet_part), file));
  Table table = parse_sheet_text(join_accents(std::move(text)), file, options.header);
  return workbook.warning.empty() ? table : with_warning(table, workbook.warning);
}

}  // namespace netprox
