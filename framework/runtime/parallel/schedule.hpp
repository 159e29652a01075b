#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "framework/compile/program.hpp"

namespace netprox {

/// Some members of one batch, to be handled `chunk` at a time.
struct Piece {
  std::size_t batch = 0;
  Range range;
  std::size_t chunk = 1;

  template <typename Visit>
  void for_chunks(const Visit& visit) const {
    for (std::size_t first = range.first; first < range.end(); first += chunk) {
      visit(Range{first, std::min(chunk, range.end() - first)});
    }
  }
};

/// Batches cut into pieces, and the pieces bundled into tasks of about equal work. The cuts do not
/// depend on the number of threads, so neither does a sum that is taken piece by piece.
class Schedule {
 public:
  struct Load {
    std::size_t batch = 0;
    std::size_t count = 0;
    std::size_t entries = 0;
    double work = 0;        ///< roughly the nanoseconds that one member takes
    std::size_t lanes = 1;  ///< a chunk is a multiple of it
  };

  Schedule() = default;
  /// Pieces are in the order of how far along their batches they are. Batches mostly run side by
  /// side through the network, so a thread then stays in one part of it in every pass.
  explicit Schedule(const std::vector<Load>& loads);

  const std::vector<Piece>& pieces() const { return pieces_; }
  std::size_t num_tasks() const { return task_starts_.size(); }
  /// The first piece of a task; of the one after the last, the number of pieces.
  std::size_t start_of(std::size_t task) const {
    return task < num_tasks() ? task_starts_[task] : pieces_.size();
  }
  double work() const { return work_; }

 private:
  std::vector<Piece> pieces_;
  std::vector<std::size_t> task_starts_;
  double work_ = 0;
};

/// All the work of one rank's round.
struct Schedules {
  explicit Schedules(const Program& program);

  Schedule inner;    ///< the first half-step, where it needs nothing from another rank
  Schedule border;   ///< the rest of it
  Schedule entries;  ///< the second half-step
  Schedule slots;    ///< all of the first half-step, for a pass that calls no block
};

/// The threads of one solver. They are started by the first schedule that is worth sharing.
class Workers {
 public:
  /// 0 threads means one for each core.
  explicit Workers(int threads);
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;
  ~Workers();

  /// Calls visit(piece, its number) for every piece. Runs go forwards and backwards by turns, so
  /// that each starts where the one before has left the cache warm.
  template <typename Visit>
  void run(const Schedule& schedule, const Visit& visit) {
    is_backwards_ = is_backwards_ != (schedule.num_tasks() > 1);
    const auto run_tasks = [&](std::size_t first, std::size_t end) {
      const std::size_t from = schedule.start_of(first);
      const std::size_t to = schedule.start_of(end);
      for (std::size_t k = from; k < to; ++k) {
        const std::size_t p = is_backwards_ ? to - 1 - (k - from) : k;
        visit(schedule.pieces()[p], p);
      }
    };
    if (threads_ == 1 || schedule.work() < least_shared_work || schedule.num_tasks() < 2) {
      run_tasks(0, schedule.num_tasks());
    } else {
      share(schedule.num_tasks(), std::cref(run_tasks));
    }
  }

  /// Calls visit(0) ... visit(count - 1), which take about `work` nanoseconds in all.
  template <typename Visit>
  void run_each(std::size_t count, const Visit& visit, double work = least_shared_work) {
    const auto run_tasks = [&](std::size_t first, std::size_t end) {
      for (; first < end; ++first) {
        visit(first);
      }
    };
    threads_ == 1 || work < least_shared_work || count < 2 ? run_tasks(0, count)
                                                           : share(count, std::cref(run_tasks));
  }

  std::size_t count() const;

  /// Where above 0, it stands for the number of cores, so that a test can have more threads.
  static inline int assumed_cores = 0;

 private:
  struct Arena;

  /// Waking a thread takes some microseconds.
  static constexpr double least_shared_work = 50e3;

  void share(std::size_t tasks, const std::function<void(std::size_t, std::size_t)>& run_tasks);

  int threads_;
  bool is_backwards_ = false;
  std::unique_ptr<Arena> arena_;
};

}  // namespace netprox
