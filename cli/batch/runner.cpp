#include "cli/batch/runner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <new>
#include <optional>
#include <utility>

#include "cli/run/folder.hpp"
#include "cli/run/prepare.hpp"
#include "dsl/data/text.hpp"
#include "framework/io/checkpoints.hpp"
#include "framework/io/names.hpp"

namespace netprox::cli {
namespace {

namespace fs = std::filesystem;

Record failure(std::string message) {
  Record record;
  record.status = "error";
  record.message = std::move(message);
  return record;
}

void fill_in(Record& record, const Outcome& outcome) {
  const Solution& solution = outcome.solution;
  record.status = to_string(solution.status);
  record.message = solution.message;
  record.objective = solution.objective;
  record.violation = solution.violation;
  record.rounds = solution.rounds;
  record.seconds = outcome.compile_seconds + solution.seconds;
  record.coefficients = report::coefficients(solution.values);
  for (const auto& [quantity, numbers] : solution.values.globals) {
    if (numbers.size() == 1 && solution.objective) {
      record.figures.push_back({quantity.name, numbers[0]});
    }
  }
}

/// A start from a very different answer can be worse than none, and must not cost a run its own.
bool blames_warm_start(const Record& record) {
  constexpr std::array final{Status::solved, Status::interrupted, Status::time_limit};
  return record.warm && std::ranges::count(final, record.status, netprox::to_string) == 0;
}

/// One run. Its record is removed first and written last, so a folder with a record is whole.
class Runner {
 public:
  Runner(const Run& run, const BatchContext& batch)
      : run_(run), batch_(batch), folder_(batch.folder / run.folder), flags_(batch.flags) {
    flags_.load.params.merge(batch.plan.params_of(run));
  }

  const fs::path& folder() const { return folder_; }

  /// The record of an earlier command, where nothing has changed since.
  std::optional<Record> finished() const {
    std::error_code ignored;
    const auto is_there = [&](std::string_view name) {
      return fs::is_regular_file(folder_ / name, ignored);
    };
    if (!is_there(record_file) || !std::ranges::all_of(result_files, is_there)) {
      return std::nullopt;
    }
    try {
      std::optional<Record> record = parse_record(read_bytes(folder_ / record_file));
      return record && batch_.fingerprints.is_current(*record, flags_.load) ? record : std::nullopt;
    } catch (const Error&) {
      return std::nullopt;
    }
  }

  /// `before` is the folder of the run to start from.
  Record run(const std::optional<fs::path>& before) const {
    remove_results();
    try {
      Record record = solve(before);
      if (!blames_warm_start(record)) {
        return record;
      }
      remove_results();
      return solve(std::nullopt);
    } catch (const std::bad_alloc&) {
      return failure("out of memory; fewer --jobs may do");
    } catch (const std::exception& error) {
      return failure(error.what());
    }
  }

 private:
  void remove_results() const {
    std::error_code ignored;
    fs::remove(folder_ / record_file, ignored);
    for (const std::string_view name : result_files) {
      fs::remove(folder_ / name, ignored);
    }
  }

  Record solve(const std::optional<fs::path>& before) const {
    Transport& alone = single_process();
    const Stopwatch watch;
    LoadedProblem loaded = load_problem(run_.file, batch_.registry, flags_, alone);
    for (const std::string& warning : loaded.warnings) {
      batch_.ledger.warn(warning);
    }
    Record record;
    batch_.fingerprints.sign(record, flags_.load, loaded.inputs);
    const std::shared_ptr<const Graph> graph = loaded.problem.graph;
    Solver solver = compile(loaded, alone);
    record.warm = before && start_warm(solver, *graph, *before);
    make_folder(folder_);

    Outcome outcome;
    outcome.compile_seconds = watch.seconds();
    History history(nullptr, alone);
    outcome.solution = iterate(solver, history);
    fill_in(record, outcome);
    for (const std::string& warning : outcome.solution.warnings) {
      batch_.ledger.warn(fmt::format("{}: {}", run_.folder, warning));
    }

    save_whole_state(folder_, *graph, solver.state(), alone);
    write_results(folder_, outcome, history, page_of(run_.file, flags_.load, loaded));
    if (outcome.solution.status != Status::interrupted && !blames_warm_start(record)) {
      write_file(folder_ / record_file, [&](Writer& out) { out << to_json(record); });
    }
    return record;
  }

  // The state comes from the disk even where this job has just made it, so a batch that was
  // resumed takes the very same path as one that was not.
  bool start_warm(Solver& solver, const Graph& graph, const fs::path& before) const {
    const std::string file = (before / state_file).string();
    try {
      const std::string bytes = read_bytes(file);
      return parse_state_label(bytes, file).network == network_checksum(graph) &&
             solver.start_from(parse_state(bytes, file));
    } catch (const Error& error) {
      batch_.ledger.warn(fmt::format("{}; the next run starts cold", error.what()));
      return false;
    }
  }

  Solution iterate(Solver& solver, History& history) const {
    Hooks hooks;
    hooks.interrupt = &batch_.interrupt;
    hooks.on_progress = [&](const Progress& progress) {
      history.observe(progress);
      batch_.ledger.tick();
      return true;
    };
    Solution solution = solver.solve(hooks);
    history.finish(solution);
    return solution;
  }

  const Run& run_;
  const BatchContext& batch_;
  fs::path folder_;
  Flags flags_;
};

}  // namespace

void run_chain(const Chain& chain, const BatchContext& batch) {
  std::optional<fs::path> last_solved;
  for (std::size_t index = chain.begin; index < chain.end; ++index) {
    const Runner runner(batch.plan.runs[index], batch);
    std::optional<Record> record = runner.finished();
    const bool kept = record.has_value();
    if (!kept && batch.interrupt) {
      continue;
    }
    if (!kept) {
      record = runner.run(last_solved);
    }
    if (record->status == to_string(Status::solved)) {
      last_solved = runner.folder();
    }
    batch.ledger.enter(index, std::move(*record), kept);
  }
}

}  // namespace netprox::cli
