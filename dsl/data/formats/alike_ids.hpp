#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "dsl/data/table/id_numbers.hpp"

namespace netprox {

/// Text in small letters, with one blank for each run of spaces of any kind.
std::string loose_spelling(std::string_view text);

/// Warnings of ids that count as two though they look like one (they differ only in letter case, a
/// kind of space or the spelling of a date), or as one though they may be two (1.1 and 1.10).
/// `what` is a plural, such as "keys".
std::vector<std::string> warnings_of_ids(const IdNumbers& ids, std::string_view what);

}  // namespace netprox
