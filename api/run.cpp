#include <fmt/format.h>

#include <mutex>
#include <netprox/run.hpp>
#include <netprox/watch.hpp>
#include <utility>

#include "api/result_parts.hpp"
#include "framework/io/checkpoints.hpp"
#include "framework/io/names.hpp"
#include "run/description.hpp"
#include "run/folder.hpp"
#include "run/prepare.hpp"
#include "run/progress_text.hpp"

namespace netprox {
namespace {

/// One run, which the caller's thread and the working thread share. The latter may outlast the
/// call, so what both use is under the mutex.
class Job : public std::enable_shared_from_this<Job> {
 public:
  explicit Job(RunSettings settings)
      : keep_going_(std::exchange(settings.keep_going, {})),
        on_warning_(std::exchange(settings.on_warning, {})),
        settings_(std::move(settings)),
        origin_(origin_of(settings_.file, settings_.load)) {
    flags_.load = std::exchange(settings_.load, {});
    flags_.plugin_folders = settings_.plugin_folders;
    flags_.solver = {settings_.method,     settings_.tol,   settings_.max_rounds,
                     settings_.time_limit, settings_.step,  settings_.relax,
                     settings_.scaling,    settings_.merge, settings_.threads,
                     settings_.lift_all};
    flags_.solver.applied_to({}).check();
    if (!settings_.out && (settings_.checkpoint_seconds || settings_.keep_local)) {
      throw Error(fmt::format("{} needs out", settings_.keep_local ? "keep_local" : "checkpoint"));
    }
    if (settings_.checkpoint_seconds && !(*settings_.checkpoint_seconds > 0)) {
      throw Error("checkpoint must be a positive number of seconds");
    }
  }

  Result solve() {
    Watch watch(settings_.time_limit);
    std::shared_ptr<Result::Parts> parts;
    try {
      await(watch, [job = shared_from_this()] { job->iterate(); });
      parts = parts_;
    } catch (const Stopped& stopped) {
      parts = without_values(stopped);
    }
    parts->outcome.compile_seconds = watch.seconds() - parts->outcome.solution.seconds;
    finish(*parts);
    tell_warnings();
    return Result(parts);
  }

  CheckReport check() {
    Watch watch(HUGE_VAL);
    await(watch, [job = shared_from_this()] { job->describe(); });
    return report_;
  }

 private:
  // On the caller's thread.

  void await(Watch& watch, std::function<void()> work) {
    try {
      watch.run_aside(std::move(work), [&](const Activity& activity) {
        tell_warnings();
        return !keep_going_ || keep_going_(progress(activity, watch.seconds()));
      });
    } catch (...) {
      tell_warnings();
      throw;
    }
    tell_warnings();
  }

  std::string progress(const Activity& activity, double seconds) {
    const std::scoped_lock lock(mutex_);
    return progress_text(activity, seconds, residuals_, origin_.options.value_or(Options()).tol);
  }

  void tell_warnings() {
    std::unique_lock lock(mutex_);
    const std::vector<std::string> warnings = std::exchange(warnings_, {});
    lock.unlock();
    if (on_warning_) {
      std::ranges::for_each(warnings, on_warning_);
    }
  }

  static std::shared_ptr<Result::Parts> without_values(const Stopped& stopped) {
    auto parts = std::make_shared<Result::Parts>();
    Solution& solution = parts->outcome.solution;
    solution.status = stopped.status();
    solution.message = stopped.what();
    solution.rounds = stopped.rounds();
    solution.values.graph = std::make_shared<Graph>();
    parts->outcome.has_values = false;
    parts->history.emplace(nullptr, single_process());
    return parts;
  }

  /// Lists the result's files, and writes them where that was asked for. A failed write is no
  /// reason to lose the values.
  void finish(Result::Parts& parts) {
    const std::scoped_lock lock(mutex_);
    is_over_ = true;
    parts.outcome.origin = origin_;
    parts.inputs = inputs_;
    const Graph& graph = *parts.outcome.solution.values.graph;
    parts.files = result_contents(parts.outcome, *parts.history, page_of(origin_, parts.positions));
    if (parts.state) {
      parts.files.insert(parts.files.begin(), {state_file, whole_state(graph, *parts.state)});
    }
    if (!settings_.out) {
      return;
    }
    try {
      open_folder(0);
      if (parts.state && settings_.keep_local) {
        save_state(graph, *parts.state);
      }
      write_into(folder_->path(), parts, !settings_.keep_local);
    } catch (const Error& error) {
      warnings_.push_back(fmt::format("the results were not saved: {}", error.what()));
    }
    folder_.reset();
  }

  // On either, under the mutex.

  void open_folder(std::uintmax_t least_bytes) {
    if (folder_) {
      return;
    }
    folder_.emplace(settings_.keep_local ? rank_folder(*settings_.out, 0) : *settings_.out);
    require_fit_for_results(*folder_, inputs_, least_bytes);
    if (!folder_->warning().empty()) {
      warnings_.push_back(folder_->warning());
    }
  }

