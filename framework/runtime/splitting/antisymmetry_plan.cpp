#include "framework/runtime/splitting/antisymmetry_plan.hpp"

#include "framework/blocks/open_block.hpp"
#include "framework/support/fast_paths.hpp"

namespace netprox {
namespace {

bool is_a_difference(const Batch<SlotField>& batch) {
  const auto* block = dynamic_cast<const OpenBlock*>(batch.block.get());
  return is_on(FastPath::antisymmetric) && !batch.exact_link && block != nullptr &&
         block->difference_coefficient();
}

std::span<const Index> whole_copies_of(const Copies& copies, const EntryField& field,
                                       std::size_t count) {
  return {copies.slots.data() + copies.first[field.first_cell],
          copies.slots.data() + copies.first[field.first_cell + count]};
}

}  // namespace

AntisymmetryPlan::AntisymmetryPlan(const Program& program, const Steps& steps)
    : applies_to_(program.first_half.size()) {
  std::vector<std::size_t> unseen(applies_to_.size());
  for (std::size_t b = 0; b < applies_to_.size(); ++b) {
    const Batch<SlotField>& batch = program.first_half[b];
    if (batch.places.count() > 0 && steps.groups[b].size() == 1 && is_a_difference(batch)) {
      for (const SlotField& field : batch.fields) {
        ends_.push_back(
            {field.start, field.start + field.entry.size() * field.size, b, batch.fields[0].start});
        unseen[b] += field.entry.size();
      }
    }
  }
  std::ranges::sort(ends_, {}, &End::start);
  index_ends(program.num_slots);
  for (const Batch<EntryField>& batch : program.second_half) {
    for (const EntryField& field : batch.fields) {
      for (const Index slot : whole_copies_of(program.copies, field, batch.places.count())) {
        if (const End* end = end_with(slot); end != nullptr && field.size == field.stride) {
          --unseen[end->batch];
        }
      }
    }
  }
  std::erase_if(ends_, [&](const End& end) { return unseen[end.batch] != 0; });
  index_ends(program.num_slots);
  for (const End& end : ends_) {
    applies_to_[end.batch] = true;
  }

  for (const Batch<EntryField>& batch : program.second_half) {
    std::vector<Kinds>& kinds = kinds_.emplace_back();
    for (const EntryField& field : batch.fields) {
      const auto slots = whole_copies_of(program.copies, field, batch.places.count());
      const auto antisymmetric =
          std::ranges::count_if(slots, [&](Index s) { return is_antisymmetric(s); });
      kinds.push_back(
          {antisymmetric > 0, antisymmetric < std::ssize(slots) || field.has_partial_copies});
    }
  }
}

void AntisymmetryPlan::index_ends(std::size_t num_slots) {
  first_end_of_page_.clear();
  for (std::size_t slot = 0; slot <= num_slots; slot += page) {
    const auto first = std::ranges::upper_bound(ends_, slot, {}, &End::end);
    first_end_of_page_.push_back(static_cast<Index>(first - ends_.begin()));
  }
}

CopySums::Summand AntisymmetryPlan::summand_of(Index slot) const {
  const End* end = end_with(slot);
  if (end == nullptr || end->start == end->stored_at) {
    return {slot, 1};
  }
  return {static_cast<Index>(slot - end->start + end->stored_at), -1};
}

}  // namespace netprox
