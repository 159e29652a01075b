#pragma once

#include <filesystem>

#include "run/flags.hpp"

namespace netprox::cli {

struct CheckRequest {
  std::filesystem::path file;
  Flags flags;
  bool json = false;
};

/// `netprox check`. Returns the exit status; bad input throws the same Error on every rank.
int run_check(const CheckRequest& request, Transport& transport);

}  // namespace netprox::cli
