#pragma once

#include <atomic>
#include <filesystem>
#include <optional>

#include "cli/batch/fingerprints.hpp"
#include "cli/batch/plan.hpp"
#include "cli/batch/predictor.hpp"
#include "run/flags.hpp"

// One run of a batch. Its record is removed first and written last, so a folder with one is whole.
namespace netprox::cli {

/// What the runs of a batch share.
struct BatchContext {
  const Plan& plan;
  const Flags& flags;
  const std::filesystem::path& folder;
  const Registry& registry;
  const std::atomic<bool>& interrupt;
  Fingerprints& fingerprints;
};

/// The record of an earlier command, where nothing has changed since.
std::optional<Record> finished_record(const Run& run, const BatchContext& batch);

/// In a worker: does the run and tells the batch its record. It starts from `before`.
void do_run(const Run& run, const Predecessors& before, const BatchContext& batch);

}  // namespace netprox::cli
