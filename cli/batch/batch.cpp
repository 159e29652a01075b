#include "cli/batch/batch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <span>

#include "cli/batch/jobs.hpp"
#include "cli/batch/overview.hpp"
#include "cli/io/signals.hpp"
#include "dsl/data/formats/read.hpp"
#include "dsl/data/text/text.hpp"
#include "framework/io/names.hpp"
#include "framework/io/text.hpp"
#include "framework/support/ranks.hpp"
#include "run/prepare.hpp"

namespace netprox::cli {
namespace {

Plan plan_of(const BatchRequest& request, Transport& transport) {
  std::vector<Sweep> sweeps = request.sweeps;
  if (request.runs_table) {
    std::string bytes;
    on_first_rank(transport, [&] { bytes = read_bytes(*request.runs_table); });
    sweeps.insert(sweeps.begin(),
                  parse_runs_table(transport.broadcast(bytes), request.runs_table->string()));
  }
  Plan plan = make_plan(request.files, sweeps);
  for (const std::string& param : plan.params) {
    if (request.flags.load.params.contains(param)) {
      throw Error(fmt::format("the param {} is both swept and given by --set", param));
    }
  }
  return plan;
}

void open_folder(std::optional<OutputFolder>& folder, const BatchRequest& request,
                 const Plan& plan) {
  std::vector<std::filesystem::path> inputs = request.files;
  if (request.runs_table) {
    inputs.push_back(*request.runs_table);
  }
  folder.emplace(request.out);
  folder->require_replaceable(std::array{summary_file, report_file}, inputs);
  folder->require_own_table(summary_file, "objective");
  if (!folder->warning().empty()) {
    print_warning(folder->warning());
  }
  // Whenever this command is killed, nothing may show the results of other inputs.
  const std::vector<Record> pending(plan.runs.size());
  write_summary_csv(request.out, plan, pending);
  write_folds_csv(request.out, plan, pending);
  std::error_code ignored;
  std::filesystem::remove(request.out / report_file, ignored);
}

/// Chains are dealt out in turn, so the same ranks find their own folders again after a kill.
std::vector<Chain> own_chains(const Plan& plan, bool cold, int jobs, Transport& transport) {
  double workers = jobs;
  transport.sum({&workers, 1});
  const std::vector<Chain> all =
      make_chains(plan.runs.size(), cold ? 1 : plan.path_length, static_cast<std::size_t>(workers));
  std::vector<Chain> chains;
  for (std::size_t k = transport.rank(); k < all.size(); k += transport.size()) {
    chains.push_back(all[k]);
  }
  return chains;
}

std::size_t count_runs(std::span<const Chain> chains) {
  std::size_t runs = 0;
  for (const Chain& chain : chains) {
    runs += chain.end - chain.begin;
  }
  return runs;
}

/// Every run's record on rank 0.
std::vector<Record> run_all(const BatchRequest& request, const Plan& plan, const Registry& registry,
                            Transport& transport) {
  const int cores = share_of_cores(transport);
  const int wanted_jobs = request.jobs > 0 ? request.jobs : cores;
  const std::vector<Chain> chains = own_chains(plan, request.cold, wanted_jobs, transport);
  const int jobs = std::clamp(static_cast<int>(chains.size()), 1, wanted_jobs);

  Flags flags = request.flags;
  Shelf shelf;
  flags.load.cache = make_data_cache();
  if (count_runs(chains) > 1) {
    flags.load.cache->share_through(std::bind_front(&Shelf::get, &shelf));
  }
  if (flags.solver.threads == 0) {
    flags.solver.threads = std::max(1, cores / jobs);
  }
  Fingerprints fingerprints(registry, flags, request.cold, shelf);
  Ledger ledger(plan, request.out, count_runs(chains), transport);
  run_jobs(chains, jobs, {plan, flags, request.out, registry, catch_interrupts(), fingerprints},
           shelf, ledger);
  ledger.gather();
  if (transport.rank() == 0 && ledger.kept() > 0) {
    print_note(fmt::format("kept {} already done", counted(ledger.kept(), "run")));
  }
  return ledger.records();
}

int deliver(const BatchRequest& request, const Plan& plan, const std::vector<Record>& records) {
  const auto count = [&](std::string_view status) {
    return std::ranges::count(records, status, &Record::status);
  };
  bool delivered = print_results([&](Writer& out) { write_tally(out, plan, records); });
  try {
    write_summary_csv(request.out, plan, records);
    write_folds_csv(request.out, plan, records);
    write_batch_page(request.out, plan, records);
    print_note(fmt::format("the results are in {}", (request.out / summary_file).string()));
  } catch (const Error& error) {
    print_error(error.what());
    delivered = false;
  }
  if (count("pending") + count("interrupted") > 0) {
    print_note("the same command goes on from here");
  }
  return delivered && count("solved") == std::ssize(records) ? success : not_solved;
}

}  // namespace

int run_batch(const BatchRequest& request, Transport& transport) {
  const Plan plan = plan_of(request, transport);
  const Registry registry = load_registry(request.flags, transport);
  catch_interrupts();
  std::optional<OutputFolder> folder;
  on_first_rank(transport, [&] { open_folder(folder, request, plan); });
  on_every_rank(transport, [&] { make_folder(request.out / "runs"); });
  const std::vector<Record> records = run_all(request, plan, registry, transport);
  return transport.rank() == 0 ? deliver(request, plan, records) : success;
}

}  // namespace netprox::cli
