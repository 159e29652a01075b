#pragma once

#include <cstdint>
#include <span>

#include "dsl/data/formats/sample.hpp"

namespace netprox {

/// Whether the first row is a header with no cell over the rows' labels, as R's write.table saves
/// it, and pandas between blanks. The other reading is a title, or a separator that lacks quotes.
enum class ShortHeader : std::uint8_t { no, unlikely, likely, yes };

ShortHeader short_header(std::span<const SampleRow> rows);

/// Whether the fields from `first` on are 0, 1, 2, ..., as pandas calls columns with no name.
bool counts_columns(const SampleRow& row, std::size_t first);

/// Whether each row below starts with a field of its own from the top row, from `first` on.
bool repeats_row_labels(std::span<const SampleRow> rows, std::size_t first);

}  // namespace netprox
