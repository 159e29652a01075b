#include "cli/run/solve.hpp"

#include <fmt/format.h>

#include "cli/io/console.hpp"
#include "cli/io/signals.hpp"
#include "cli/run/pipeline.hpp"
#include "framework/io/checkpoints.hpp"
#include "framework/io/names.hpp"
#include "framework/io/solution_json.hpp"
#include "framework/io/summary.hpp"
#include "framework/io/text.hpp"
#include "run/folder.hpp"
#include "run/prepare.hpp"

namespace netprox::cli {
namespace {

/// One `netprox solve` on one rank.
class SolveCommand final : public Caller {
 public:
  SolveCommand(const SolveRequest& request, Transport& transport)
      : request_(request), transport_(transport), line_(transport.rank() == 0) {
    if (request.warm_start) {
      checkpoint_.emplace(*request.warm_start, transport);
    }
  }

  const Registry& registry() override {
    registry_ = load_registry(request_.flags, transport_);
    return registry_;
  }

  void loaded(const LoadedProblem& loaded) override { print_warnings(transport_, loaded.warnings); }

  void compiled(Solver& solver, const Graph& graph, const std::vector<int>& rank_of_node) override {
    if (checkpoint_) {
      checkpoint_->start(solver, graph, rank_of_node);
    }
  }

  void solved(const Solution& solution) override { print_warnings(transport_, solution.warnings); }

  std::optional<std::filesystem::path> open_folder(std::span<const std::filesystem::path> inputs,
                                                   std::uintmax_t least_bytes) override {
    if (!request_.keep_local && transport_.rank() != 0) {
      return std::nullopt;
    }
    folder_.emplace(request_.keep_local ? rank_folder(*request_.out, transport_.rank())
                                        : *request_.out);
    require_fit_for_results(*folder_, inputs,
                            least_bytes / (request_.keep_local ? transport_.size() : 1));
    if (transport_.rank() == 0 && !folder_->warning().empty()) {
      warn(folder_->warning());
    }
    const std::filesystem::path beyond = rank_folder(*request_.out, transport_.size());
    if (std::error_code ignored; request_.keep_local && transport_.rank() == 0 &&
                                 std::filesystem::exists(beyond / solution_file, ignored)) {
      warn(fmt::format("the folders from {} on keep the results of an earlier run",
                       beyond.string()));
    }
    return folder_->path();
  }

  void show_progress(const std::string& text) override {
    if (line_.is_due()) {
      line_.show(text);
    }
  }

  void warn(const std::string& warning) override { print_warning(warning); }

  int deliver(const Outcome& outcome, const std::vector<std::string>& faults) override {
    folder_.reset();
    line_.erase();
    const bool printed = transport_.rank() != 0 || print(outcome, faults);
    return printed && faults.empty() && outcome.solution.status == Status::solved ? success
                                                                                  : not_solved;
  }

  int fail(const std::string& message, bool had_rounds) override {
    print_error(message);
    return had_rounds ? not_solved : bad_input;
  }

 private:
  bool print(const Outcome& outcome, const std::vector<std::string>& faults) const {
    std::ranges::for_each(faults, print_error);
    const auto write = request_.json ? write_solution_json : write_summary;
    const bool printed = print_results([&](Writer& out) { write(out, outcome); });
    if (!request_.out || !faults.empty()) {
      return printed;
    }
    const std::string folder = shell_word(request_.out->string());
    const Status status = outcome.solution.status;
    if (!outcome.has_values) {
      print_note(
          fmt::format("the results in {} have no values; any state there is as it was", folder));
    } else if (status == Status::interrupted || status == Status::max_rounds ||
               status == Status::time_limit) {
      print_note(
          fmt::format("the results so far are in {0}; --warm-start {0} goes on from them", folder));
    } else if (!request_.json) {
      print_note(fmt::format("the results are in {}{}", folder,
                             request_.keep_local ? ", a folder for each rank" : ""));
    }
    return printed;
  }

  const SolveRequest& request_;
  Transport& transport_;
  ProgressLine line_;
  Registry registry_;
  std::optional<Checkpoint> checkpoint_;
  std::optional<OutputFolder> folder_;  ///< on the ranks that write
};

}  // namespace

int run_solve(const SolveRequest& request, Transport& transport) {
  Watch watch(request.flags.solver.time_limit, &catch_interrupts());
  catch_plugin_crashes(print_crash);
  SolveCommand command(request, transport);
  return run_pipeline(request, watch, transport, command);
}

}  // namespace netprox::cli
