#pragma once

#include <atomic>
#include <filesystem>

#include "cli/batch/fingerprints.hpp"
#include "cli/batch/ledger.hpp"
#include "cli/batch/plan.hpp"
#include "cli/run/flags.hpp"

namespace netprox::cli {

/// What the jobs of a batch share.
struct BatchContext {
  const Plan& plan;
  const Flags& flags;
  const std::filesystem::path& folder;
  const Registry& registry;
  const std::atomic<bool>& interrupt;
  Fingerprints& fingerprints;
  Ledger& ledger;
};

/// Does the runs of a chain that are not done yet, and enters every one in the ledger. A run that
/// fails is entered as an error. Each starts from the chain's last solved run.
void run_chain(const Chain& chain, const BatchContext& batch);

}  // namespace netprox::cli
