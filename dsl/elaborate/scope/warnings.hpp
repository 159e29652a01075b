#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "dsl/elaborate/scope/environment.hpp"

/// Warnings about what is legal but would quietly leave out a cost or some data, such as a misspelt
/// id in a `where`. Each place in the text is looked at once, however many groups pass it.
namespace netprox::elaborate {

/// For a `sign` b, written at `at`.
void review_comparison(const Value& a, std::string_view sign, const Value& b, std::size_t at,
                       Environment& environment);

/// For select(T, column = i): rows that no node will pick.
void review_selection(const StatementMemory::KeyedRows& keyed, std::size_t column, std::size_t at,
                      Environment& environment);

/// For sum(f(M)), where the writer may have meant f of each row.
void review_sum(const Costs& costs, std::size_t at, Environment& environment);

/// For a param set from outside to text that the file compares it with nowhere, but nearly.
void review_setting(const syntax::File& file, const syntax::Statement& param,
                    const std::string& typed, Environment& environment);

}  // namespace netprox::elaborate
