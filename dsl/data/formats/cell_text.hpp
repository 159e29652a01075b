#pragma once

#include <span>

#include "dsl/data/formats/records.hpp"
#include "dsl/data/table/cells.hpp"
#include "dsl/data/text/number_text.hpp"

namespace netprox {

/// Appends a cell for each field: its value, and its text where the value does not give that back.
void add_cells(std::span<const Field> fields, const NumberStyle& style, Cells& cells);

}  // namespace netprox
