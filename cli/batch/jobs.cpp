#include "cli/batch/jobs.hpp"

#include <poll.h>

#include <list>
#include <utility>

#include "cli/batch/worker.hpp"
#include "dsl/data/formats/read.hpp"

namespace netprox::cli {
namespace {

/// A chain under way.
class Job {
 public:
  Job(Chain chain, const BatchContext& batch, Shelf& shelf, Ledger& ledger)
      : rest_(chain), batch_(batch), shelf_(shelf), ledger_(ledger) {}

  bool is_done() const { return !worker_ && (rest_.begin == rest_.end || batch_.interrupt); }
  int descriptor() const { return worker_ ? worker_->descriptor() : -1; }
  const std::string& progress() const { return progress_; }

  /// Takes a worker's news, and starts the next run once it has ended. Where no process can be had,
  /// the run fails, unless it `may_wait` for another job's.
  void advance(bool may_wait) {
    if (worker_) {
      listen();
    }
    while (!worker_ && !is_done()) {
      const Run& run = batch_.plan.runs[rest_.begin];
      if (const std::string& status = ledger_.records()[rest_.begin].status; status != "pending") {
        before_ = status == to_string(Status::solved) ? Predecessors{&run, before_.last} : before_;
        ++rest_.begin;
        continue;
      }
      adopt_tables();
      try {
        worker_.emplace([&] { do_run(run, before_, batch_); });
      } catch (const Error& error) {
        if (may_wait) {
          return;
        }
        ledger_.enter(rest_.begin, failed_record(error.what()));
      }
    }
  }

 private:
  /// A worker inherits the tables that this process holds, and so need not even unpack them.
  void adopt_tables() {
    try {
      shelf_.for_each_new(std::bind_front(&DataCache::adopt, batch_.flags.load.cache));
    } catch (const std::bad_alloc&) {
      return;  // each run then takes from the shelf just what it needs
    }
  }

  void listen() {
    if (batch_.interrupt && !std::exchange(is_interrupted_, true)) {
      worker_->interrupt();
    }
    const auto end = worker_->listen([&](News kind, std::string text) {
      switch (kind) {
        case News::progress:
          progress_ = std::move(text);
          break;
        case News::warning:
          ledger_.warn(text);
          break;
        case News::record:
          record_ = parse_record(text);
          break;
        case News::crash:
          record_ = failed_record(std::move(text));
          break;
      }
    });
    if (end) {
      worker_.reset();
      progress_.clear();
      ledger_.enter(rest_.begin, std::exchange(record_, {}).value_or(failed_record(*end)));
    }
  }

  Chain rest_;
  const BatchContext& batch_;
  Shelf& shelf_;
  Ledger& ledger_;
  Predecessors before_;
  std::optional<Worker> worker_;
  std::optional<Record> record_;
  std::string progress_;
  bool is_interrupted_ = false;
};

void enter_finished(std::span<const Chain> chains, const BatchContext& batch, Ledger& ledger) {
  // After a stop a short search still ends, so that the summary has its rows.
  const Stopwatch search;
  const auto goes_on = [&] { return !batch.interrupt || search.seconds() < 1; };
  for (const Chain& chain : chains) {
    for (std::size_t run = chain.begin; run < chain.end && goes_on(); ++run) {
      if (std::optional<Record> record = finished_record(batch.plan.runs[run], batch)) {
        ledger.keep(run, std::move(*record));
      }
      ledger.tick("looking for finished runs");
    }
  }
  ledger.write_summary();
}

void wait_for_news(const std::list<Job>& running) {
  std::vector<pollfd> pipes;
  for (const Job& job : running) {
    pipes.push_back({job.descriptor(), POLLIN, 0});
  }
  ::poll(pipes.data(), pipes.size(), /*milliseconds*/ 100);
}

}  // namespace

void run_jobs(std::span<const Chain> chains, std::size_t jobs, const BatchContext& batch,
              Shelf& shelf, Ledger& ledger) {
  enter_finished(chains, batch, ledger);
  std::list<Job> running;
  const auto has_room = [&] {
    return running.size() < jobs && !chains.empty() && !batch.interrupt;
  };
  while (has_room() || !running.empty()) {
    for (; has_room(); chains = chains.subspan(1)) {
      running.emplace_back(chains.front(), batch, shelf, ledger);
    }
    for (Job& job : running) {
      job.advance(std::ranges::any_of(
          running, [&](const Job& other) { return &other != &job && other.descriptor() >= 0; }));
    }
    std::erase_if(running, [](const Job& job) { return job.is_done(); });
    if (!running.empty() && !has_room()) {
      ledger.tick(running.front().progress());
      wait_for_news(running);
    }
  }
}

}  // namespace netprox::cli
