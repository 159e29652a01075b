#pragma once

#include <optional>
#include <string>
#include <vector>

#include "dsl/data/formats/sample.hpp"

namespace netprox {

/// Where a table starts in its text.
struct TableStart {
  RecordReader data;               ///< reads the first row of data next
  std::vector<std::string> names;  ///< empty without a header
  std::size_t width = 0;
  std::size_t line = 0;      ///< of the row that sets the width
  std::string warning = {};  ///< a second reading of the header
};

/// Skips titles and takes the header, if there is one. `sample` must have a row.
TableStart find_table(const Sample& sample, std::optional<bool> has_header,
                      const std::string& file);

}  // namespace netprox
