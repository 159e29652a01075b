#include "cli/run/pipeline.hpp"

#include <fmt/format.h>

#include <cmath>
#include <cstdlib>
#include <mutex>
#include <thread>
#include <utility>

#include "cli/io/console.hpp"
#include "cli/run/sentinel.hpp"
#include "framework/io/checkpoints.hpp"
#include "framework/io/text.hpp"
#include "framework/support/ranks.hpp"
#include "run/folder.hpp"
#include "run/prepare.hpp"
#include "run/progress_text.hpp"

namespace netprox::cli {
namespace {

/// Where factoring takes this long, a copy of the results is kept to stop with during the next.
constexpr double slow_factoring_seconds = 1;
/// Those copies take at most this share of the time.
constexpr double copying_share = 0.05;
/// Half of the three seconds in which a stop takes effect; writing has the rest.
constexpr double seconds_to_factor = 1.5;
/// A launcher ends all ranks once one has left, so rank 0 gets this long to print.
constexpr std::chrono::seconds head_start{2};
/// A call this long may well be endless, and nothing ends it without a time limit.
constexpr double suspect_call_seconds = 60;

/// What can be delivered without the solver.
struct Results {
  Solution solution;
  History history;
  std::optional<State> state;
};

class Pipeline {
 public:
  Pipeline(const SolveRequest& request, Watch& watch, Transport& transport, Caller& caller)
      : request_(request), watch_(watch), transport_(transport), caller_(caller) {
    outcome_.ranks = transport.size();
    outcome_.origin = origin_of(request.file, request.flags.load);
    if (request.keep_local && transport.size() > 1) {
      outcome_.only_rank = transport.rank();
    }
  }

  int run() {
    const Sentinel sentinel{
        [&](const Activity& activity) { look(activity); },
        [&](const std::string& message, const Activity& activity) {
          const std::scoped_lock lock(mutex_);
          if (!is_delivered_) {
            std::_Exit(caller_.fail(message, activity.rounds > 0 || has_ended_));
          }
        }};
    const Ticker ticker = sentinel.start(watch_);
    try {
      watch_.run([&] {
        prepare_solver();
        iterate();
      });
    } catch (const Stopped& stopped) {
      const std::scoped_lock lock(mutex_);
      has_ended_ = true;
      return deliver_without_solver(without_values(stopped));
    } catch (...) {
      end();
      throw;
    }
    return conclude();
  }

 private:
  void prepare_solver() {
    if (request_.reference) {
      reference_.emplace(*request_.reference, transport_);
    }
    LoadedProblem loaded =
        load_problem(request_.file, caller_.registry(), request_.flags, transport_);
    const std::vector<int> rank_of_node = loaded.problem.rank_of_node;
    {
      Origin origin = origin_of(request_.file, loaded);
      const std::scoped_lock lock(mutex_);
      outcome_.origin = std::move(origin);
      options_ = loaded.options;
      graph_ = loaded.problem.graph;
      inputs_ = loaded.inputs;
      if (request_.out) {
        positions_.swap(loaded.positions);
      }
    }
    loaded.positions = std::vector<Position>();
    caller_.loaded(loaded);
    if (reference_) {
      reference_->require_fit(loaded.problem, transport_);
    }
    solver_ = compile(loaded, transport_);
    caller_.compiled(*solver_, *graph_, rank_of_node);
    if (request_.out) {
      const std::uintmax_t least_bytes = least_bytes_of_results(*solver_, *graph_);
      on_every_rank(transport_, [&] {
        const std::scoped_lock lock(mutex_);
        folder_ = caller_.open_folder(inputs_, least_bytes);
      });
    }
    solver_->prepare();
    const std::scoped_lock lock(mutex_);
    compile_seconds_ = watch_.seconds();
  }

  /// Ranks that run `plain` at tolerance 0 talk to their neighbours only, unless asked for more.
  bool has_sums() const {
    return transport_.size() == 1 || options_.method != Method::plain || options_.tol > 0;
  }

