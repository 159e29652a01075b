#include "framework/runtime/splitting/slot_store.hpp"

#include "framework/runtime/kernels/folded_kernels.hpp"
#include "framework/runtime/kernels/slot_kernels.hpp"
#include "framework/runtime/parallel/schedule.hpp"

namespace netprox {

SlotStore::SlotStore(const Program& program, const Steps& steps)
    : program_(program),
      steps_(steps),
      folding_(program, steps),
      x_(program.num_entries),
      base_(folding_.is_empty() ? 0 : x_.size()),
      base_anchor_(base_.size()),
      pull_(program.num_slots + CopySums::margin),
      anchor_(program.num_slots),
      half_(program.num_slots),
      reference_(program.num_slots),
      is_folded_(!folding_.is_empty()) {
  for (const Batch<SlotField>& batch : program.first_half) {
    auto& own = run_starts_.emplace_back();
    for (const SlotField& field : batch.fields) {
      own.push_back(field.size == 1 ? run_starts_of(field.entry) : std::vector<Index>{});
    }
  }
}

Slots SlotStore::slots(std::size_t batch, std::size_t field, Range range) {
  const SlotField& own = program_.first_half[batch].fields[field];
  const StepColumn& steps = steps_.of_field(batch, field);
  const std::size_t start = own.start + range.first * own.size;
  return {steps.over(range),
          {&own.entry[range.first], run_starts_[batch][field].data()},
          x_.data(),
          pull_.data() + start,
          anchor_.data() + start,
          half_.data() + start,
          reference_.data() + start};
}

FoldedSlots SlotStore::folded_slots(std::size_t batch, Range range) {
  const Slots first = slots(batch, 0, range);
  const Sources second{&program_.first_half[batch].fields[1].entry[range.first],
                       run_starts_[batch][1].data()};
  return {first,
          {first.sources, second},
          x_.data(),
          base_.data(),
          base_anchor_.data(),
          first.pull,
          first.anchor,
          first.half};
}

Slots SlotStore::view(std::size_t batch, std::size_t field, Range range, Scratch& scratch) {
  Slots full = slots(batch, field, range);
  if (is_folded(batch)) {
    for (double** vector : {&full.pull, &full.anchor, &full.half, &full.reference}) {
      *vector = scratch.take(full.total());
    }
    unfold_end(folded_slots(batch, range), field, full);
  }
  return full;
}

/// Calls visit(batch, range).
template <typename Visit>
void SlotStore::for_chunks(const Visit& visit) {
  for (std::size_t b = 0; b < program_.first_half.size(); ++b) {
    const Batch<SlotField>& batch = program_.first_half[b];
    Piece{b, {0, batch.places.count()}, chunk_members(batch.entries)}.for_chunks(
        [&](Range range) { visit(b, range); });
  }
}

void SlotStore::unfold() {
  for_chunks([&](std::size_t batch, Range range) {
    if (is_folded(batch)) {
      // The first end comes last, since it overwrites what both are made from.
      unfold_end(folded_slots(batch, range), 1, slots(batch, 1, range));
      unfold_end(folded_slots(batch, range), 0, slots(batch, 0, range));
    }
  });
  is_folded_ = false;
}

void SlotStore::fold_anchor() {
  if (is_folded_ || folding_.is_empty()) {
    return;
  }
  is_folded_ = true;
  for_chunks([&](std::size_t batch, Range range) {
    if (is_folded(batch)) {
      const Slots first = slots(batch, 0, range);
      std::transform(first.anchor, first.anchor + first.total(), first.reference, first.anchor,
                     std::minus<>());
    }
  });
}

void SlotStore::write_blend(const Blend& blend, double* point, double* reference) {
  for_chunks([&](std::size_t batch, Range range) {
    for (std::size_t f = 0; f < program_.first_half[batch].fields.size(); ++f) {
      const Slots field = slots(batch, f, range);
      const std::ptrdiff_t start = field.anchor - anchor_.data();
      double* primal = reference + start;
      Scratch scratch;
      const double* step = steps_.of_field(batch, f).for_each_entry(range, scratch);
      gather_entries(field, primal);
      for (std::size_t i = 0; i < field.total(); ++i) {
        const double half = field.half[i];
        primal[i] = blend.half * half + blend.gap * (primal[i] - half);
        (point + start)[i] = primal[i] + blend.dual * (half - step[i] * field.pull[i]);
      }
    }
  });
}

void SlotStore::anchor_at(const Blend& blend) {
  unfold();
  write_blend(blend, anchor_.data(), reference_.data());
  is_observed_ = false;
}

void SlotStore::anchor_at_zero() {
  for (LinedVector* vector : {&anchor_, &reference_, &base_anchor_}) {
    std::ranges::fill(*vector, 0.0);
  }
  is_folded_ = !folding_.is_empty();
  is_observed_ = false;
}

LinedVector SlotStore::blend(const Blend& blend) {
  unfold();
  LinedVector point(anchor_.size());
  write_blend(blend, point.data(), point.data());
  return point;
}

void SlotStore::move_anchor(LinedVector point) {
  unfold();
  anchor_ = std::move(point);
}

SlotStore::Anchor SlotStore::save_anchor() {
  unfold();
  return {anchor_, reference_};
}

void SlotStore::restore_anchor(Anchor anchor) {
  move_anchor(std::move(anchor.point));
  reference_ = std::move(anchor.reference);
  is_observed_ = false;
}

}  // namespace netprox
