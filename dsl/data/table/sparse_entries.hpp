#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

#include "dsl/data/table/table.hpp"

// A sparse matrix on its way from a file's list of entries to compressed rows.
namespace netprox {

struct SparseEntry {
  Index row = 0;
  Index col = 0;
  double value = 0;

  std::uint64_t place() const { return std::uint64_t{row} << 32U | col; }
};

/// Sorts the entries, and leaves one for each place, which `merge` makes of any two.
template <typename Merge>
void merge_places(std::vector<SparseEntry>& entries, const Merge& merge) {
  std::sort(entries.begin(), entries.end(),
            [](const SparseEntry& a, const SparseEntry& b) { return a.place() < b.place(); });
  std::size_t kept = 0;
  for (const SparseEntry& entry : entries) {
    if (kept > 0 && entries[kept - 1].place() == entry.place()) {
      merge(entries[kept - 1], entry);
    } else {
      entries[kept++] = entry;
    }
  }
  entries.resize(kept);
}

[[noreturn]] void refuse_entry(const SparseEntry& entry, const std::string& file, const char* why);
void add_up_repeats(std::vector<SparseEntry>& entries, const std::string& file);
/// `entries` are sorted, with no repeats.
SparseMatrix compressed(const std::vector<SparseEntry>& entries, std::size_t rows,
                        std::size_t cols);

}  // namespace netprox
