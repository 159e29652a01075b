#include "framework/runtime/splitting/iteration.hpp"

#include "framework/blocks/open_block.hpp"
#include "framework/runtime/kernels/antisymmetric_kernels.hpp"
#include "framework/runtime/kernels/slot_kernels.hpp"
#include "framework/simd/vectors.hpp"
#include "framework/support/machine.hpp"
#include "framework/support/watched.hpp"

namespace netprox {

void Iteration::run_round(const Round& round) {
  const auto first = [&](const Piece& piece, std::size_t) { first_half(piece, round); };
  const auto second = [&](const Piece& piece, std::size_t) { second_half(piece, round); };
  if (!links_.is_empty()) {
    exchange_.finish(store_.x());
    links_.add_up(store_, round.weight, workers_, transport_);
  }
  workers_.run(schedules_.inner, first);  // z-tilde = prox at z, while the last messages travel
  exchange_.finish(store_.x());
  workers_.run(schedules_.border, first);
  // z-hat = prox at 2 z-tilde - z
  merged_ ? merged_->prox(store_.scaled_reflection(), round.is_looked_at, store_.x())
          : workers_.run(schedules_.entries, second);
  exchange_.start(store_.x());
}

/// The same for several rounds, in an order that spares the memory.
void Iteration::run_wave(const Stretch& stretch, std::int64_t first, std::int64_t count) {
  const auto half_step = [&](const Piece& piece, std::size_t h) {
    const Round round = round_of(stretch, first + static_cast<std::int64_t>(h / 2));
    h % 2 == 0 ? first_half(piece, round) : second_half(piece, round);
  };
  const auto half_steps = static_cast<std::size_t>(2 * count);
  wavefront_.advance(half_steps, std::cref(half_step));
  for (std::size_t h = 0; h < half_steps; h += 2) {
    wavefront_.close_seams(h, std::cref(half_step));
    exchange_.finish(store_.x());
    workers_.run(schedules_.border, [&](const Piece& piece, std::size_t) { half_step(piece, h); });
    wavefront_.close_seams(h + 1, std::cref(half_step));
    exchange_.start(store_.x());
  }
}

void Iteration::run(const Stretch& stretch) {
  if (means_) {
    means_->follow_store();
  }
  for_bases([&](std::size_t start, std::size_t count) {
    mix_base(store_.x() + start, stretch.weight(0), stretch.relax.has_value(), count,
             store_.base() + start, store_.base_anchor() + start);
  });
  for (std::int64_t k = 0; k < stretch.count;) {
    const std::int64_t count = std::min(stretch.count - k, wavefront_.most_rounds());
    count > 1 ? run_wave(stretch, k, count) : run_round(round_of(stretch, k));
    k += std::max<std::int64_t>(count, 1);
  }
  rounds_ += stretch.count;
  all_rounds_ += stretch.count;
  exchange_.finish(store_.x());
  store_.set_observed(true);
}

Iteration::Round Iteration::round_of(const Stretch& stretch, std::int64_t k) const {
  return {all_rounds_ + k,        stretch.weight(k),
          stretch.weight(k + 1),  stretch.relax.has_value(),
          k + 1 == stretch.count, k + 1 == stretch.count && stretch.ends_in_a_look};
}

Iteration::Iteration(const Program& program, const Units& units, int threads, Transport& transport)
    : program_(program),
      units_(units),
      plain_units_(units.are_shared ? Units() : plain_units(program)),
      transport_(transport),
      workers_(threads),
      exchange_(program.neighbours, transport),
      schedules_(program),
      wavefront_(program, schedules_, workers_, transport),
      steps_(program),
      store_(program, steps_),
      links_(program) {
  if (program.merged_system) {
    merged_.emplace(*program.merged_system, units, workers_);
  } else {
    means_.emplace(program, steps_, store_).follow_store();
  }
  release_free_memory(program.num_slots);
}

void Iteration::begin_run() {
  rounds_ = 0;
  failures_.clear();
  refactor();
}

/// A failure ends the run at the next look, on all ranks together; until then rounds go on.
template <typename Field, typename Call>
bool Iteration::succeeds(const Batch<Field>& batch, std::int64_t round, const Call& call) {
  try {
    call();
    return true;
  } catch (const BlockFailure& failure) {
    const std::int64_t half_step = 2 * round + (std::is_same_v<Field, EntryField> ? 1 : 0);
    failures_.note(half_step, program_, batch.places, failure);
    return false;
  }
}

void Iteration::first_half(const Piece& piece, const Round& round) {
  if (store_.is_antisymmetric(piece.batch)) {
    prox_antisymmetric(piece, round);
  } else {
    piece.for_chunks([&](Range range) { prox_slots(piece.batch, range, round); });
  }
}

void Iteration::second_half(const Piece& piece, const Round& round) {
  piece.for_chunks([&](Range range) { prox_entries(piece.batch, range, round, nullptr); });
}

void Iteration::prox_antisymmetric(const Piece& piece, const Round& round) {
  const Batch<SlotField>& own = program_.first_half[piece.batch];
  const auto& block = static_cast<const OpenBlock&>(*own.block);
  Scratch scratch;
  const std::size_t room = piece.chunk * own.fields[0].size;
  AntisymmetricChunk chunk{block.difference_coefficient().value_or(0),
                           nullptr,
                           scratch.take(room),
                           scratch.take(room),
                           scratch.take(room),
                           scratch.take(room)};
  AntisymmetricSlots slots = store_.antisymmetric_slots(piece.batch, piece.range);
  piece.for_chunks([&](Range range) {
    slots.move_to(range);
    chunk.cost_weight = block.weights_from(range.first);
    const Operand difference{chunk.r, chunk.u, chunk.function_step, slots.step_per_entry};
    mix_antisymmetric(slots, round.weight, round.moves_anchor, chunk);
    if (!succeeds(own, round.number, [&] { block.prox_of_difference(range, difference, false); })) {
      std::fill_n(chunk.u, room, 0.0);
    }
    if (!reflect_antisymmetric(slots, chunk, round.is_observed) &&
        !succeeds(own, round.number, [&] { block.prox_of_difference(range, difference, true); })) {
      // The NaN must not spread, or other places would seem to have failed.
      std::fill_n(slots.scaled_reflection, slots.total(), 0.0);
      std::fill_n(slots.dual, slots.total(), 0.0);
    }
  });
}

/// Calls visit(start, count) for runs of all the entries that have a base.
template <typename Visit>
void Iteration::for_bases(const Visit& visit) {
  if (!store_.is_antisymmetric()) {
    return;
  }
  workers_.run(schedules_.entries, [&](const Piece& piece, std::size_t) {
    const std::vector<EntryField>& fields = program_.second_half[piece.batch].fields;
    for (std::size_t f = 0; f < fields.size(); ++f) {
      if (store_.has_base(piece.batch, f)) {
        visit(fields[f].start_of(piece.range.first), piece.range.count * fields[f].size);
      }
    }
  });
}

void Iteration::prox_slots(std::size_t batch, Range range, const Round& round) {
  const Batch<SlotField>& own = program_.first_half[batch];
  const std::size_t num_fields = own.fields.size();
  Scratch scratch;
  auto* fields = scratch.take<Slots>(num_fields);
  auto* operands = scratch.take<Operand>(num_fields);
  for (std::size_t f = 0; f < num_fields; ++f) {
    const Slots& field = fields[f] = store_.slots(batch, f, range);
    double* z = round.moves_anchor ? field.anchor : scratch.take(field.total());
    if (round.weight == 0) {
      z = field.anchor;
    } else {
      mix_with_anchor(field, round.weight, z);
    }
    operands[f] = {z, round.is_observed ? field.z_tilde : scratch.take(field.total()), field.step,
                   field.step_per_entry};
  }
  const bool ok = succeeds(own, round.number, [&] {
    own.exact_link ? links_.prox(own, range, {operands, num_fields})
                   : own.block->prox(range, {operands, num_fields}, nullptr);
  });
  for (std::size_t f = 0; f < num_fields; ++f) {
    if (!ok) {
      std::fill_n(operands[f].out, fields[f].total(), 0.0);
    }
    reflect(fields[f], operands[f].in, operands[f].out);
  }
}

void Iteration::prox_entries(std::size_t batch, Range range, const Round& round,
                             const Multipliers* multipliers) {
  const Batch<EntryField>& own = program_.second_half[batch];
  const std::size_t num_fields = own.fields.size();
  const auto mixes_base = [&](std::size_t f) {
    return !round.is_observed && store_.has_base(batch, f);
  };
  // Antisymmetric copies read only the base.
  const auto needs_x = [&](std::size_t f) {
    return !mixes_base(f) || store_.antisymmetry().kinds_of(batch, f).full;
  };
  Scratch scratch;
  auto* operands = scratch.take<Operand>(num_fields);
  for (std::size_t f = 0; f < num_fields; ++f) {
    const EntryField& field = own.fields[f];
    const bool in_place = needs_x(f) && (field.size == field.stride || range.count == 1);
    operands[f] = means_->mean(batch, f, range, scratch);
    operands[f].out = in_place ? store_.x() + field.start_of(range.first)
                               : scratch.take(range.count * field.size);
  }
  const bool ok = succeeds(own, round.number,
                           [&] { own.block->prox(range, {operands, num_fields}, multipliers); });
  for (std::size_t f = 0; f < num_fields; ++f) {
    const EntryField& field = own.fields[f];
    const std::size_t start = field.start_of(range.first);
    double* out = operands[f].out;
    if (!ok) {
      std::fill_n(out, range.count * field.size, 0.0);
    }
    if (needs_x(f) && out != store_.x() + start) {
      copy_runs(out, field.size, store_.x() + start, field.stride, range.count, field.size);
    }
    if (mixes_base(f)) {
      // The next round's first step, taken while x is in the cache.
      mix_base(out, round.next_weight, round.moves_anchor, range.count * field.size,
               store_.base() + start, store_.base_anchor() + start);
    }
  }
}

void Iteration::find_multipliers(BatchList list, std::size_t batch, Range range,
                                 const Multipliers& multipliers) {
  if (list == BatchList::merged) {
    merged_->read_multipliers(batch, range, program_.merged[batch].form.num_equalities,
                              multipliers.equalities);
    return;
  }
  if (list == BatchList::second_half) {
    prox_entries(batch, range, {all_rounds_, 0, 0, false, true}, &multipliers);
    return;
  }
  const Batch<SlotField>& own = program_.first_half[batch];
  Scratch scratch;
  auto* operands = scratch.take<Operand>(own.fields.size());
  for (std::size_t f = 0; f < own.fields.size(); ++f) {
    const Slots field = store_.slots(batch, f, range);
    double* z = scratch.take(field.total());
    const double* step = steps_.of_field(batch, f).for_each_entry(range, scratch);
    for (std::size_t i = 0; i < field.total(); ++i) {
      z[i] = 2 * field.z_tilde[i] - step[i] * field.scaled_reflection[i];
    }
    operands[f] = {z, scratch.take(field.total()), field.step, field.step_per_entry};
  }
  succeeds(own, all_rounds_,
           [&] { own.block->prox(range, {operands, own.fields.size()}, &multipliers); });
}

double Iteration::block_residual() const {
  double worst = merged_ ? merged_->residual() : 0;
  for_batches(program_, [&](const auto& batch) {
    worst = std::max(worst, batch.block ? batch.block->residual() : 0);
  });
  return worst;
}

void Iteration::end_restart() {
  store_.store_anchor_once();
  for_bases([&](std::size_t start, std::size_t count) {
    std::copy_n(store_.x() + start, count, store_.base_anchor() + start);
  });
  refactor();
}

void Iteration::refactor() {
  const watched::During factoring(Stage::factoring);
  store_.set_observed(false);
  for (const Schedule* schedule : {&schedules_.inner, &schedules_.border}) {
    workers_.run(*schedule, [&](const Piece& piece, std::size_t) {
      piece.for_chunks([&](Range range) { factor_slots(piece.batch, range); });
    });
  }
  if (merged_) {
    merged_->factor(store_.scaled_reflection());
    return;
  }
  means_->resize_steps();
  means_->follow_store();
  workers_.run(schedules_.entries, [&](const Piece& piece, std::size_t) {
    piece.for_chunks([&](Range range) { factor_entries(piece.batch, range); });
  });
}

/// Leaves 1 / step in `scaled_reflection`, for factor_entries to add up.
void Iteration::factor_slots(std::size_t batch, Range range) {
  watched::poll();
  const Batch<SlotField>& own = program_.first_half[batch];
  Scratch scratch;
  auto* operands = scratch.take<Operand>(own.fields.size());
  for (std::size_t f = 0; f < own.fields.size(); ++f) {
    const Slots field = store_.slots(batch, f, range);
    if (f == 0 || !store_.is_antisymmetric(batch)) {
      invert_steps(field, field.scaled_reflection);
    }
    operands[f] = {nullptr, nullptr, field.step, field.step_per_entry};
  }
  succeeds(own, all_rounds_, [&] { own.block->factor(range, {operands, own.fields.size()}); });
}

void Iteration::factor_entries(std::size_t batch, Range range) {
  watched::poll();
  const Batch<EntryField>& own = program_.second_half[batch];
  Scratch scratch;
  auto* operands = scratch.take<Operand>(own.fields.size());
  for (std::size_t f = 0; f < own.fields.size(); ++f) {
    operands[f] = means_->weigh(batch, f, range);
  }
  succeeds(own, all_rounds_, [&] { own.block->factor(range, {operands, own.fields.size()}); });
}

}  // namespace netprox
