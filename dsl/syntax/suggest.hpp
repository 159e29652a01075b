#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace netprox::syntax {

/// "did you mean 'beta'?" for the candidate nearest to `word`, or "" where none is near.
std::string did_you_mean(std::string_view word, const std::vector<std::string>& candidates);

/// The same, but where none is near: "`lead` a, b, c", cut short where there are many.
std::string suggest(std::string_view word, const std::vector<std::string>& candidates,
                    std::string_view lead);

}  // namespace netprox::syntax
