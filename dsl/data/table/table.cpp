#include "dsl/data/table/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <netprox/error.hpp>
#include <numeric>

#include "dsl/data/table/cells.hpp"
#include "dsl/data/text/number_text.hpp"
#include "dsl/data/text/text.hpp"

namespace netprox {
namespace {

double value_of(const Cells& cells, std::size_t row, std::size_t col) {
  if (!cells.sparse) {
    return cells.values[row * cells.cols + col];
  }
  const SparseMatrix& matrix = *cells.sparse;
  const auto last = matrix.columns.begin() + matrix.row_start[row + 1];
  const auto found = std::lower_bound(matrix.columns.begin() + matrix.row_start[row], last, col);
  return found != last && *found == col ? matrix.values[found - matrix.columns.begin()] : 0;
}

std::string title(const Cells& cells) { return cells.file.empty() ? "this table" : cells.file; }

std::size_t file_column(const Cells& cells, std::size_t col) {
  return cells.file_columns.empty() ? col : cells.file_columns[col];
}

/// The `count` rows row_at(0), row_at(1), ... in the given columns.
template <typename RowAt>
Cells part_of(const Cells& whole, std::size_t count, const RowAt& row_at,
              std::span<const std::size_t> cols) {
  check_table_size(count, cols.size(), "the part taken of " + title(whole));
  Cells part;
  part.rows = count;
  part.cols = cols.size();
  part.file = whole.file;
  part.is_text_file = whole.is_text_file;
  part.header_is_guessed = whole.header_is_guessed;
  part.warnings = whole.warnings;
  part.header_warning = whole.header_warning;
  for (const std::size_t col : cols) {
    part.file_columns.push_back(file_column(whole, col));
    if (!whole.names.empty()) {
      part.names.push_back(whole.names[col]);
    }
  }
  part.values.reserve(count * cols.size());
  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t row = row_at(k);
    part.lines.add(k, whole.lines.of(row));
    for (const std::size_t col : cols) {
      if (const auto spelling = whole.spellings.find(row * whole.cols + col)) {
        part.spellings.add(part.values.size(), *spelling);
      }
      part.values.push_back(value_of(whole, row, col));
    }
  }
  return part;
}

}  // namespace

Table::Table() : Table(Cells{}) {}

Table::Table(Cells cells) {
  cells.all_numbers = std::ranges::none_of(cells.values, [](double x) { return std::isnan(x); });
  cells_ = std::make_shared<const Cells>(std::move(cells));
}

Table Table::of_numbers(std::size_t rows, std::size_t cols, std::vector<double> numbers,
                        std::vector<std::string> names) {
  Cells cells;
  cells.rows = rows;
  cells.cols = cols;
  cells.values = std::move(numbers);
  cells.names = std::move(names);
  return Table(std::move(cells));
}

Table Table::of_entries(std::size_t rows, std::size_t cols, const std::vector<Entry>& entries) {
  Cells cells;
  cells.rows = rows;
  cells.cols = cols;
  for (const Entry& entry : entries) {
    const auto* text = std::get_if<std::string>(&entry);
    if (text != nullptr && !text->empty()) {
      cells.spellings.add(cells.values.size(), *text);
    }
    cells.values.push_back(text != nullptr ? no_number : std::get<double>(entry));
  }
  return Table(std::move(cells));
}

std::size_t Table::rows() const { return cells_->rows; }
std::size_t Table::cols() const { return cells_->cols; }
const std::string& Table::file() const { return cells_->file; }
const std::vector<std::string>& Table::names() const { return cells_->names; }
bool Table::all_numbers() const { return cells_->all_numbers; }

std::optional<std::size_t> Table::find_column(std::string_view name) const {
  const auto only = [&](const auto& fits) {
    std::optional<std::size_t> found;
    for (std::size_t col = 0; col < names().size(); ++col) {
      if (!fits(names()[col])) {
        continue;
      }
      if (found) {
        throw Error(fmt::format("{} has two columns that fit the name {}: {} ({}) and {} ({})",
                                title(*cells_), excerpt(name), file_column(*cells_, *found) + 1,
                                excerpt(names()[*found]), file_column(*cells_, col) + 1,
                                excerpt(names()[col])));
      }
      found = col;
    }
    return found;
  };
  if (const auto exact = only([&](const std::string& own) { return own == name; })) {
    return exact;
  }
  const std::string folded = fold_case(name);
  return only([&](const std::string& own) { return fold_case(own) == folded; });
}

std::size_t Table::column(std::string_view name) const {
  if (const auto found = find_column(name)) {
    return *found;
  }
  throw Error(
      fmt::format("{} has no column {}; {}", title(*cells_), excerpt(name),
                  names().empty() ? "it has no header" : "its columns are " + excerpts(names())));
}