  void iterate() {
    history_.emplace(reference_ ? &*reference_ : nullptr, transport_);
    Hooks hooks;
    hooks.on_progress = [&](const Progress& progress) {
      if (request_.out && (has_sums() || reference_)) {
        history_->observe(progress);
      }
      keep_copy(progress);
      const std::scoped_lock lock(mutex_);
      residuals_ = progress.residuals;
      return true;
    };
    if (request_.checkpoint_seconds) {
      hooks.checkpoint_seconds = *request_.checkpoint_seconds;
      hooks.on_checkpoint = [&](State own) { save_checkpoint(std::move(own)); };
    }
    Solution solution = solver_->solve(hooks);
    end();
    outcome_.solution = std::move(solution);
  }

  void keep_copy(const Progress& progress) {
    if (!factors_slowly_ || transport_.size() > 1 || watch_.seconds() < next_copy_) {
      return;
    }
    const Stopwatch copying;
    Results copy{{}, *history_, request_.out ? std::optional(solver_->state()) : std::nullopt};
    if (copy.state) {
      copy.state->rounds = progress.rounds;
    }
    copy.solution.objective = progress.objective();
    copy.solution.violation = NAN;  // only the end of a solve measures it
    copy.solution.residuals = progress.residuals;
    copy.solution.rounds = progress.rounds;
    copy.solution.values = progress.values();
    next_copy_ = watch_.seconds() + copying.seconds() / copying_share;
    const std::scoped_lock lock(mutex_);
    copy_ = std::move(copy);
  }

  /// From here on the sentinel leaves the results to the main thread.
  void end() {
    const std::scoped_lock lock(mutex_);
    has_ended_ = true;
    copy_.reset();
  }

  int conclude() {
    Solution& solution = outcome_.solution;
    outcome_.compile_seconds = *compile_seconds_;
    caller_.solved(solution);
    if (request_.out) {
      history_->finish(solution);
      attempt([&] { save_state(solver_->state()); });
    }
    solver_.reset();
    if (transport_.size() > 1 && !request_.keep_local) {
      solution.values = gather(std::move(solution.values), transport_);
      if (solution.certificate) {
        solution.certificate = gather(std::move(*solution.certificate), transport_);
      }
    }
    if (request_.out) {
      attempt([&] { on_every_rank(transport_, [&] { save_results(*history_); }); });
    }
    is_delivered_ = true;
    return caller_.deliver(outcome_, faults_);
  }

  void save_state(State own) {
    if (request_.keep_local) {
      save_state_parts(*request_.out, *graph_, own, transport_);
    } else {
      save_whole_state(*request_.out, *graph_, std::move(own), transport_);
    }
  }

  /// A checkpoint that fails is no reason to lose the run.
  void save_checkpoint(State own) {
    try {
      save_state(std::move(own));
      checkpoints_fail_ = false;
    } catch (const Error& error) {
      if (!std::exchange(checkpoints_fail_, true) && transport_.rank() == 0) {
        caller_.warn(fmt::format("no checkpoint was saved: {}", error.what()));
      }
    }
  }

  void save_results(const History& history) const {
    if (folder_) {
      write_results(*folder_, outcome_, history, page_of(outcome_.origin, positions_));
    }
  }

  /// After the solve a failed write is told, and the other results are still delivered.
  void attempt(const std::function<void()>& write) {
    try {
      write();
    } catch (const Error& error) {
      faults_.emplace_back(error.what());
    }
  }

  Results without_values(const Stopped& stopped) {
    Results results{{}, History(nullptr, transport_), {}};
    results.solution.status = stopped.status();
    results.solution.message = stopped.what();
    results.solution.rounds = stopped.rounds();
    results.solution.values.graph = std::make_shared<Graph>();
    outcome_.has_values = false;
    return results;
  }

