#include "dsl/elaborate/values/table_view.hpp"

#include <fmt/format.h>

#include <netprox/error.hpp>

#include "dsl/elaborate/values/fault.hpp"
#include "dsl/syntax/source_file.hpp"
#include "dsl/syntax/suggest.hpp"

namespace netprox::elaborate {
namespace {

std::vector<std::size_t> widened(const std::vector<Index>& places) {
  return {places.begin(), places.end()};
}

}  // namespace

TableView::TableView(Table whole)
    : table(std::move(whole)),
      rows(Positions::run(0, table.rows())),
      cols(Positions::run(0, table.cols())) {}

Extent TableView::extent() const {
  return is_row_as_vector ? Extent{cols.size, 1} : Extent{rows.size, cols.size};
}

std::vector<std::string> TableView::names() const {
  std::vector<std::string> taken;
  if (!table.names().empty()) {
    for (const Index c : cols.uniform()) {
      taken.push_back(table.names()[c]);
    }
  }
  return taken;
}

std::size_t TableView::column(const std::string& name) const {
  if (const auto in_table = table.find_column(name)) {
    const std::vector<Index> places = cols.uniform();
    if (const auto found = std::ranges::find(places, *in_table); found != places.end()) {
      return static_cast<std::size_t>(found - places.begin());
    }
  }
  const bool is_whole = cols.is_all_of(table.cols()) && !table.file().empty();
  fail(fmt::format("{} has no column '{}'", is_whole ? table.file() : "this table",
                   syntax::shortened(name)),
       table.names().empty() ? "it has no header, so its columns go by number, as in A[:, 1]"
                             : syntax::suggest(name, names(), "its columns are"));
}

TableView TableView::take(const Positions& inner_rows, const Positions& inner_cols) const {
  TableView part = *this;
  part.rows = rows.take(inner_rows);
  part.cols = cols.take(inner_cols);
  return part;
}

Array TableView::to_array() const {
  if (table.all_numbers()) {
    const Extent whole{table.rows(), table.cols()};
    const auto sparse = table.sparse();
    const Array all =
        sparse ? Array(whole, Sparse(sparse)) : Array(whole, Numbers(table.numbers()));
    const Array part = all.take(rows, cols);
    return is_row_as_vector ? part.transposed() : part;
  }
  const std::size_t size = extent().size();
  const auto fill = [&](std::size_t m, double* out) {
    try {
      for (std::size_t k = 0; k < size; ++k) {
        const auto [row, col] = cell(m, k);
        out[k] = table.number(row, col);
      }
    } catch (const Error& error) {
      fail(error.what(), {}, m);
    }
  };
  return {extent(), Numbers::make(size, members(), fill)};
}

Table TableView::to_table() const {
  Table part = rows.is_all_of(table.rows()) ? table : table.take_rows(widened(rows.uniform()));
  return cols.is_all_of(table.cols()) ? part : part.take_columns(widened(cols.uniform()));
}

}  // namespace netprox::elaborate
