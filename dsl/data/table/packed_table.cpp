#include "dsl/data/table/packed_table.hpp"

#include "dsl/data/table/cells.hpp"
#include "framework/support/bytes.hpp"

namespace netprox {
namespace {

/// A field that is added to Cells stops this from compiling, until it is listed here too.
template <typename SomeCells, typename Visit>
void for_each_field(SomeCells& cells, Visit& visit) {
  auto& [rows, cols, names, values, spellings, sparse, all_numbers, file, is_text_file,
         is_split_at_blanks, header_is_guessed, warnings, header_warning, lines, file_columns,
         row_labels, entries, nodes, is_undirected] = cells;
  const auto each = [&](auto&... fields) { (visit(fields), ...); };
  each(rows, cols, names, values, spellings, sparse, all_numbers, file, is_text_file,
       is_split_at_blanks, header_is_guessed, warnings, header_warning, lines, file_columns,
       row_labels, entries, nodes, is_undirected);
}

struct CellPacker {
  ByteWriter& out;
  const Cells& cells;

  void operator()(const auto& plain) { out << plain; }
  void operator()(const SparseMatrix& matrix) {
    out << matrix.rows << matrix.cols << matrix.row_start << matrix.columns << matrix.values;
  }
  void operator()(const Table& table) {
    CellPacker inner{out, table.cells()};
    for_each_field(table.cells(), inner);
  }
  template <typename T>
  void operator()(const std::optional<T>& part) {
    out << part.has_value();
    if (part) {
      (*this)(*part);
    }
  }
  void operator()(const Spellings& spellings) {
    for (std::size_t cell = 0; !spellings.empty() && cell < cells.values.size(); ++cell) {
      if (const auto text = spellings.find(cell)) {
        out << true << cell << std::string(*text);
      }
    }
    out << false;
  }
  void operator()(const LineNumbers& lines) {
    for (std::size_t row = 0, line = 0; row < cells.rows; ++row) {
      if (lines.of(row) != ++line) {
        line = lines.of(row);
        out << true << row << line;
      }
    }
    out << false;
  }
};

struct CellUnpacker {
  ByteReader& in;

  void operator()(auto& plain) { in >> plain; }
  void operator()(SparseMatrix& matrix) {
    in >> matrix.rows >> matrix.cols >> matrix.row_start >> matrix.columns >> matrix.values;
  }
  void operator()(Table& table) {
    Cells cells;
    for_each_field(cells, *this);
    table = Table(std::move(cells));
  }
  template <typename T>
  void operator()(std::optional<T>& part) {
    if (in.read<bool>()) {
      (*this)(part.emplace());
    }
  }
  void operator()(Spellings& spellings) {
    while (in.read<bool>()) {
      const auto cell = in.read<std::size_t>();
      spellings.add(cell, in.read<std::string>());
    }
  }
  void operator()(LineNumbers& lines) {
    while (in.read<bool>()) {
      const auto row = in.read<std::size_t>();
      lines.add(row, in.read<std::size_t>());
    }
  }
};

}  // namespace

std::string pack_table(const Table& table) {
  ByteWriter out;
  CellPacker{out, table.cells()}(table);
  return out.bytes();
}

Table unpack_table(std::string_view bytes) {
  ByteReader in(bytes);
  Table table;
  CellUnpacker{in}(table);
  return table;
}

}  // namespace netprox
