#include "framework/runtime/splitting/steps.hpp"

#include <map>

#include "framework/blocks/vectors.hpp"

namespace netprox {

const double* StepColumn::for_each_entry(Range range, Scratch& scratch) const {
  if (stride() == size) {
    return from(range.first);
  }
  double* repeated = scratch.take(range.count * size);
  repeat_each(from(range.first), range.count, size, repeated);
  return repeated;
}

Steps::Steps(const Program& program, double step) : program_(&program) {
  for (const Batch<SlotField>& batch : program.first_half) {
    std::vector<StepGroup>& own = groups.emplace_back();
    std::vector<std::size_t>& group_of_field = group_of_field_.emplace_back();
    std::map<Index, std::size_t> group_of_family;
    for (std::size_t f = 0; f < batch.fields.size(); ++f) {
      const SlotField& field = batch.fields[f];
      const auto [group, is_new] = group_of_family.try_emplace(field.family, own.size());
      if (is_new) {
        own.push_back({field.family, {}, {field.size, false, {}}});
      }
      own[group->second].fields.push_back(f);
      group_of_field.push_back(group->second);
    }
  }
  reset(step);
}

void Steps::reset(double step) {
  typical.assign(program_->families.size(), {step});
  for (std::size_t b = 0; b < groups.size(); ++b) {
    for (StepGroup& group : groups[b]) {
      group.steps.per_entry = false;
      group.steps.values.assign(program_->first_half[b].places.count(), step);
    }
  }
}

void Steps::scale(const std::vector<double>& factor_of_family) {
  const auto scale_all = [&](std::vector<double>& steps, std::size_t family) {
    for (double& step : steps) {
      step *= factor_of_family[family];
    }
  };
  for (std::size_t f = 0; f < typical.size(); ++f) {
    scale_all(typical[f], f);
  }
  for (std::vector<StepGroup>& batch : groups) {
    for (StepGroup& group : batch) {
      scale_all(group.steps.values, group.family);
    }
  }
}

void Steps::spread(Index family) {
  typical[family].resize(program_->families[family].size, double{typical[family][0]});
  for (std::vector<StepGroup>& batch : groups) {
    for (StepGroup& group : batch) {
      StepColumn& steps = group.steps;
      if (group.family == family && !steps.per_entry) {
        std::vector<double> each(steps.values.size() * steps.size);
        repeat_each(steps.values.data(), steps.values.size(), steps.size, each.data());
        steps = {steps.size, true, std::move(each)};
      }
    }
  }
}

}  // namespace netprox
