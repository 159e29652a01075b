#include "cli/run/solve.hpp"

#include <fmt/core.h>

#include <functional>
#include <utility>

#include "cli/io/console.hpp"
#include "cli/io/signals.hpp"
#include "cli/run/folder.hpp"
#include "cli/run/prepare.hpp"
#include "framework/io/checkpoints.hpp"
#include "framework/io/names.hpp"
#include "framework/io/ranks.hpp"
#include "framework/io/solution_json.hpp"
#include "framework/io/summary.hpp"
#include "framework/io/text.hpp"

namespace netprox::cli {
namespace {

std::string progress_text(const Progress& progress, double tol) {
  const Residuals& residuals = progress.residuals;
  return fmt::format("round {}, {}: primal {:.1e}, dual {:.1e}, gap {:.1e} (tol {:g})",
                     progress.rounds, duration(progress.seconds), residuals.primal, residuals.dual,
                     residuals.gap, tol);
}

/// One `netprox solve` on one rank. Whatever can be refused is refused before the first round.
class SolveCommand {
 public:
  SolveCommand(const SolveRequest& request, Transport& transport)
      : request_(request), transport_(transport) {}

  int run() {
    open_saved_runs();
    prepare_solver();
    iterate();
    if (request_.out) {
      attempt([&] { save_state(solver_->state()); });
    }
    solver_.reset();
    collect_values();
    if (request_.out) {
      attempt([&] { save_results(); });
    }
    const bool delivered = (transport_.rank() != 0 || print()) && !write_failed_;
    return delivered && outcome_.solution.status == Status::solved ? success : not_solved;
  }

 private:
  void open_saved_runs() {
    if (request_.warm_start) {
      checkpoint_.emplace(*request_.warm_start, transport_);
    }
    if (request_.reference) {
      reference_.emplace(*request_.reference, transport_);
    }
  }

  void prepare_solver() {
    const Stopwatch watch;
    const Registry registry = load_registry(request_.flags, transport_);
    loaded_ = load_problem(request_.file, registry, request_.flags, transport_);
    print_warnings(transport_, loaded_.warnings);
    if (reference_) {
      reference_->require_fit(loaded_.problem, transport_);
    }
    graph_ = loaded_.problem.graph;
    const std::vector<int> rank_of_node = loaded_.problem.rank_of_node;
    solver_ = compile(loaded_, transport_);
    if (checkpoint_) {
      checkpoint_->start(*solver_, *graph_, rank_of_node);
    }
    interrupt_ = &catch_interrupts();
    if (request_.out) {
      open_folder();
      history_.emplace(reference_ ? &*reference_ : nullptr, transport_);
    } else {
      loaded_.positions = std::vector<Position>();
    }
    solver_->prepare();
    outcome_.compile_seconds = watch.seconds();
  }

  void open_folder() {
    // The state has three numbers for each slot, and the JSON a line for each edge.
    const std::uintmax_t least_bytes =
        3 * sizeof(double) * solver_->describe().slots + 60 * graph_->num_edges();
    on_every_rank(transport_, [&] {
      if (request_.keep_local) {
        folder_.emplace(rank_folder(*request_.out, transport_.rank()));
        folder_->require_space(least_bytes / transport_.size());
      } else if (transport_.rank() == 0) {
        folder_.emplace(*request_.out);
        folder_->require_space(least_bytes);
      }
      if (folder_) {
        folder_->require_replaceable(result_files, loaded_.inputs);
        folder_->require_own_table(globals_file, "entry");
      }
      if (std::error_code ignored; folder_ && !exists(folder_->path() / solution_file, ignored)) {
        folder_->require_own_table(nodes_file, "entry");
        folder_->require_own_table(edges_file, "entry");
      }
    });
    const std::filesystem::path beyond = rank_folder(*request_.out, transport_.size());
    if (std::error_code ignored; request_.keep_local && transport_.rank() == 0 &&
                                 std::filesystem::exists(beyond / solution_file, ignored)) {
      print_warning(fmt::format("the folders from {} on keep the results of an earlier run",
                                beyond.string()));
    }
  }

  void iterate() {
    ProgressLine line(transport_.rank() == 0);
    // Ranks that run `plain` at tolerance 0 talk to their neighbours only, unless asked for more.
    const bool may_sum = transport_.size() == 1 || loaded_.options.method != Method::plain ||
                         loaded_.options.tol > 0 || reference_;
    Hooks hooks;
    hooks.interrupt = interrupt_;
    hooks.on_progress = [&](const Progress& progress) {
      if (history_ && may_sum) {
        history_->observe(progress);
      }
      if (line.is_due()) {
        line.show(progress_text(progress, loaded_.options.tol));
      }
      return true;
    };
    if (request_.checkpoint_seconds) {
      hooks.checkpoint_seconds = *request_.checkpoint_seconds;
      hooks.on_checkpoint = [&](State own) { save_checkpoint(std::move(own)); };
    }
    outcome_.solution = solver_->solve(hooks);
    outcome_.ranks = transport_.size();
    print_warnings(transport_, outcome_.solution.warnings);
    if (history_) {
      history_->finish(outcome_.solution);
    }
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
        print_warning(fmt::format("no checkpoint was saved: {}", error.what()));
      }
    }
  }

  void collect_values() {
    Values& values = outcome_.solution.values;
    if (transport_.size() == 1) {
      return;
    }
    if (request_.keep_local) {
      outcome_.only_rank = transport_.rank();
    } else {
      values = gather(std::move(values), transport_);
      if (auto& certificate = outcome_.solution.certificate) {
        certificate = gather(std::move(*certificate), transport_);
      }
    }
  }

  void save_results() {
    on_every_rank(transport_, [&] {
      if (folder_) {
        write_results(folder_->path(), outcome_, *history_,
                      page_of(request_.file, request_.flags.load, loaded_));
      }
    });
  }

  /// After the solve a failed write is told, and the other results are still delivered.
  void attempt(const std::function<void()>& write) {
    try {
      write();
    } catch (const Error& error) {
      write_failed_ = true;
      if (transport_.rank() == 0) {
        print_error(error.what());
      }
    }
  }

  bool print() const {
    const auto write = request_.json ? write_solution_json : write_summary;
    const bool printed = print_results([&](Writer& out) { write(out, outcome_); });
    if (request_.out && !write_failed_) {
      const std::string folder = shell_word(request_.out->string());
      const Status status = outcome_.solution.status;
      if (status == Status::interrupted || status == Status::max_rounds ||
          status == Status::time_limit) {
        print_note(fmt::format("the results so far are in {0}; --warm-start {0} goes on from them",
                               folder));
      } else if (!request_.json) {
        print_note(fmt::format("the results are in {}{}", folder,
                               request_.keep_local ? ", a folder for each rank" : ""));
      }
    }
    return printed;
  }

  const SolveRequest& request_;
  Transport& transport_;
  std::optional<Checkpoint> checkpoint_;
  std::optional<Reference> reference_;
  LoadedProblem loaded_;
  std::shared_ptr<const Graph> graph_;
  std::optional<Solver> solver_;
  std::optional<OutputFolder> folder_;  ///< on the ranks that write
  std::optional<History> history_;
  const std::atomic<bool>* interrupt_ = nullptr;
  Outcome outcome_;
  bool checkpoints_fail_ = false;
  bool write_failed_ = false;
};

}  // namespace

int run_solve(const SolveRequest& request, Transport& transport) {
  return SolveCommand(request, transport).run();
}

}  // namespace netprox::cli
