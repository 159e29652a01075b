#include "framework/runtime/iteration.hpp"

#if defined(__GLIBC__)
#include <malloc.h>
#endif

#include "framework/blocks/pair_block.hpp"
#include "framework/blocks/scratch.hpp"
#include "framework/blocks/vectors.hpp"

namespace netprox {

void Iteration::round(const RoundPlan& plan) {
  first_half(inner_schedule_, plan);  // z-tilde = prox at z, while the last messages travel
  exchange_.finish(x_.data());
  first_half(border_schedule_, plan);
  ++half_steps_;
  second_half();  // z-hat = prox at 2 z-tilde - z
  ++half_steps_;
  exchange_.start(x_.data());
  if (plan.is_observed) {
    exchange_.finish(x_.data());
  }
  is_observed_ = plan.is_observed;
  ++rounds_;
}

Iteration::Iteration(const Program& program, const Options& options, Transport& transport)
    : program_(program),
      transport_(transport),
      workers_(options.threads),
      exchange_(program.neighbours, transport),
      steps_(program, options.step),
      x_(program.num_entries),
      pull_(program.num_slots),
      anchor_(program.num_slots),
      half_(program.num_slots),
      reference_(program.num_slots) {
  for (std::size_t b = 0; b < program.first_half.size(); ++b) {
    const Batch<SlotField>& batch = program.first_half[b];
    const auto entries = static_cast<double>(batch.entries);
    (batch.places.reach == Reach::local ? inner_schedule_ : border_schedule_)
        .add(b, batch.places.count(), batch.entries, batch.block->work() + entries);
    slot_schedule_.add(b, batch.places.count(), batch.entries, 2 * entries);
  }
  for (std::size_t b = 0; b < program.second_half.size(); ++b) {
    const Batch<EntryField>& batch = program.second_half[b];
    entry_schedule_.add(b, batch.places.count(), batch.entries,
                        batch.block->work() + 2 * static_cast<double>(batch.entries));
    entry_steps_.emplace_back(batch.fields.size());
  }
#if defined(__GLIBC__)
  // Compiling a large problem leaves holes in the heap, which would stay resident.
  if (program.num_slots > 1'000'000) {
    malloc_trim(0);
  }
#endif
}

void Iteration::begin_run() {
  rounds_ = 0;
  failures_.clear();
  refactor();
}

Slots Iteration::slots(std::size_t batch, std::size_t field, Range range) {
  const SlotField& own = program_.first_half[batch].fields[field];
  const StepColumn& steps = steps_.of_field(batch, field);
  const std::size_t start = own.start + range.first * own.size;
  return {range.count,
          own.size,
          &own.entry[range.first],
          x_.data(),
          steps.from(range.first),
          steps.per_entry,
          pull_.data() + start,
          anchor_.data() + start,
          half_.data() + start,
          reference_.data() + start};
}

/// A failure ends the run at the next look, on all ranks together; until then rounds go on.
template <typename Field, typename Call>
bool Iteration::succeeds(const Batch<Field>& batch, const Call& call) {
  try {
    call();
    return true;
  } catch (const BlockFailure& failure) {
    note(batch.places, failure);
    return false;
  }
}

void Iteration::first_half(const Schedule& schedule, const RoundPlan& plan) {
  workers_.run(schedule, [&](const Piece& piece, std::size_t) {
    if (!prox_pairs(piece, plan)) {
      piece.for_chunks([&](Range range) { prox_slots(piece.batch, range, plan); });
    }
  });
}

void Iteration::second_half() {
  workers_.run(entry_schedule_, [&](const Piece& piece, std::size_t) {
    piece.for_chunks([&](Range range) { prox_entries(piece.batch, range, nullptr); });
  });
}

/// Does what prox_slots does in fewer passes, if the batch is of the kind that allows it.
bool Iteration::prox_pairs(const Piece& piece, const RoundPlan& plan) {
  const Batch<SlotField>& own = program_.first_half[piece.batch];
  const std::vector<StepGroup>& groups = steps_.groups[piece.batch];
  if (own.fields.size() != 2 || groups.size() != 1 || groups[0].steps.stride() != 1) {
    return false;
  }
  const auto* block = dynamic_cast<const PairBlock*>(own.block.get());
  const auto coefficients = block != nullptr ? block->pair() : std::nullopt;
  if (!coefficients) {
    return false;
  }
  Scratch scratch;
  const std::size_t room = piece.chunk * own.fields[0].size;
  SlotPair pair{{}, *coefficients, {scratch.take(room), scratch.take(room)}, scratch.take(room)};
  double* u = scratch.take(room);
  piece.for_chunks([&](Range range) {
    pair.ends = {slots(piece.batch, 0, range), slots(piece.batch, 1, range)};
    if (plan.moves_anchor || plan.weight == 0) {
      pair.z = {pair.ends[0].anchor, pair.ends[1].anchor};
    }
    mix_pair(pair, plan.weight);
    if (!succeeds(own, [&] { block->prox_of_pair(range, pair.r, pair.ends[0].step, u); })) {
      std::fill_n(u, room, 0.0);
    }
    reflect_pair(pair, u, plan.is_observed);
  });
  return true;
}

void Iteration::prox_slots(std::size_t batch, Range range, const RoundPlan& plan) {
  const Batch<SlotField>& own = program_.first_half[batch];
  const std::size_t num_fields = own.fields.size();
  Scratch scratch;
  auto* fields = scratch.take<Slots>(num_fields);
  auto* operands = scratch.take<Operand>(num_fields);
  for (std::size_t f = 0; f < num_fields; ++f) {
    const Slots& field = fields[f] = slots(batch, f, range);
    double* z = plan.moves_anchor ? field.anchor : scratch.take(field.total());
    if (plan.weight == 0) {
      z = field.anchor;
    } else {
      mix_with_anchor(field, plan.weight, z);
    }
    operands[f] = {z, plan.is_observed ? field.half : scratch.take(field.total()), field.step,
                   field.step_per_entry};
  }
  const bool ok = succeeds(own, [&] { own.block->prox(range, {operands, num_fields}, nullptr); });
  for (std::size_t f = 0; f < num_fields; ++f) {
    if (!ok) {
      std::fill_n(operands[f].out, fields[f].total(), 0.0);
    }
    reflect(fields[f], operands[f].in, operands[f].out);
  }
}

/// An entry starts from the mean of its copies, each weighted by 1 / step.
void Iteration::prox_entries(std::size_t batch, Range range, const Multipliers* multipliers) {
  const Batch<EntryField>& own = program_.second_half[batch];
  const std::size_t num_fields = own.fields.size();
  const auto home = [&](const EntryField& field) {
    return x_.data() + field.start + range.first * field.stride + field.offset;
  };
  Scratch scratch;
  auto* operands = scratch.take<Operand>(num_fields);
  for (std::size_t f = 0; f < num_fields; ++f) {
    const EntryField& field = own.fields[f];
    const StepColumn& steps = entry_steps_[batch][f];
    double* mean = scratch.take(range.count * field.size);
    sum_copies(program_.copies, field, range, pull_.data(), mean);
    scale_by_steps(steps.from(range.first), steps.per_entry, range.count, field.size, mean);
    const bool in_place = field.size == field.stride || range.count == 1;
    operands[f] = {mean, in_place ? home(field) : scratch.take(range.count * field.size),
                   steps.from(range.first), steps.per_entry};
  }
  const bool ok =
      succeeds(own, [&] { own.block->prox(range, {operands, num_fields}, multipliers); });
  for (std::size_t f = 0; f < num_fields; ++f) {
    const EntryField& field = own.fields[f];
    if (!ok) {
      std::fill_n(operands[f].out, range.count * field.size, 0.0);
    }
    if (operands[f].out != home(field)) {
      copy_runs(operands[f].out, field.size, home(field), field.stride, range.count, field.size);
    }
  }
}

void Iteration::find_multipliers(bool in_first_half, std::size_t batch, Range range,
                                 const Multipliers& multipliers) {
  if (!in_first_half) {
    prox_entries(batch, range, &multipliers);
    return;
  }
  const Batch<SlotField>& own = program_.first_half[batch];
  Scratch scratch;
  auto* operands = scratch.take<Operand>(own.fields.size());
  for (std::size_t f = 0; f < own.fields.size(); ++f) {
    const Slots field = slots(batch, f, range);
    double* z = scratch.take(field.total());
    std::copy_n(field.pull, field.total(), z);
    scale_by_steps(field.step, field.step_per_entry, field.count, field.size, z);
    for (std::size_t i = 0; i < field.total(); ++i) {
      z[i] = 2 * field.half[i] - z[i];
    }
    operands[f] = {z, scratch.take(field.total()), field.step, field.step_per_entry};
  }
  succeeds(own, [&] { own.block->prox(range, {operands, own.fields.size()}, &multipliers); });
}

void Iteration::write_blend(const Blend& blend, double* point, double* reference) {
  workers_.run(slot_schedule_, [&](const Piece& piece, std::size_t) {
    for (std::size_t f = 0; f < program_.first_half[piece.batch].fields.size(); ++f) {
      const Slots field = slots(piece.batch, f, piece.range);
      const std::ptrdiff_t start = field.anchor - anchor_.data();
      double* primal = reference + start;
      Scratch scratch;
      const double* step = steps_.of_field(piece.batch, f).for_each_entry(piece.range, scratch);
      gather_entries(field, primal);
      for (std::size_t i = 0; i < field.total(); ++i) {
        const double half = field.half[i];
        primal[i] = blend.half * half + blend.gap * (primal[i] - half);
        (point + start)[i] = primal[i] + blend.dual * (half - step[i] * field.pull[i]);
      }
    }
  });
}

void Iteration::anchor_at(const Blend& blend) {
  write_blend(blend, anchor_.data(), reference_.data());
  is_observed_ = false;
}

std::vector<double> Iteration::blend(const Blend& blend) {
  std::vector<double> point(anchor_.size());
  write_blend(blend, point.data(), point.data());
  return point;
}

void Iteration::restore_anchor(Anchor anchor) {
  anchor_ = std::move(anchor.point);
  reference_ = std::move(anchor.reference);
  is_observed_ = false;
}

void Iteration::anchor_at_zero() {
  std::fill(anchor_.begin(), anchor_.end(), 0.0);
  std::fill(reference_.begin(), reference_.end(), 0.0);
  is_observed_ = false;
}

void Iteration::refactor() {
  is_observed_ = false;
  for (std::size_t b = 0; b < entry_steps_.size(); ++b) {
    const Batch<EntryField>& batch = program_.second_half[b];
    for (std::size_t f = 0; f < batch.fields.size(); ++f) {
      const EntryField& field = batch.fields[f];
      StepColumn& steps = entry_steps_[b][f];
      steps.size = field.size;
      steps.per_entry =
          field.size > 1 && (field.has_partial_copies ||
                             std::any_of(field.families.begin(), field.families.end(),
                                         [&](Index family) { return steps_.is_spread(family); }));
      steps.values.resize(batch.places.count() * steps.stride());
    }
  }
  for (const Schedule* schedule : {&inner_schedule_, &border_schedule_}) {
    workers_.run(*schedule, [&](const Piece& piece, std::size_t) {
      piece.for_chunks([&](Range range) { factor_slots(piece.batch, range); });
    });
  }
  workers_.run(entry_schedule_, [&](const Piece& piece, std::size_t) {
    piece.for_chunks([&](Range range) { factor_entries(piece.batch, range); });
  });
}

/// Leaves 1 / step in `pull`, for factor_entries to add up.
void Iteration::factor_slots(std::size_t batch, Range range) {
  const Batch<SlotField>& own = program_.first_half[batch];
  Scratch scratch;
  auto* operands = scratch.take<Operand>(own.fields.size());
  for (std::size_t f = 0; f < own.fields.size(); ++f) {
    const Slots field = slots(batch, f, range);
    invert_steps(field);
    operands[f] = {nullptr, nullptr, field.step, field.step_per_entry};
  }
  succeeds(own, [&] { own.block->factor(range, {operands, own.fields.size()}); });
}

void Iteration::factor_entries(std::size_t batch, Range range) {
  const Batch<EntryField>& own = program_.second_half[batch];
  Scratch scratch;
  auto* operands = scratch.take<Operand>(own.fields.size());
  for (std::size_t f = 0; f < own.fields.size(); ++f) {
    StepColumn& steps = entry_steps_[batch][f];
    EntryField leading = own.fields[f];
    leading.size = steps.stride();
    double* step = steps.from(range.first);
    sum_copies(program_.copies, leading, range, pull_.data(), step);
    // An entry that nothing copies is in no term, so any step will do.
    std::transform(step, step + range.count * leading.size, step,
                   [](double sum) { return 1 / (sum > 0 ? sum : 1); });
    operands[f] = {nullptr, nullptr, step, steps.per_entry};
  }
  succeeds(own, [&] { own.block->factor(range, {operands, own.fields.size()}); });
}

}  // namespace netprox
