#include "framework/runtime/splitting/slot_store.hpp"

#include <cmath>

#include "framework/runtime/kernels/antisymmetric_kernels.hpp"
#include "framework/runtime/kernels/slot_kernels.hpp"
#include "framework/runtime/parallel/schedule.hpp"

namespace netprox {

SlotStore::SlotStore(const Program& program, const Steps& steps)
    : program_(program),
      steps_(steps),
      antisymmetry_(program, steps),
      x_(program.num_entries),
      base_(antisymmetry_.is_empty() ? 0 : x_.size()),
      base_anchor_(base_.size()),
      scaled_reflection_(program.num_slots + CopySums::margin),
      anchor_(program.num_slots),
      z_tilde_(program.num_slots),
      reference_(program.num_slots),
      is_antisymmetric_(!antisymmetry_.is_empty()) {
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
          scaled_reflection_.data() + start,
          anchor_.data() + start,
          z_tilde_.data() + start,
          reference_.data() + start};
}

AntisymmetricSlots SlotStore::antisymmetric_slots(std::size_t batch, Range range) {
  const Slots first = slots(batch, 0, range);
  const Sources second{&program_.first_half[batch].fields[1].entry[range.first],
                       run_starts_[batch][1].data()};
  return {first,
          {first.sources, second},
          x_.data(),
          base_.data(),
          base_anchor_.data(),
          first.scaled_reflection,
          first.anchor,
          first.z_tilde};
}

Slots SlotStore::view(std::size_t batch, std::size_t field, Range range, Scratch& scratch) {
  Slots full = slots(batch, field, range);
  if (is_antisymmetric(batch)) {
    for (double** vector :
         {&full.scaled_reflection, &full.anchor, &full.z_tilde, &full.reference}) {
      *vector = scratch.take(full.total());
    }
    write_end_in_full(antisymmetric_slots(batch, range), field, full);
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

void SlotStore::store_in_full() {
  for_chunks([&](std::size_t batch, Range range) {
    if (is_antisymmetric(batch)) {
      // The first end comes last, since it overwrites what both are made from.
      write_end_in_full(antisymmetric_slots(batch, range), 1, slots(batch, 1, range));
      write_end_in_full(antisymmetric_slots(batch, range), 0, slots(batch, 0, range));
    }
  });
  is_antisymmetric_ = false;
}

void SlotStore::store_anchor_once() {
  if (is_antisymmetric_ || antisymmetry_.is_empty()) {
    return;
  }
  is_antisymmetric_ = true;
  for_chunks([&](std::size_t batch, Range range) {
    if (is_antisymmetric(batch)) {
      const Slots first = slots(batch, 0, range);
      std::transform(first.anchor, first.anchor + first.total(), first.reference, first.anchor,
                     std::minus<>());
    }
  });
}

/// Calls visit(slots, their batch, their steps, their z-hat), in full.
template <typename Visit>
void SlotStore::for_fields(const Visit& visit) {
  store_in_full();
  for_chunks([&](std::size_t batch, Range range) {
    for (std::size_t f = 0; f < program_.first_half[batch].fields.size(); ++f) {
      const Slots field = slots(batch, f, range);
      Scratch scratch;
      double* hat = scratch.take(field.total());
      gather_entries(field, hat);
      visit(field, batch, steps_.of_field(batch, f).for_each_entry(range, scratch), hat);
    }
  });
}

void SlotStore::anchor_at_next(double relax) {
  for_fields([&](const Slots& field, std::size_t, const double* step, const double* hat) {
    for (std::size_t i = 0; i < field.total(); ++i) {
      const double z_tilde = field.z_tilde[i];
      field.reference[i] = z_tilde + relax * (hat[i] - z_tilde);
      field.anchor[i] = field.reference[i] + (z_tilde - step[i] * field.scaled_reflection[i]);
    }
  });
  is_observed_ = false;
}

void SlotStore::read_weights(const Units& units, double* weights) {
  for_fields([&](const Slots& field, std::size_t batch, const double* step, const double*) {
    const double counts = program_.first_half[batch].places.reach == Reach::replica ? 0 : 1;
    double* out = weights + (field.anchor - anchor_.data());
    for (std::size_t i = 0; i < field.total(); ++i) {
      const std::size_t entry = field.sources.entry[i / field.size] + i % field.size;
      out[i] = counts * std::sqrt(units.weight_at(entry) / step[i]);
    }
  });
}

void SlotStore::read_map(const double* weights, double* image, double* residual) {
  for (std::size_t b = 0; b < program_.first_half.size(); ++b) {
    const Batch<SlotField>& batch = program_.first_half[b];
    for (std::size_t f = 0; f < batch.fields.size(); ++f) {
      const std::size_t start = batch.fields[f].start;
      write_map(slots(b, f, {0, batch.places.count()}), weights + start, image + start,
                residual + start);
    }
  }
}

void SlotStore::anchor_at_zero() {
  for (AlignedVector* vector : {&anchor_, &reference_, &base_anchor_}) {
    std::ranges::fill(*vector, 0.0);
  }
  is_antisymmetric_ = !antisymmetry_.is_empty();
  is_observed_ = false;
}

std::span<double> SlotStore::anchor() {
  store_in_full();
  return anchor_;
}

void SlotStore::save_input(Input& input) {
  input.is_antisymmetric = is_antisymmetric_;
  input.base = base_;
  input.slots.clear();
  for_chunks([&](std::size_t batch, Range range) {
    const std::size_t fields =
        is_antisymmetric(batch) ? 1 : program_.first_half[batch].fields.size();
    for (std::size_t f = 0; f < fields; ++f) {
      // z = 2 z-tilde - step scaled_reflection; in the antisymmetric form, e = 2 step u + step
      // scaled_reflection.
      const Slots field = slots(batch, f, range);
      const double sign = is_antisymmetric(batch) ? 1 : -1;
      Scratch scratch;
      const double* step = steps_.of_field(batch, f).for_each_entry(range, scratch);
      input.slots.resize(input.slots.size() + field.total());
      double* out = input.slots.data() + input.slots.size() - field.total();
      for (std::size_t i = 0; i < field.total(); ++i) {
        out[i] = 2 * field.z_tilde[i] + sign * step[i] * field.scaled_reflection[i];
      }
    }
  });
}

void SlotStore::anchor_at(const Input& input) {
  is_antisymmetric_ = input.is_antisymmetric;
  is_observed_ = false;
  base_anchor_ = input.base;
  const double* from = input.slots.data();
  for_chunks([&](std::size_t batch, Range range) {
    const std::size_t fields =
        is_antisymmetric(batch) ? 1 : program_.first_half[batch].fields.size();
    for (std::size_t f = 0; f < fields; ++f) {
      const Slots field = slots(batch, f, range);
      std::copy_n(from, field.total(), field.anchor);
      from += field.total();
    }
  });
}

}  // namespace netprox
