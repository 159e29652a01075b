#pragma once

#include <string>

namespace netprox {

/// UTF-8 with each European letter and the separate accent after it, as macOS stores them, made one
/// character, as keyboards type them.
std::string join_accents(std::string text);

}  // namespace netprox
