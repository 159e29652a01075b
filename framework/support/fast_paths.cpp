#include "framework/support/fast_paths.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdlib>
#include <netprox/error.hpp>
#include <sstream>
#include <string>

namespace netprox {
namespace {

constexpr std::array<std::string_view, 10> fast_path_names{
    "waves",  "diagonals", "antisymmetric", "lanes",       "shared",
    "border", "triangles", "sparse_root",   "exact_links", "domains"};

unsigned paths_named_by_environment() {
  const char* list = std::getenv("NETPROX_WITHOUT");
  std::istringstream names(list == nullptr ? "" : list);
  unsigned bits = 0;
  for (std::string name; std::getline(names, name, ',');) {
    const auto* found = std::ranges::find(fast_path_names, name);
    if (found == fast_path_names.end()) {
      throw Error(fmt::format("NETPROX_WITHOUT names '{}', which is none of {}", name,
                              fmt::join(fast_path_names, ", ")));
    }
    bits |= 1U << static_cast<unsigned>(found - fast_path_names.begin());
  }
  return bits;
}

std::atomic<unsigned>& paths_off() {
  static std::atomic<unsigned> bits = paths_named_by_environment();
  return bits;
}

unsigned bit_of(FastPath path) { return 1U << static_cast<unsigned>(path); }

}  // namespace

bool is_on(FastPath path) { return (paths_off() & bit_of(path)) == 0; }

WithoutFastPath::WithoutFastPath(FastPath path) : before_(paths_off().fetch_or(bit_of(path))) {}

WithoutFastPath::~WithoutFastPath() { paths_off() = before_; }

}  // namespace netprox
