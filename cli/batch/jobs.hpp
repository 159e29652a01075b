#pragma once

#include <span>

#include "cli/batch/ledger.hpp"
#include "cli/batch/runner.hpp"
#include "cli/batch/shelf.hpp"

namespace netprox::cli {

/// Enters in the ledger the runs of the chains that an earlier command finished, then does the
/// others, `jobs` chains at a time. Each run starts from its chain's last solved one.
void run_jobs(std::span<const Chain> chains, std::size_t jobs, const BatchContext& batch,
              Shelf& shelf, Ledger& ledger);

}  // namespace netprox::cli
