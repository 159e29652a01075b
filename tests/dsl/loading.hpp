#pragma once

#include <gmock/gmock.h>

#include <filesystem>
#include <netprox/load.hpp>
#include <string>
#include <vector>

namespace netprox {

using Entries = std::vector<double>;

/// Loads problem texts as "model.prox" in a folder of its own.
class Loading : public testing::Test {
 protected:
  Loading();
  ~Loading() override;

  void write(const std::string& name, const std::string& text) const;
  LoadedProblem load(const std::string& text, Transport& transport = single_process()) const;
  /// The message with which `text` is refused, without the folder's name; or "".
  std::string refusal(const std::string& text, Transport& transport = single_process()) const;

  std::filesystem::path folder;
  LoadSettings settings;
};

/// A x + b for one member, where x is 10, 20, 30, ...
Entries at_tens(const Affine& map, std::size_t member);

/// The same for the last term of a node or an edge; empty where it has none.
Entries last_term(const std::vector<Shape>& shapes, Index place);

}  // namespace netprox
