#include "dsl/elaborate/scope/stand_ins.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <netprox/error.hpp>
#include <numeric>

#include "dsl/data/table/cells.hpp"
#include "dsl/data/text/accents.hpp"
#include "dsl/data/text/number_text.hpp"
#include "dsl/data/text/text.hpp"

namespace netprox::elaborate {
namespace {

/// Makes the table that a file with the same data would give.
class Conversion {
 public:
  Conversion(const std::string& name, const ReadOptions& options)
      : name_(name), options_(options) {}

  Table operator()(const memory::Dense& dense) const {
    Cells cells = of_size(dense.rows, dense.cols);
    if (dense.numbers.size() != dense.rows * dense.cols) {
      refuse(fmt::format("{} numbers do not fill {} x {} cells", dense.numbers.size(), dense.rows,
                         dense.cols));
    }
    cells.values = dense.numbers;
    return Table(std::move(cells));
  }

  Table operator()(const memory::Sparse& sparse) const {
    check_entries(sparse);
    const auto place = [&](std::size_t k) { return std::pair(sparse.row[k], sparse.column[k]); };
    std::vector<std::size_t> order(sparse.value.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    if (!std::ranges::is_sorted(order, {}, place)) {
      std::ranges::stable_sort(order, {}, place);
    }
    SparseMatrix matrix{sparse.rows, sparse.cols, std::vector<Index>(sparse.rows + 1), {}, {}};
    for (std::size_t n = 0; n < order.size(); ++n) {
      const std::size_t k = order[n];
      if (n == 0 || place(order[n - 1]) != place(k)) {
        ++matrix.row_start[sparse.row[k] + 1];
        matrix.columns.push_back(static_cast<Index>(sparse.column[k]));
        matrix.values.push_back(0);
      }
      matrix.values.back() += sparse.value[k];
      if (std::isnan(matrix.values.back())) {
        refuse(fmt::format("row {}, column {} is NaN", sparse.row[k] + 1, sparse.column[k] + 1));
      }
    }
    std::partial_sum(matrix.row_start.begin(), matrix.row_start.end(), matrix.row_start.begin());
    Cells cells;
    cells.file = name_;
    cells.rows = sparse.rows;
    cells.cols = sparse.cols;
    cells.sparse = std::move(matrix);
    return Table(std::move(cells));
  }

  Table operator()(const memory::Frame& frame) const { return Table(of_frame(frame)); }

  Table operator()(const memory::Network& network) const {
    if (network.nodes.columns.empty() || network.edges.columns.size() < 2) {
      refuse("a graph needs a column of node ids, and two of its edges' ends");
    }
    Cells cells = of_frame(network.edges);
    cells.nodes = Conversion("the nodes of " + name_, options_)(network.nodes);
    return Table(std::move(cells));
  }

  Table operator()(const memory::Bytes& bytes) const {
    return parse_table(bytes.contents, name_, options_);
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const { throw Error(name_ + ": " + cause); }

  Cells of_size(std::size_t rows, std::size_t cols) const {
    check_table_size(rows, cols, name_);
    Cells cells;
    cells.file = name_;
    cells.rows = rows;
    cells.cols = cols;
    return cells;
  }

  void check_entries(const memory::Sparse& sparse) const {
    const std::size_t count = sparse.value.size();
    if (sparse.row.size() != count || sparse.column.size() != count) {
      refuse("a sparse matrix needs one row and one column for each value");
    }
    if (std::max({sparse.rows, sparse.cols, count}) > max_cells) {
      refuse(fmt::format("its rows, columns or entries are past the limit of {}", max_cells));
    }
    for (std::size_t k = 0; k < count; ++k) {
      if (static_cast<std::size_t>(sparse.row[k]) >= sparse.rows ||
          static_cast<std::size_t>(sparse.column[k]) >= sparse.cols) {
        refuse(fmt::format("entry {} lies outside its {} x {} cells", k + 1, sparse.rows,
                           sparse.cols));
      }
    }
  }

  static std::size_t length_of(const memory::Column& column) {
    return std::max(column.numbers.size(), column.texts.size());
  }

  Cells of_columns(std::span<const memory::Column> columns, std::size_t rows) const {
    Cells cells = of_size(rows, columns.size());
    for (const memory::Column& column : columns) {
      const auto fits = [&](std::size_t size) { return size == 0 || size == rows; };
      if (length_of(column) != rows || !fits(column.numbers.size()) || !fits(column.texts.size())) {
        refuse(fmt::format("the column {} does not have {} rows, as the first has",
                           excerpt(column.name), rows));
      }
    }
    const NumberStyle style(options_.decimal == "," ? ',' : '.');
    cells.values.reserve(rows * columns.size());
    for (std::size_t row = 0; row < rows; ++row) {
      for (const memory::Column& column : columns) {
        if (column.texts.empty() || column.texts[row].empty()) {
          cells.values.push_back(column.numbers.empty() ? no_number : column.numbers[row]);
          continue;
        }
        const std::string& text = column.texts[row];
        cells.spellings.add(cells.values.size(), join_accents(text));
        // Only the writer knows what the comma in 1,234 means.
        const bool is_unclear = options_.decimal.empty() && text.find(',') != std::string::npos;
        cells.values.push_back(is_unclear ? no_number : style.parse(text).value_or(no_number));
      }
    }
    return cells;
  }

  Cells of_frame(const memory::Frame& frame) const {
    const std::size_t rows = frame.columns.empty() ? 0 : length_of(frame.columns.front());
    Cells cells = of_columns(frame.columns, rows);
    if (!std::ranges::all_of(frame.columns, &std::string::empty, &memory::Column::name)) {
      for (const memory::Column& column : frame.columns) {
        cells.names.push_back(join_accents(column.name));
      }
    }
    if (frame.row_labels && !frame.columns.empty()) {
      cells.row_labels = Table(of_columns({&*frame.row_labels, 1}, rows));
    }
    return cells;
  }

  std::string name_;
  const ReadOptions& options_;
};

}  // namespace

StandIns::StandIns(const std::map<std::string, memory::File>& files,
                   const std::filesystem::path& folder) {
  for (const auto& [name, data] : files) {
    const auto [entry, is_new] =
        entries_.emplace((folder / name).lexically_normal(), Entry{name, &data});
    if (!is_new) {
      throw Error(fmt::format("the data in memory called {} and {} stand for one file",
                              excerpt(entry->second.name), excerpt(name)));
    }
  }
}

bool StandIns::has(const std::filesystem::path& file) const {
  return !entries_.empty() && entries_.contains(file.lexically_normal());
}

std::optional<Table> StandIns::read(const std::filesystem::path& file, const ReadOptions& options) {
  if (!has(file)) {
    return std::nullopt;
  }
  Entry& entry = entries_.at(file.lexically_normal());
  // Another call may read the same bytes with other options.
  if (!entry.table || std::holds_alternative<memory::Bytes>(*entry.data)) {
    entry.table = std::visit(Conversion(entry.name, options), *entry.data);
  }
  return entry.table;
}

std::vector<std::string> StandIns::unread() const {
  std::vector<std::string> names;
  for (const auto& [file, entry] : entries_) {
    if (!entry.table) {
      names.push_back(entry.name);
    }
  }
  return names;
}

}  // namespace netprox::elaborate
