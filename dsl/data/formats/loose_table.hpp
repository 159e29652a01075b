#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "dsl/data/table/cells.hpp"

namespace netprox {

/// Gathers the table of a graph's nodes or edges, whose attributes come in any order or not at all.
class LooseTable {
 public:
  /// `leading` names the first columns: the id, or the ends. One gives up its name to an attribute.
  LooseTable(std::string file, std::vector<std::string> leading);

  std::size_t rows() const { return cells_.rows; }
  /// The column of an attribute, which is added if it is new.
  std::size_t column(std::string_view name);
  /// Returns the new row.
  std::size_t add_row(std::size_t line);
  /// Text that spells a number is that number. A later value replaces an earlier one.
  void set(std::size_t row, std::size_t col, std::string_view text);

  Cells finish() &&;

 private:
  struct Cell {
    Index row = 0;
    Index col = 0;
    std::size_t start = 0;  ///< in text_
    std::size_t size = 0;
  };

  Cells cells_;
  std::size_t leading_;
  std::map<std::string, std::size_t, std::less<>> attributes_;
  std::vector<Cell> given_;
  std::string text_;
};

/// The nodes 1 ... count of a graph file, as the column "id", and then `attributes` with zeros.
Cells counted_nodes(std::size_t count, const std::vector<std::string>& attributes,
                    const std::string& file);

}  // namespace netprox
