#include <fmt/format.h>

#include <algorithm>

#include "api/result_parts.hpp"
#include "framework/io/names.hpp"
#include "framework/io/summary.hpp"
#include "run/folder.hpp"

namespace netprox {

const Solution& Result::solution() const { return parts_->outcome.solution; }

std::string Result::summary() const {
  return contents_as_text([&](Writer& out) { write_summary(out, parts_->outcome); });
}

std::vector<std::string> Result::files() const {
  std::vector<std::string> names(parts_->files.size());
  std::ranges::transform(parts_->files, names.begin(), &NewFile::path);
  return names;
}

std::string Result::file(std::string_view name) const {
  const auto found = std::ranges::find(parts_->files, name, &NewFile::path);
  if (found == parts_->files.end()) {
    throw Error(fmt::format("this result has no {}", name));
  }
  return contents_as_text(found->contents);
}

void Result::save(const std::filesystem::path& folder) const {
  const OutputFolder opened(folder);
  require_fit_for_results(opened, parts_->inputs, 0);
  write_into(folder, *parts_, true);
}

void write_into(const std::filesystem::path& folder, const Result::Parts& parts, bool has_state) {
  std::vector<NewFile> files;
  for (const auto& [name, contents] : parts.files) {
    if (has_state || name != state_file) {
      files.push_back({folder / name, contents});
    }
  }
  write_files(files);
}

}  // namespace netprox
