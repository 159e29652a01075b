#include "framework/runtime/splitting/means.hpp"

#include "framework/runtime/kernels/slot_kernels.hpp"
#include "framework/simd/vectorised.hpp"

namespace netprox {

Means::Means(const Program& program, const Steps& steps, SlotStore& store)
    : program_(program), steps_(steps), store_(store) {
  for (const Batch<EntryField>& batch : program.second_half) {
    columns_.emplace_back(batch.fields.size());
  }
}

/// Calls visit(column, its field, its number of members, its kinds of copy).
template <typename Visit>
void Means::for_columns(const Visit& visit) {
  for (std::size_t b = 0; b < columns_.size(); ++b) {
    const Batch<EntryField>& batch = program_.second_half[b];
    for (std::size_t f = 0; f < batch.fields.size(); ++f) {
      visit(columns_[b][f], batch.fields[f], batch.places.count(),
            store_.antisymmetry().kinds_of(b, f));
    }
  }
}

void Means::resize_steps() {
  for_columns([&](Column& column, const EntryField& field, std::size_t count, auto kinds) {
    StepColumn& steps = column.steps;
    steps.size = field.size;
    steps.per_entry =
        field.size > 1 &&
        (field.has_partial_copies ||
         std::ranges::any_of(field.variable_groups, [&](Index f) { return steps_.is_spread(f); }));
    steps.values.resize(count * steps.stride());
    column.shares.resize(kinds.antisymmetric && kinds.full ? steps.values.size() : 0);
  });
}

void Means::follow_store() {
  const AntisymmetryPlan& antisymmetry = store_.antisymmetry();
  for_columns([&](Column& column, const EntryField& field, std::size_t count, auto kinds) {
    const auto make = [&](std::optional<CopySums>& sums, const auto& summand_of) {
      if (!sums) {
        sums.emplace(program_, field, count, summand_of);
      }
    };
    if (store_.is_antisymmetric() && kinds.antisymmetric) {
      make(column.when_antisymmetric, [&](Index slot) { return antisymmetry.summand_of(slot); });
    } else {
      make(column.in_full, [](Index slot) { return CopySums::Summand{slot, 1}; });
    }
    if (kinds.antisymmetric && kinds.full) {
      make(column.of_full_copies, [&](Index slot) {
        return CopySums::Summand{slot, antisymmetry.is_antisymmetric(slot) ? 0 : 1};
      });
    }
  });
}

Operand Means::weigh(std::size_t batch, std::size_t field, Range range) {
  Column& column = columns_[batch][field];
  const std::size_t stride = column.steps.stride();
  const std::size_t total = range.count * stride;
  Scratch scratch;
  const CopySums& copies =
      store_.has_base(batch, field) ? *column.when_antisymmetric : *column.in_full;
  const double* weight = copies.sum(range, stride, store_.scaled_reflection(), 1, scratch);
  double* step = column.steps.from(range.first);
  vectorised([=]<typename Wide>() {
    // An entry that nothing copies is in no term, so any step will do.
    std::transform(weight, weight + total, step,
                   [](double sum) { return 1 / (sum > 0 ? sum : 1); });
  });
  if (!column.shares.empty()) {
    const double* rest =
        column.of_full_copies->sum(range, stride, store_.scaled_reflection(), 1, scratch);
    for (std::size_t i = 0; i < total; ++i) {
      column.shares[range.first * stride + i] = (weight[i] - rest[i]) * step[i];
    }
  }
  return {nullptr, nullptr, step, column.steps.per_entry};
}

Operand Means::mean(std::size_t batch, std::size_t field, Range range, Scratch& scratch) const {
  const Column& column = columns_[batch][field];
  const SlotRange entries = column.steps.over(range);
  const CopySums& copies =
      store_.has_base(batch, field) ? *column.when_antisymmetric : *column.in_full;
  double* mean = copies.sum(range, entries.size, store_.scaled_reflection(), -1, scratch);
  const double* share =
      column.shares.empty() ? nullptr : &column.shares[range.first * column.steps.stride()];
  const std::size_t start = program_.second_half[batch].fields[field].start_of(range.first);
  finish_means(entries, share, store_.has_base(batch, field) ? store_.base() + start : nullptr,
               mean);
  return {mean, nullptr, entries.step, entries.step_per_entry};
}

}  // namespace netprox
