#include "framework/runtime/parallel/schedule.hpp"

#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "framework/support/machine.hpp"

namespace netprox {
namespace {

template <typename Field>
std::size_t lanes_of(const Batch<Field>& batch) {
  return std::lcm(batch.block->lanes(), batch.form.has_dear_calls() ? members_in_a_dear_call : 1);
}

}  // namespace

Schedule::Schedule(const std::vector<Load>& loads) {
  constexpr double task_work = 12e3;
  constexpr double call_work = 100;
  struct Cut {
    Piece piece;
    double position;
    double work;
  };
  std::vector<Cut> cuts;
  for (const Load& load : loads) {
    const double work = std::max(load.work, 1.0);
    const auto in_a_task = static_cast<std::size_t>(std::ceil(task_work / work));
    const std::size_t fitting = std::min(chunk_members(load.entries), in_a_task);
    const std::size_t chunk = (fitting + load.lanes - 1) / load.lanes * load.lanes;
    const std::size_t in_a_piece = (in_a_task + chunk - 1) / chunk * chunk;
    for (std::size_t first = 0; first < load.count; first += in_a_piece) {
      const std::size_t members = std::min(in_a_piece, load.count - first);
      cuts.push_back({{load.batch, {first, members}, chunk},
                      static_cast<double>(2 * first + members) / static_cast<double>(load.count),
                      call_work + work * static_cast<double>(members)});
    }
  }
  std::ranges::stable_sort(cuts, {}, &Cut::position);
  double room = 0;
  for (const Cut& cut : cuts) {
    if (room <= 0) {
      task_starts_.push_back(pieces_.size());
      room = task_work;
    }
    pieces_.push_back(cut.piece);
    room -= cut.work;
    work_ += cut.work;
  }
}

Schedules::Schedules(const Program& program) {
  std::vector<Schedule::Load> of_inner, of_border, of_entries, of_slots;
  for (std::size_t b = 0; b < program.first_half.size(); ++b) {
    const Batch<SlotField>& batch = program.first_half[b];
    const auto size = static_cast<double>(batch.entries);
    (batch.places.reach == Reach::local ? of_inner : of_border)
        .push_back(
            {b, batch.places.count(), batch.entries, batch.block->work() + size, lanes_of(batch)});
    of_slots.push_back({b, batch.places.count(), batch.entries, 2 * size, lanes_of(batch)});
  }
  for (std::size_t b = 0; b < program.second_half.size(); ++b) {
    const Batch<EntryField>& batch = program.second_half[b];
    of_entries.push_back({b, batch.places.count(), batch.entries,
                          batch.block->work() + 2 * static_cast<double>(batch.entries),
                          lanes_of(batch)});
  }
  inner = Schedule(of_inner);
  border = Schedule(of_border);
  entries = Schedule(of_entries);
  slots = Schedule(of_slots);
}

struct Workers::Arena {
  explicit Arena(int threads) : arena(threads) {}

  tbb::task_arena arena;
};

Workers::Workers(int threads) : threads_(threads) {}

Workers::~Workers() = default;

std::size_t Workers::count() const {
  const int cores = assumed_cores > 0 ? assumed_cores
                                      : std::min(tbb::info::default_concurrency(), usable_cores());
  return static_cast<std::size_t>(threads_ == 0 ? cores : std::min(threads_, cores));
}

void Workers::share(std::size_t tasks,
                    const std::function<void(std::size_t, std::size_t)>& run_tasks) {
  if (!arena_) {
    threads_ = static_cast<int>(count());
    arena_ = std::make_unique<Arena>(threads_);
  }
  arena_->arena.execute([&] {
    tbb::parallel_for(
        tbb::blocked_range<std::size_t>(0, tasks),
        [&](const tbb::blocked_range<std::size_t>& some) { run_tasks(some.begin(), some.end()); });
  });
}

}  // namespace netprox
