#include "dsl/data/formats/loose_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <netprox/error.hpp>

#include "dsl/data/formats/archive.hpp"
#include "dsl/data/formats/cell_text.hpp"

namespace netprox {

LooseTable::LooseTable(std::string file, std::vector<std::string> leading)
    : leading_(leading.size()) {
  cells_.file = std::move(file);
  cells_.names = std::move(leading);
  cells_.is_text_file = true;
}

std::size_t LooseTable::column(std::string_view name) {
  if (const auto found = attributes_.find(name); found != attributes_.end()) {
    return found->second;
  }
  for (std::size_t col = 0; col < leading_; ++col) {
    if (cells_.names[col] == name) {
      cells_.names[col].clear();
    }
  }
  cells_.names.emplace_back(name);
  return attributes_[std::string(name)] = cells_.names.size() - 1;
}

std::size_t LooseTable::add_row(std::size_t line) {
  check_table_size(cells_.rows + 1, cells_.names.size(), cells_.file);
  cells_.lines.add(cells_.rows, line);
  return cells_.rows++;
}

void LooseTable::set(std::size_t row, std::size_t col, std::string_view text) {
  // A default is repeated for each row, so the text can far outgrow its file.
  if (text_.size() + text.size() > max_unpacked_bytes) {
    refuse_unpacked_size(cells_.file);
  }
  given_.push_back({static_cast<Index>(row), static_cast<Index>(col), text_.size(), text.size()});
  text_ += text;
}

Cells LooseTable::finish() && {
  cells_.cols = cells_.names.size();
  check_table_size(cells_.rows, cells_.cols, cells_.file);
  if (!std::ranges::is_sorted(given_, {}, &Cell::row)) {
    std::ranges::stable_sort(given_, {}, &Cell::row);
  }
  cells_.values.reserve(cells_.rows * cells_.cols);
  const NumberStyle style = NumberStyle::of_programs();
  auto next = given_.begin();
  for (std::vector<Field> fields; cells_.values.size() < cells_.rows * cells_.cols;) {
    fields.assign(cells_.cols, {});
    for (; next != given_.end() && next->row == cells_.values.size() / cells_.cols; ++next) {
      fields[next->col].text = trimmed(std::string_view(text_).substr(next->start, next->size));
    }
    add_cells(fields, style, cells_);
  }
  return std::move(cells_);
}

Cells counted_nodes(std::size_t count, const std::vector<std::string>& attributes,
                    const std::string& file) {
  if (count > max_side) {
    throw Error(fmt::format("{} has {} nodes, past the limit of {}", file, count, max_side));
  }
  Cells nodes;
  nodes.file = file;
  nodes.names = attributes;
  nodes.names.insert(nodes.names.begin(), "id");
  nodes.rows = count;
  nodes.cols = nodes.names.size();
  nodes.values.resize(count * nodes.cols);
  for (std::size_t row = 0; row < count; ++row) {
    nodes.values[row * nodes.cols] = static_cast<double>(row + 1);
  }
  return nodes;
}

}  // namespace netprox
