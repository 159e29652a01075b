#pragma once

#include <string>
#include <string_view>

#include "dsl/data/formats/read.hpp"
#include "dsl/data/formats/sample.hpp"

namespace netprox {

/// The text's first rows, split at the separator that `options` name or that the text shows.
/// Throws Error where a comma may be a separator or a decimal mark.
Sample split_sample(std::string_view text, const std::string& file, const ReadOptions& options);

}  // namespace netprox
