#include "framework/runtime/splitting/means.hpp"

#include "framework/runtime/kernels/antisymmetric_kernels.hpp"
#include "framework/runtime/kernels/slot_kernels.hpp"
#include "framework/simd/vectorised.hpp"
#include "framework/support/fast_paths.hpp"

namespace netprox {

Means::Means(const Program& program, const Steps& steps, SlotStore& store)
    : program_(program), steps_(steps), store_(store) {
  for (const Batch<EntryField>& batch : program.second_half) {
    const auto* block = dynamic_cast<const OpenBlock*>(batch.block.get());
    const bool fits = is_on(FastPath::isotropic) && block != nullptr &&
                      block->is_isotropic_quadratic() &&
                      store.antisymmetry().kinds_of(columns_.size(), 0).antisymmetric;
    isotropic_.push_back({fits ? block : nullptr, {}, {}});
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
  for (std::size_t b = 0; b < isotropic_.size(); ++b) {
    if (IsotropicQuadratics& own = isotropic_[b];
        own.block != nullptr && own.of_base.values.size() != columns_[b][0].steps.values.size()) {
      own.of_base = own.of_pull = columns_[b][0].steps;
    }
  }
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
  if (isotropic_[batch].block != nullptr) {
    weigh_isotropic(batch, range);
  }
  return {nullptr, nullptr, step, column.steps.per_entry};
}

void Means::weigh_isotropic(std::size_t batch, Range range) {
  const Column& column = columns_[batch][0];
  IsotropicQuadratics& own = isotropic_[batch];
  const std::size_t stride = column.steps.stride();
  const double* share = column.shares.empty() ? nullptr : &column.shares[range.first * stride];
  vectorised([=, step = column.steps.from(range.first), of_base = own.of_base.from(range.first),
              of_pull = own.of_pull.from(range.first),
              curvature = own.block->curvatures_from(range.first)]<typename Wide>() {
    for_entries<Wide>(range.count, stride, [&](const auto& at) {
      const auto shrink = 1 / (1 + at.get(step) * at.of_member(curvature));
      at.put(of_base, share != nullptr ? shrink * at.get(share) : shrink);
      at.put(of_pull, shrink * at.get(step));
    });
  });
}

void Means::prox_isotropic(std::size_t batch, Range range, double weight) const {
  const IsotropicQuadratics& own = isotropic_[batch];
  const EntryField& field = program_.second_half[batch].fields[0];
  const std::size_t start = field.start_of(range.first);
  Scratch scratch;
  prox_and_mix(
      {own.of_base.over(range), own.of_pull.from(range.first),
       columns_[batch][0].when_antisymmetric->sum(range, field.size, store_.scaled_reflection(), -1,
                                                  scratch),
       own.block->slopes_from(range.first), store_.base() + start, store_.base_anchor() + start,
       store_.antisymmetry().kinds_of(batch, 0).full ? store_.x() + start : nullptr},
      weight);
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
