#pragma once

#include <string>
#include <string_view>

#include "dsl/data/table/table.hpp"

// A table as bytes for another process of the same program, far faster to unpack than to parse.
namespace netprox {

std::string pack_table(const Table& table);
Table unpack_table(std::string_view bytes);

}  // namespace netprox
