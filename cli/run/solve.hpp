#pragma once

#include <filesystem>
#include <optional>

#include "run/flags.hpp"

namespace netprox::cli {

struct SolveRequest {
  std::filesystem::path file;
  Flags flags;
  bool json = false;
  std::optional<std::filesystem::path> out;
  std::optional<std::filesystem::path> warm_start;
  std::optional<std::filesystem::path> reference;  ///< this and the next two need `out`
  std::optional<double> checkpoint_seconds;
  bool keep_local = false;
};

/// `netprox solve`. Returns the exit status; bad input throws the same Error on every rank.
int run_solve(const SolveRequest& request, Transport& transport);

}  // namespace netprox::cli
