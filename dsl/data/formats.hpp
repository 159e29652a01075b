#pragma once

#include <string>
#include <string_view>

#include "dsl/data/read.hpp"

// The readers. `file` is for messages, and `text` is as decode_text gives it.
namespace netprox {

bool is_npy(std::string_view bytes);
Table parse_npy(std::string_view bytes, const std::string& file);

bool is_matrix_market(std::string_view text);
Table parse_matrix_market(std::string_view text, const std::string& file);

Table parse_delimited(std::string_view text, const std::string& file, const ReadOptions& options);

}  // namespace netprox
