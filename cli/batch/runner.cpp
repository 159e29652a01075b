#include "cli/batch/runner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <new>
#include <utility>

#include "cli/batch/worker.hpp"
#include "cli/io/console.hpp"
#include "cli/run/pipeline.hpp"
#include "framework/io/checkpoints.hpp"
#include "framework/io/names.hpp"
#include "framework/support/read_bytes.hpp"

namespace netprox::cli {
namespace {

namespace fs = std::filesystem;

SolveRequest request_for(const Run& run, const BatchContext& batch) {
  SolveRequest request;
  request.file = run.file;
  request.flags = batch.flags;
  request.flags.load.params.merge(batch.plan.params_of(run));
  request.out = batch.folder / run.folder;
  return request;
}

void fill_in(Record& record, const Outcome& outcome) {
  const Solution& solution = outcome.solution;
  record.status = to_string(solution.status);
  record.message = solution.message;
  record.objective = solution.objective;
  record.violation = outcome.has_values ? solution.violation : HUGE_VAL;
  record.rounds = solution.rounds;
  record.seconds = outcome.compile_seconds + solution.seconds;
  record.coefficients = report::coefficients(solution);
  for (const auto& [quantity, numbers] : solution.values.globals) {
    if (numbers.size() == 1 && solution.objective) {
      record.figures.push_back({quantity.name, numbers[0]});
    }
  }
  record.params = settings_of(outcome.origin.params);
  if (outcome.origin.options) {
    record.options = settings_of(*outcome.origin.options);
  }
  record.components = outcome.origin.components.value_or(0);
}

/// A start from a very different answer can be worse than none, and must not cost a run its own.
bool blames_warm_start(const Record& record) {
  constexpr std::array final{Status::solved, Status::interrupted, Status::time_limit};
  return record.warm && std::ranges::count(final, record.status, netprox::to_string) == 0;
}

class Attempt final : public Caller {
 public:
  Attempt(const Run& run, const Predecessors& before, const BatchContext& batch)
      : run_(run), before_(before), batch_(batch), request_(request_for(run, batch)) {}

  /// Returns false, having told the batch nothing, where the run should be done again cold.
  bool make(Watch& watch) {
    std::error_code ignored;
    fs::remove(folder() / record_file, ignored);
    for (const std::string_view name : result_files) {
      fs::remove(folder() / name, ignored);
    }
    remove_unfinished_files(folder());
    run_pipeline(request_, watch, single_process(), *this);
    return is_final_;
  }

  const Registry& registry() override { return batch_.registry; }

  void loaded(const LoadedProblem& loaded) override {
    for (const std::string& warning : loaded.warnings) {
      tell_batch(News::warning, warning);
    }
    Record signed_record;
    batch_.fingerprints.sign(signed_record, request_.flags.load, loaded.inputs, start_);
    signed_ = std::move(signed_record);
  }

  // The state comes from the disk, so a batch that was resumed takes the very same path as one
  // that was not.
  void compiled(Solver& solver, const Graph& graph, const std::vector<int>& /*ranks*/) override {
    if (before_.last == nullptr) {
      return;
    }
    try {
      std::optional<State> state = state_of(*before_.last, graph);
      if (const std::optional<double> reach = secant_reach(before_, run_); state && reach) {
        extrapolate(*state, state_of(*before_.second_last, graph).value_or(State()), *reach);
      }
      is_warm_ = state && solver.start_from(*state);
    } catch (const Error& error) {
      tell_batch(News::warning, fmt::format("{}; the next run starts cold", error.what()));
    }
  }

  void solved(const Solution& solution) override {
    for (const std::string& warning : solution.warnings) {
      warn(warning);
    }
  }

  std::optional<fs::path> open_folder(std::span<const fs::path> /*inputs*/,
                                      std::uintmax_t /*least_bytes*/) override {
    make_folder(folder());
    return folder();
  }

  void show_progress(const std::string& text) override {
    if (pause_.seconds() >= 0.2) {
      tell_batch(News::progress, text);
      pause_ = {};
    }
  }

  void warn(const std::string& warning) override {
    tell_batch(News::warning, fmt::format("{}: {}", run_.folder, warning));
  }

  int deliver(const Outcome& outcome, const std::vector<std::string>& faults) override {
    if (!faults.empty()) {
      return fail(faults.front(), true);
    }
    Record record = outcome.has_values ? signed_ : Record();
    record.warm = is_warm_;
    fill_in(record, outcome);
    is_final_ = !blames_warm_start(record);
    if (!is_final_) {
      return not_solved;
    }
    try {
      if (outcome.has_values && outcome.solution.status != Status::interrupted) {
        write_file(folder() / record_file, [&](Writer& out) { out << to_json(record); });
      }
    } catch (const Error& error) {
      return fail(error.what(), true);
    }
    tell_batch(News::record, to_json(record));
    return success;
  }

  int fail(const std::string& message, bool /*had_rounds*/) override {
    tell_batch(News::record, to_json(failed_record(message)));
    is_final_ = true;
    return not_solved;
  }

 private:
  const fs::path& folder() const { return *request_.out; }

  /// None where that run had another network.
  std::optional<State> state_of(const Run& run, const Graph& graph) const {
    const std::string file = (batch_.folder / run.folder / state_file).string();
    const std::string bytes = read_bytes(file);
    if (parse_state_label(bytes, file).network != network_checksum(graph)) {
      return std::nullopt;
    }
    return parse_state(bytes, file);
  }

  const Run& run_;
  Predecessors before_;
  const BatchContext& batch_;
  SolveRequest request_;
  fs::file_time_type start_ = fs::file_time_type::clock::now();
  Stopwatch pause_;
  Record signed_;
  std::atomic<bool> is_warm_ = false;
  bool is_final_ = true;
};

}  // namespace

std::optional<Record> finished_record(const Run& run, const BatchContext& batch) {
  const SolveRequest request = request_for(run, batch);
  std::error_code ignored;
  const auto is_there = [&](std::string_view name) {
    return fs::is_regular_file(*request.out / name, ignored);
  };
  if (!is_there(record_file) || !std::ranges::all_of(result_files, is_there)) {
    return std::nullopt;
  }
  try {
    std::optional<Record> record = parse_record(read_bytes(*request.out / record_file));
    return record && batch.fingerprints.is_current(*record, request.flags.load) ? record
                                                                                : std::nullopt;
  } catch (const Error&) {
    return std::nullopt;
  }
}

void do_run(const Run& run, const Predecessors& before, const BatchContext& batch) {
  try {
    Watch watch(batch.flags.solver.time_limit, &batch.interrupt);
    if (!Attempt(run, before, batch).make(watch)) {
      Attempt(run, {}, batch).make(watch);
    }
  } catch (const std::bad_alloc&) {
    tell_batch(News::record, to_json(failed_record("out of memory; fewer --jobs may do")));
  } catch (const std::exception& error) {
    tell_batch(News::record, to_json(failed_record(error.what())));
  }
}

}  // namespace netprox::cli
