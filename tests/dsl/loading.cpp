#include "tests/dsl/loading.hpp"

#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <netprox/error.hpp>

namespace netprox {

Loading::Loading()
    : folder(std::filesystem::path(testing::TempDir()) /
             ("netprox-dsl-" + std::to_string(getpid()))) {
  std::filesystem::create_directories(folder);
}

Loading::~Loading() {
  std::error_code ignored;
  std::filesystem::remove_all(folder, ignored);
}

void Loading::write(const std::string& name, const std::string& text) const {
  std::ofstream(folder / name, std::ios::binary) << text;
}

LoadedProblem Loading::load(const std::string& text, Transport& transport) const {
  static const Registry registry = Registry::standard();
  return load_text(text, folder / "model.prox", registry, settings, transport);
}

std::string Loading::refusal(const std::string& text, Transport& transport) const {
  try {
    load(text, transport);
    return "";
  } catch (const Error& error) {
    std::string message = error.what();
    const std::string prefix = folder.string() + "/";
    for (auto at = message.find(prefix); at != std::string::npos; at = message.find(prefix)) {
      message.erase(at, prefix.size());
    }
    return message;
  }
}

Entries at_tens(const Affine& map, std::size_t member) {
  Entries entries(map.offset.of(member), map.offset.of(member) + map.rows());
  for (std::size_t r = 0; r < map.rows(); ++r) {
    for (Index k = map.row_start[r]; k < map.row_start[r + 1]; ++k) {
      entries[r] += map.coefficients.of(member)[k] * 10 * (map.columns[k] + 1);
    }
  }
  return entries;
}

Entries last_term(const std::vector<Shape>& shapes, Index place) {
  for (const Shape& shape : shapes) {
    const auto found = std::ranges::find(shape.members, place);
    if (found != shape.members.end() && !shape.terms.empty()) {
      return at_tens(shape.terms.back().map, found - shape.members.begin());
    }
  }
  return {};
}

}  // namespace netprox