bool Table::is_number(std::size_t row, std::size_t col) const {
  return !std::isnan(value_of(*cells_, row, col));
}

bool Table::is_empty(std::size_t row, std::size_t col) const {
  return !is_number(row, col) && !cells_->spellings.find(row * cols() + col);
}

double Table::number(std::size_t row, std::size_t col) const {
  const double value = value_of(*cells_, row, col);
  if (!std::isnan(value)) {
    return value;
  }
  if (is_empty(row, col)) {
    throw Error(where(row, col) + ": expected a number, but the cell is empty");
  }
  const std::string found = text(row, col);
  throw Error(fmt::format("{}: expected a number, found {}{}", where(row, col), excerpt(found),
                          why_no_number(found)));
}

std::shared_ptr<const std::vector<double>> Table::numbers() const {
  if (const auto matrix = sparse()) {
    check_table_size(rows(), cols(), title(*cells_) + ", as a dense matrix,");
    auto dense = std::make_shared<std::vector<double>>(rows() * cols());
    for (std::size_t row = 0; row < rows(); ++row) {
      for (Index k = matrix->row_start[row]; k < matrix->row_start[row + 1]; ++k) {
        (*dense)[row * cols() + matrix->columns[k]] = matrix->values[k];
      }
    }
    return dense;
  }
  for (std::size_t cell = 0; !all_numbers() && cell < cells_->values.size(); ++cell) {
    number(cell / cols(), cell % cols());
  }
  return {cells_, &cells_->values};
}

std::shared_ptr<const SparseMatrix> Table::sparse() const {
  return cells_->sparse ? std::shared_ptr<const SparseMatrix>(cells_, &*cells_->sparse) : nullptr;
}

std::string Table::text(std::size_t row, std::size_t col) const {
  if (const auto spelling = cells_->spellings.find(row * cols() + col)) {
    return std::string(*spelling);
  }
  return is_number(row, col) ? spell_number(number(row, col)) : "";
}

Id Table::id(std::size_t row, std::size_t col) const { return Id(id_view(row, col)); }

IdView Table::id_view(std::size_t row, std::size_t col) const {
  const double value = value_of(*cells_, row, col);
  const auto spelling = cells_->spellings.find(row * cols() + col);
  if (!spelling && std::isnan(value)) {
    throw Error(where(row, col) + ": expected an id, but the cell is empty");
  }
  // The words "true" and "inf" have values, but as ids they are names.
  if (!spelling) {
    return std::isfinite(value) ? IdView{value, {}} : IdView{no_number, value > 0 ? "inf" : "-inf"};
  }
  if (is_letter(spelling->front())) {
    return {no_number, *spelling};
  }
  const double number =
      std::isfinite(value) ? value : parse_plain_number(*spelling).value_or(no_number);
  return {std::isfinite(number) ? number : no_number, *spelling};
}

std::unordered_map<std::string, std::vector<std::size_t>> Table::rows_by_key(
    std::size_t col) const {
  std::unordered_map<std::string, std::vector<std::size_t>> keyed;
  for (std::size_t row = 0; row < rows(); ++row) {
    if (!is_empty(row, col)) {
      keyed[id(row, col).key()].push_back(row);
    }
  }
  return keyed;
}

Table Table::take_rows(std::span<const std::size_t> rows) const {
  std::vector<std::size_t> all(cols());
  std::iota(all.begin(), all.end(), std::size_t{0});
  Cells part = part_of(*cells_, rows.size(), [rows](std::size_t k) { return rows[k]; }, all);
  if (cells_->row_labels) {
    part.row_labels = cells_->row_labels->take_rows(rows);
  }
  return Table(std::move(part));
}

Table Table::take_columns(std::span<const std::size_t> cols) const {
  Cells part = part_of(*cells_, rows(), [](std::size_t k) { return k; }, cols);
  part.row_labels = cells_->row_labels;
  return Table(std::move(part));
}

std::vector<std::string> Table::warnings() const {
  std::vector<std::string> all = cells_->warnings;
  if (!cells_->header_warning.empty()) {
    all.push_back(cells_->header_warning);
  }
  return all;
}

std::string Table::where(std::size_t row) const {
  return fmt::format("{}{}{} {}", file(), file().empty() ? "" : ", ",
                     cells_->is_text_file ? "line" : "row", cells_->lines.of(row));
}

std::string Table::where(std::size_t row, std::size_t col) const {
  std::string place = fmt::format("{}, column {}", where(row), file_column(*cells_, col) + 1);
  if (names().empty() || names()[col].empty()) {
    return place;
  }
  const std::string quoted = excerpt(names()[col]);
  return fmt::format("{} ({})", place, quoted.substr(1, quoted.size() - 2));
}

}  // namespace netprox