  /// No rank waits for another here, and a state that was saved before stays unless there is a new.
  int deliver_without_solver(Results results) {
    outcome_.solution = std::move(results.solution);
    outcome_.compile_seconds = compile_seconds_.value_or(watch_.seconds());
    outcome_.solution.seconds = compile_seconds_ ? watch_.seconds() - *compile_seconds_ : 0;
    if (results.state) {
      attempt([&] { save_state(std::move(*results.state)); });
    }
    if (request_.out) {
      attempt([&] {
        folder_ = folder_ ? folder_ : caller_.open_folder(inputs_, 0);
        save_results(results.history);
      });
    }
    is_delivered_ = true;
    return caller_.deliver(outcome_, faults_);
  }

  /// On the sentinel's thread, as are the two below.
  void look(const Activity& activity) {
    const std::scoped_lock lock(mutex_);
    if (has_ended_) {
      return;
    }
    const bool is_factoring = activity.stage == Stage::factoring;
    last_not_factoring_ = is_factoring ? last_not_factoring_ : watch_.seconds();
    if (watch_.seconds() - last_not_factoring_ >= slow_factoring_seconds) {
      factors_slowly_ = true;
    }
    if (activity.given_up) {
      give_up(*activity.given_up);
    }
    if (copy_ && is_factoring && activity.stopping_seconds >= seconds_to_factor) {
      give_up({watch_.due().value_or(Status::interrupted),
               fmt::format("stopped while factoring again, with the values of round {}",
                           copy_->solution.rounds)});
    }
    tell_of(activity);
  }

  [[noreturn]] void give_up(const Stopped& stopped) {
    Results results = copy_ ? std::move(*copy_) : without_values(stopped);
    results.solution.status = stopped.status();
    results.solution.message = stopped.what();
    const int status = deliver_without_solver(std::move(results));
    if (transport_.rank() != 0) {
      std::this_thread::sleep_for(head_start);
      print_error(fmt::format("rank {} {}", transport_.rank(), stopped.what()));
    }
    std::_Exit(status);
  }

  void tell_of(const Activity& activity) {
    if (activity.call_seconds >= suspect_call_seconds && !std::exchange(told_of_call_, true)) {
      caller_.warn(
          fmt::format("{} has not returned for a minute; --time-limit would end such a run",
                      activity.slow_call));
    }
    if (activity.stopping_seconds > 0 && activity.stage == Stage::iterating && !has_sums() &&
        std::isinf(options_.time_limit) && !request_.checkpoint_seconds && transport_.rank() == 0 &&
        !std::exchange(told_of_deafness_, true)) {
      caller_.warn(
          "ranks cannot agree to stop `plain --tol 0` without --checkpoint or --time-limit");
    }
    caller_.show_progress(progress_text(activity, watch_.seconds(), residuals_, options_.tol));
  }

  const SolveRequest& request_;
  Watch& watch_;
  Transport& transport_;
  Caller& caller_;

  // The main thread's.
  std::optional<Reference> reference_;
  std::optional<Solver> solver_;
  std::optional<History> history_;
  double next_copy_ = 0;
  bool checkpoints_fail_ = false;

  // The sentinel's.
  double last_not_factoring_ = 0;
  bool told_of_call_ = false;
  bool told_of_deafness_ = false;
  std::atomic<bool> factors_slowly_ = false;
  std::atomic<bool> is_delivered_ = false;

  // Until `has_ended_`, the main thread changes these only under the mutex. A sentinel that gives
  // up never lets go of it.
  std::mutex mutex_;
  bool has_ended_ = false;
  Outcome outcome_;
  Options options_;
  std::shared_ptr<const Graph> graph_;
  std::vector<std::filesystem::path> inputs_;
  std::vector<Position> positions_;
  std::optional<std::filesystem::path> folder_;
  std::optional<double> compile_seconds_;
  Residuals residuals_;
  std::optional<Results> copy_;
  std::vector<std::string> faults_;
};

}  // namespace

int run_pipeline(const SolveRequest& request, Watch& watch, Transport& transport, Caller& caller) {
  return Pipeline(request, watch, transport, caller).run();
}

}  // namespace netprox::cli
