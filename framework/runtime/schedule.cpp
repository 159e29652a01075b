#include "framework/runtime/schedule.hpp"

#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <cmath>

namespace netprox {

void Schedule::add(std::size_t batch, std::size_t count, std::size_t entries, double work) {
  constexpr double task_work = 12e3;
  constexpr double call_work = 100;
  work = std::max(work, 1.0);
  const auto in_a_task = static_cast<std::size_t>(std::ceil(task_work / work));
  const std::size_t chunk = std::min(chunk_members(entries), in_a_task);
  const std::size_t in_a_piece = (in_a_task + chunk - 1) / chunk * chunk;
  for (std::size_t first = 0; first < count; first += in_a_piece) {
    if (room_ <= 0) {
      task_starts_.push_back(pieces_.size());
      room_ = task_work;
    }
    const std::size_t members = std::min(in_a_piece, count - first);
    pieces_.push_back({batch, {first, members}, chunk});
    const double piece_work = call_work + work * static_cast<double>(members);
    room_ -= piece_work;
    work_ += piece_work;
  }
}

struct Workers::Arena {
  explicit Arena(int threads) : arena(threads) {}

  tbb::task_arena arena;
};

Workers::Workers(int threads) : threads_(threads) {}

Workers::~Workers() = default;

void Workers::share(std::size_t tasks,
                    const std::function<void(std::size_t, std::size_t)>& run_tasks) {
  if (!arena_) {
    const int cores = tbb::info::default_concurrency();
    threads_ = threads_ == 0 ? cores : std::min(threads_, cores);
    arena_ = std::make_unique<Arena>(threads_);
  }
  arena_->arena.execute([&] {
    tbb::parallel_for(
        tbb::blocked_range<std::size_t>(0, tasks),
        [&](const tbb::blocked_range<std::size_t>& some) { run_tasks(some.begin(), some.end()); });
  });
}

}  // namespace netprox
