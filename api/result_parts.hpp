#pragma once

#include <netprox/io.hpp>
#include <netprox/load.hpp>
#include <optional>

#include "framework/io/files.hpp"
#include "framework/io/history.hpp"
#include "framework/io/outcome.hpp"

namespace netprox {

struct Result::Parts {
  Outcome outcome;
  std::vector<NewFile> files;                 ///< by their bare names; they refer to these parts
  std::vector<std::filesystem::path> inputs;  ///< absolute; saving must not replace them

  // What the files of a run in this process are written from.
  std::shared_ptr<const Reference> reference;
  std::optional<History> history;
  std::vector<Position> positions;
  std::optional<State> state;
};

/// Writes the files into a folder that is open and vetted; `has_state` says whether state.bin too.
void write_into(const std::filesystem::path& folder, const Result::Parts& parts, bool has_state);

}  // namespace netprox
