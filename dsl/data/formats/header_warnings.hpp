#pragma once

#include <span>
#include <string>
#include <string_view>

#include "dsl/data/formats/sample.hpp"

// Second readings of the top of a text with no header. Each gives a warning, or "". They quote no
// cell, since warnings pass between sites.
namespace netprox {

/// The first row may be 0, 1, 2, ..., the names that pandas gives to columns that have none.
std::string warning_of_counted_header(std::span<const SampleRow> rows, const std::string& file);

/// The first row may be a header of other numbers, such as years: it alone is quoted, or it alone
/// is whole.
std::string warning_of_numbered_header(std::span<const SampleRow> rows, const std::string& file);

/// A comment above the `first` row may be a row whose first cell starts with # or %.
std::string warning_of_comments(std::string_view text, const SampleRow& first,
                                const std::string& file);

}  // namespace netprox
