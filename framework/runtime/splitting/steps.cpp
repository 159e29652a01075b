#include "framework/runtime/splitting/steps.hpp"

#include <cmath>

#include "framework/runtime/policy/settings.hpp"
#include "framework/simd/vectors.hpp"

namespace netprox {
namespace {

double natural_step(const Units& units, std::size_t entry) {
  return units.of_entries[entry] / units.of_dual(entry);
}

/// The coefficients that one member's rows have on its entries from `first` to before `end`.
double coefficients_on(const Form& form, std::size_t first, std::size_t end) {
  const auto count = [&](const Affine& map) {
    return std::ranges::count_if(map.columns, [&](Index k) { return k >= first && k < end; });
  };
  return static_cast<double>(count(form.couplings) + count(form.lifted) +
                             (form.function ? count(form.function->map) : 0));
}

/// For each variable group that copies a variable of the network, the rows that pull on an entry,
/// for each of its slots; else 1. A natural step suits one row, but such a copy must hold its own
/// against all the rows of a site. On other variables the same rule gains nothing.
std::vector<double> rows_for_a_slot(const Program& program, Transport& transport) {
  const std::size_t groups = program.variable_groups.size();
  std::vector<double> sums(2 * groups);  // the rows, and then the slots
  for (const Batch<EntryField>& batch : program.second_half) {
    std::size_t first = 0;
    for (const EntryField& field : batch.fields) {
      const auto link = std::ranges::find(program.exact_links, field.part.name, &NetworkLink::name);
      if (link != program.exact_links.end() && link->kind == NetworkLink::Kind::copies &&
          !batch.places.are_edges) {
        const double rows = static_cast<double>(batch.places.count()) *
                            coefficients_on(batch.form, first, first + field.size);
        std::ranges::for_each(field.variable_groups, [&](Index group) { sums[group] += rows; });
      }
      first += field.size;
    }
  }
  for (const Batch<SlotField>& batch : program.first_half) {
    for (const SlotField& field : batch.fields) {
      sums[groups + field.variable_group] += static_cast<double>(
          batch.places.reach == Reach::replica ? 0 : field.entry.size() * field.size);
    }
  }
  if (!program.exact_links.empty()) {
    transport.sum(sums);
  }
  std::vector<double> rows(groups);
  for (std::size_t group = 0; group < groups; ++group) {
    rows[group] = std::max(1.0, sums[group] / std::max(1.0, sums[groups + group]));
  }
  return rows;
}

}  // namespace

const double* StepColumn::for_each_entry(Range range, Scratch& scratch) const {
  if (stride() == size) {
    return from(range.first);
  }
  double* repeated = scratch.take(range.count * size);
  repeat_each(from(range.first), range.count, size, repeated);
  return repeated;
}

Steps::Steps(const Program& program) : program_(&program) {
  for (const Batch<SlotField>& batch : program.first_half) {
    std::vector<StepGroup>& own = groups.emplace_back();
    std::vector<std::size_t>& group_of_field = group_of_field_.emplace_back();
    for (std::size_t f = 0; f < batch.fields.size(); ++f) {
      const SlotField& field = batch.fields[f];
      if (!batch.form.is_of_differences || f == 0 ||
          field.variable_group != own.back().variable_group) {
        own.push_back({field.variable_group, {}, {field.size, false, {}}});
      }
      own.back().fields.push_back(f);
      group_of_field.push_back(own.size() - 1);
    }
  }
  reset(1);
}

void Steps::reset(double step) {
  is_spread_.assign(program_->variable_groups.size(), false);
  for (std::size_t b = 0; b < groups.size(); ++b) {
    for (StepGroup& group : groups[b]) {
      group.steps.per_entry = false;
      group.steps.values.assign(program_->first_half[b].places.count(), step);
    }
  }
}

/// One step for a whole vector is cheaper; where it is much cheaper, steps must differ by more.
void Steps::spread_uneven_variable_groups(const Units& units, Transport& transport) {
  const std::vector<VariableGroup>& variable_groups = program_->variable_groups;
  const bool has_few = static_cast<double>(program_->description.slots) <= settings::few_slots;
  const double allowed_if_free = has_few ? settings::uneven_steps_of_few : settings::uneven_steps;
  std::vector<double> uneven(variable_groups.size());
  for (const Batch<SlotField>& batch : program_->first_half) {
    for (const SlotField& field : batch.fields) {
      const StepGranularity granularity = variable_groups[field.variable_group].granularity;
      const double allowed =
          granularity == StepGranularity::free ? allowed_if_free : settings::costly_uneven_steps;
      for (std::size_t m = 0;
           granularity != StepGranularity::tied && m < (units.are_even ? 1 : field.entry.size());
           ++m) {
        double least = INFINITY;
        double most = 0;
        for (std::size_t k = 0; k < field.size; ++k) {
          least = std::min(least, natural_step(units, field.entry[m] + k));
          most = std::max(most, natural_step(units, field.entry[m] + k));
        }
        uneven[field.variable_group] += most > allowed * least ? 1 : 0;
      }
    }
  }
  transport.sum(uneven);
  for (Index variable_group = 0; variable_group < variable_groups.size(); ++variable_group) {
    if (uneven[variable_group] > 0) {
      spread(variable_group);
    }
  }
}

void Steps::start(const Units& units, double factor, Transport& transport) {
  reset(1);
  spread_uneven_variable_groups(units, transport);
  const std::vector<double> rows = rows_for_a_slot(*program_, transport);
  for (std::size_t b = 0; b < groups.size(); ++b) {
    const Batch<SlotField>& batch = program_->first_half[b];
    for (StepGroup& group : groups[b]) {
      const double stands_for =
          rows[group.variable_group] * static_cast<double>(batch.multiplicity);
      StepColumn& steps = group.steps;
      const std::size_t stride = steps.stride();
      const std::size_t run = steps.size / stride;
      const std::size_t distinct = units.are_even ? stride : steps.values.size();
      for (std::size_t n = 0; n < distinct; ++n) {
        double logs = 0;
        for (const std::size_t f : group.fields) {
          for (std::size_t k = 0; k < run; ++k) {
            logs +=
                std::log(natural_step(units, batch.fields[f].entry[n / stride] + n % stride + k));
          }
        }
        steps.values[n] =
            factor / stands_for * std::exp(logs / static_cast<double>(run * group.fields.size()));
      }
      for (std::size_t n = distinct; n < steps.values.size(); ++n) {
        steps.values[n] = steps.values[n - stride];
      }
    }
  }
}

void Steps::spread(Index variable_group) {
  is_spread_[variable_group] = true;
  for (std::vector<StepGroup>& batch : groups) {
    for (StepGroup& group : batch) {
      StepColumn& steps = group.steps;
      if (group.variable_group == variable_group && !steps.per_entry) {
        std::vector<double> each(steps.values.size() * steps.size);
        repeat_each(steps.values.data(), steps.values.size(), steps.size, each.data());
        steps = {steps.size, true, std::move(each)};
      }
    }
  }
}

}  // namespace netprox
