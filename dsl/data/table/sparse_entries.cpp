#include "dsl/data/table/sparse_entries.hpp"

#include <fmt/format.h>

#include <cmath>
#include <netprox/error.hpp>
#include <numeric>

namespace netprox {

void refuse_entry(const SparseEntry& entry, const std::string& file, const char* why) {
  throw Error(fmt::format("{}: the entry ({}, {}) {}", file, entry.row + 1, entry.col + 1, why));
}

void add_up_repeats(std::vector<SparseEntry>& entries, const std::string& file) {
  merge_places(entries, [&](SparseEntry& kept, const SparseEntry& repeat) {
    kept.value += repeat.value;
    if (std::isnan(kept.value)) {
      refuse_entry(kept, file, "is given both as inf and as -inf");
    }
  });
}

SparseMatrix compressed(const std::vector<SparseEntry>& entries, std::size_t rows,
                        std::size_t cols) {
  SparseMatrix matrix{rows, cols, std::vector<Index>(rows + 1), {}, {}};
  matrix.columns.reserve(entries.size());
  matrix.values.reserve(entries.size());
  for (const SparseEntry& entry : entries) {
    ++matrix.row_start[entry.row + 1];
    matrix.columns.push_back(entry.col);
    matrix.values.push_back(entry.value);
  }
  std::partial_sum(matrix.row_start.begin(), matrix.row_start.end(), matrix.row_start.begin());
  return matrix;
}

}  // namespace netprox
