#pragma once

#include <optional>
#include <string>
#include <vector>

#include "dsl/data/formats/archive.hpp"

namespace netprox {

/// What the cells of one sheet of an .xlsx file refer to.
struct Workbook {
  std::string sheet_part;  ///< its name in the archive
  std::vector<std::string> strings;
  std::vector<bool> is_date_style;
  bool counts_from_1904 = false;
  bool awaits_calculation = false;  ///< its writer could not work formulas out
  std::string warning;              ///< of the choice of sheet

  /// "2024-03-02" or "2024-03-02 14:30:00" for a number of days; "14:30:00" for less than one.
  /// Nothing for a number that is no date.
  std::optional<std::string> date_text(double days) const;
};

/// `sheet` is a name, or empty for the first.
Workbook open_workbook(ZipArchive& archive, const std::string& sheet);

}  // namespace netprox
