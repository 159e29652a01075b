#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace netprox::cli {

inline constexpr std::size_t most_runs = 100'000;

/// Values for some params: a row for each run, and at least one row.
struct Sweep {
  std::vector<std::string> names;
  std::vector<std::vector<std::string>> rows;
};

/// NAME=ITEM,ITEM,... where an item is a value, A:B, lin:A:B:N or log:A:B:N.
Sweep parse_sweep(std::string_view text);

/// A delimited table whose header names the params. `file` is its name.
Sweep parse_runs_table(std::string bytes, const std::string& file);

}  // namespace netprox::cli
