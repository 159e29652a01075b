#include "framework/runtime/parallel/schedules.hpp"

namespace netprox {

Schedules::Schedules(const Program& program) {
  std::vector<Schedule::Load> of_inner, of_border, of_entries, of_slots;
  for (std::size_t b = 0; b < program.first_half.size(); ++b) {
    const Batch<SlotField>& batch = program.first_half[b];
    const auto size = static_cast<double>(batch.entries);
    (batch.places.reach == Reach::local ? of_inner : of_border)
        .push_back({b, batch.places.count(), batch.entries, batch.block->work() + size});
    of_slots.push_back({b, batch.places.count(), batch.entries, 2 * size});
  }
  for (std::size_t b = 0; b < program.second_half.size(); ++b) {
    const Batch<EntryField>& batch = program.second_half[b];
    of_entries.push_back({b, batch.places.count(), batch.entries,
                          batch.block->work() + 2 * static_cast<double>(batch.entries)});
  }
  inner = Schedule(of_inner);
  border = Schedule(of_border);
  entries = Schedule(of_entries);
  slots = Schedule(of_slots);
}

}  // namespace netprox
