#pragma once

#include <span>

#include "dsl/data/cells.hpp"
#include "dsl/data/number_text.hpp"
#include "dsl/data/records.hpp"

namespace netprox {

/// Appends a cell for each field: its value, and its text where the value does not give that back.
void add_cells(std::span<const Field> fields, const NumberStyle& style, Cells& cells);

}  // namespace netprox