  void save_state(const Graph& graph, const State& state) const {
    if (settings_.keep_local) {
      save_state_parts(*settings_.out, graph, state, single_process());
    } else {
      write_file(*settings_.out / state_file, whole_state(graph, state));
    }
  }

  // On the working thread.

  LoadedProblem load() {
    Registry registry = Registry::standard(flags_.plugin_folders);
    if (!settings_.functions.empty()) {
      registry.add_functions("this program", settings_.functions);
    }
    LoadedProblem loaded = settings_.text
                               ? load_text(*settings_.text, settings_.file, registry, flags_.load)
                               : load_file(settings_.file, registry, flags_.load);
    flags_.load.files.clear();
    apply_flags(flags_.solver, loaded, single_process());
    if (settings_.on_loaded) {
      settings_.on_loaded(loaded);
    }
    const std::scoped_lock lock(mutex_);
    origin_ = origin_of(settings_.file, loaded);
    warnings_ = loaded.warnings;
    for (const std::filesystem::path& input : loaded.inputs) {
      inputs_.push_back(std::filesystem::absolute(input));
    }
    return loaded;
  }

  void describe() {
    LoadedProblem loaded = load();
    const std::shared_ptr<const Graph> graph = loaded.problem.graph;
    const Description description = compile(loaded, single_process()).describe();
    const auto written = [&](const auto& write) {
      return contents_as_text(
          [&](Writer& out) { write(out, *graph, description, loaded.disclosure); });
    };
    report_ = {written(write_description), written(write_description_json)};
  }

  void start_warm(Solver& solver, const Graph& graph, const std::vector<int>& rank_of_node) const {
    if (const auto* path = std::get_if<std::filesystem::path>(&settings_.warm_start)) {
      Checkpoint(*path, single_process()).start(solver, graph, rank_of_node);
    } else if (const auto* result = std::get_if<Result>(&settings_.warm_start)) {
      const std::string bytes = result->file(state_file);
      const std::string name = "the earlier result";
      start_from_state(solver, graph, parse_state(bytes, name),
                       parse_state_label(bytes, name).network, name);
    }
  }

  void save_checkpoint(const Graph& graph, const State& state) {
    const std::scoped_lock lock(mutex_);
    try {
      if (!is_over_) {
        save_state(graph, state);
      }
    } catch (const Error& error) {
      if (!std::exchange(told_of_checkpoint_, true)) {
        warnings_.push_back(fmt::format("no checkpoint was saved: {}", error.what()));
      }
    }
  }

  void iterate() {
    Result::Parts& parts = *parts_;
    if (settings_.reference) {
      parts.reference = std::make_shared<Reference>(*settings_.reference, single_process());
    }
    LoadedProblem loaded = load();
    if (parts.reference) {
      parts.reference->require_fit(loaded.problem, single_process());
    }
    parts.positions = std::move(loaded.positions);
    const std::shared_ptr<const Graph> graph = loaded.problem.graph;
    const std::vector<int> rank_of_node = loaded.problem.rank_of_node;
    Solver solver = compile(loaded, single_process());
    start_warm(solver, *graph, rank_of_node);
    if (const std::scoped_lock lock(mutex_); settings_.out && !is_over_) {
      open_folder(least_bytes_of_results(solver, *graph));
    }
    solver.prepare();

    History& history = parts.history.emplace(parts.reference.get(), single_process());
    Hooks hooks;
    hooks.on_progress = [&](const Progress& progress) {
      history.observe(progress);
      const std::scoped_lock lock(mutex_);
      residuals_ = progress.residuals;
      return true;
    };
    if (settings_.checkpoint_seconds) {
      hooks.checkpoint_seconds = *settings_.checkpoint_seconds;
      hooks.on_checkpoint = [&](const State& state) { save_checkpoint(*graph, state); };
    }
    const Solution& solution = parts.outcome.solution = solver.solve(hooks);
    history.finish(solution);
    parts.state = solver.state();
    const std::scoped_lock lock(mutex_);
    std::ranges::copy(solution.warnings, std::back_inserter(warnings_));
  }

  std::function<bool(const std::string&)> keep_going_;
  std::function<void(const std::string&)> on_warning_;
  RunSettings settings_;

  // The working thread's, until it has been joined.
  Flags flags_;
  std::shared_ptr<Result::Parts> parts_ = std::make_shared<Result::Parts>();
  CheckReport report_;

  std::mutex mutex_;
  bool is_over_ = false;
  bool told_of_checkpoint_ = false;
  Origin origin_;
  Residuals residuals_;
  std::vector<std::string> warnings_;
  std::vector<std::filesystem::path> inputs_;
  std::optional<OutputFolder> folder_;
};

}  // namespace

Result solve(RunSettings settings) { return std::make_shared<Job>(std::move(settings))->solve(); }

CheckReport check(RunSettings settings) {
  return std::make_shared<Job>(std::move(settings))->check();
}

}  // namespace netprox
