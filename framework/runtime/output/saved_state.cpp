#include "framework/runtime/output/saved_state.hpp"

#include <array>
#include <cmath>
#include <numeric>

#include "framework/compile/shape_partition.hpp"
#include "framework/support/bytes.hpp"
#include "framework/support/ranks.hpp"

namespace netprox {
namespace {

/// A slot is stored as its value, its dual and its step.
constexpr std::size_t numbers_per_slot = 3;

/// That of an empty record at the first node, which marks the state of a merged run.
const std::uint64_t merged_mark = mix(0, "merged");

std::uint64_t form_of(const Batch<SlotField>& batch) {
  std::uint64_t hash = 0;
  for (const SlotField& field : batch.fields) {
    hash = mix(mix(hash, field.key), field.size);
  }
  return hash;
}

std::size_t record_size(const Batch<SlotField>& batch) { return numbers_per_slot * batch.entries; }

std::uint64_t place_of(const Places& places, std::size_t member) {
  return 2 * std::uint64_t{(*places.members)[member]} + (places.are_edges ? 1 : 0);
}

void append_member(Iteration& iteration, const Slots& slots, double relax,
                   std::vector<double>& numbers) {
  for (std::size_t k = 0; k < slots.size; ++k) {
    const double step = slots.step[slots.step_per_entry ? k : 0];
    double value = slots.reference[k];
    double dual = (slots.anchor[k] - value) / step;
    if (iteration.store().is_observed()) {
      value = slots.z_tilde[k] + relax * (slots.x[*slots.sources.entry + k] - slots.z_tilde[k]);
      dual = slots.z_tilde[k] / step - slots.scaled_reflection[k];
    }
    numbers.insert(numbers.end(), {value, dual, step});
  }
}

struct Record {
  std::pair<std::uint64_t, std::uint64_t> place_and_form;
  std::uint64_t size = 0;
  const double* numbers = nullptr;
};

bool is_sound(const State& state) {
  const std::vector<double>& numbers = state.numbers;
  const auto fits = [&](std::uint64_t size) {
    return size <= numbers.size() && size % numbers_per_slot == 0;
  };
  if (state.forms.size() != state.places.size() || state.sizes.size() != state.places.size() ||
      !std::all_of(state.sizes.begin(), state.sizes.end(), fits) ||
      std::reduce(state.sizes.begin(), state.sizes.end()) != numbers.size()) {
    return false;
  }
  for (std::size_t n = 0; n < numbers.size(); n += numbers_per_slot) {
    if (!(numbers[n + 2] > 0) || !std::isfinite(numbers[n] + numbers[n + 1] * numbers[n + 2])) {
      return false;
    }
  }
  return true;
}

/// Sorted, and each once.
std::vector<Record> list_records(const State& state) {
  std::vector<Record> records;
  records.reserve(state.places.size());
  const double* numbers = state.numbers.data();
  for (std::size_t r = 0; r < state.places.size(); numbers += state.sizes[r++]) {
    if (state.forms[r] != merged_mark) {
      records.push_back({{state.places[r], state.forms[r]}, state.sizes[r], numbers});
    }
  }
  std::ranges::sort(records, {}, &Record::place_and_form);
  const auto repeats = std::ranges::unique(records, {}, &Record::place_and_form);
  records.erase(repeats.begin(), repeats.end());
  return records;
}

/// For each batch, its members' numbers; none where the state lacks one, or has a record too many
/// at a place that this rank holds.
std::optional<std::vector<std::vector<const double*>>> match(const Program& program,
                                                             const State& state) {
  if (!is_sound(state)) {
    return std::nullopt;
  }
  const std::vector<Record> records = list_records(state);
  const Graph& graph = *program.graph;
  std::size_t unmatched = 0;
  for (const Record& record : records) {
    const std::uint64_t index = record.place_and_form.first / 2;
    const bool is_edge = record.place_and_form.first % 2 == 1;
    if (index >= (is_edge ? graph.num_edges() : graph.num_nodes())) {
      return std::nullopt;
    }
    unmatched += program.holds_node[is_edge ? graph.edges()[index].from : index] ? 1 : 0;
  }
  std::vector<std::vector<const double*>> found;
  for (const Batch<SlotField>& batch : program.first_half) {
    const std::uint64_t form = form_of(batch);
    found.emplace_back();
    for (std::size_t m = 0; m < batch.places.count(); ++m) {
      const std::pair key{place_of(batch.places, m), form};
      const auto record = std::ranges::lower_bound(records, key, {}, &Record::place_and_form);
      if (record == records.end() || record->place_and_form != key ||
          record->size != record_size(batch)) {
        return std::nullopt;
      }
      found.back().push_back(record->numbers);
      unmatched -= batch.places.reach == Reach::replica ? 0 : 1;
    }
  }
  return unmatched == 0 ? std::optional(std::move(found)) : std::nullopt;
}

using Found = std::vector<std::vector<const double*>>;

/// Calls visit(group, member, the numbers of the group's first field).
template <typename Visit>
void for_stored_groups(Iteration& iteration, const Found& found, const Visit& visit) {
  for (std::size_t b = 0; b < found.size(); ++b) {
    const Batch<SlotField>& batch = iteration.program().first_half[b];
    for (StepGroup& group : iteration.steps().groups[b]) {
      std::size_t offset = 0;
      for (std::size_t f = 0; f < group.fields[0]; ++f) {
        offset += numbers_per_slot * batch.fields[f].size;
      }
      for (std::size_t m = 0; m < found[b].size(); ++m) {
        visit(group, m, found[b][m] + offset);
      }
    }
  }
}

void spread_as_stored(Iteration& iteration, const Found& found) {
  const std::vector<VariableGroup>& variable_groups = iteration.program().variable_groups;
  std::vector<double> is_uneven(variable_groups.size());
  for_stored_groups(
      iteration, found, [&](const StepGroup& group, std::size_t, const double* stored) {
        for (std::size_t k = 1; k < group.steps.size; ++k) {
          is_uneven[group.variable_group] += stored[numbers_per_slot * k + 2] != stored[2];
        }
      });
  iteration.transport().sum(is_uneven);
  for (Index f = 0; f < variable_groups.size(); ++f) {
    if (is_uneven[f] > 0 && variable_groups[f].granularity != StepGranularity::tied) {
      iteration.steps().spread(f);
    }
  }
}

void restore_steps(Iteration& iteration, const Found& found) {
  iteration.steps().reset(1);
  spread_as_stored(iteration, found);
  for_stored_groups(iteration, found, [&](StepGroup& group, std::size_t m, const double* stored) {
    for (std::size_t k = 0; k < group.steps.stride(); ++k) {
      group.steps.from(m)[k] = stored[numbers_per_slot * k + 2];
    }
  });
}

}  // namespace

State capture_state(Iteration& iteration, double relax) {
  const Program& program = iteration.program();
  State state;
  state.bases = program.bases;
  state.numbers.reserve(numbers_per_slot * program.num_slots);
  if (program.merged_system) {
    state.places = state.sizes = {0};
    state.forms = {merged_mark};
  }
  for (std::size_t b = 0; b < program.first_half.size(); ++b) {
    const Batch<SlotField>& batch = program.first_half[b];
    state.forms.insert(state.forms.end(), batch.places.count(), form_of(batch));
    state.sizes.insert(state.sizes.end(), batch.places.count(), record_size(batch));
    for (std::size_t m = 0; m < batch.places.count(); ++m) {
      state.places.push_back(place_of(batch.places, m));
      for (std::size_t f = 0; f < batch.fields.size(); ++f) {
        Scratch scratch;
        append_member(iteration, iteration.store().view(b, f, {m, 1}, scratch), relax,
                      state.numbers);
      }
    }
  }
  return state;
}

bool is_of_a_merged_run(const State& state, Transport& transport) {
  auto marks = static_cast<double>(std::ranges::count(state.forms, merged_mark));
  transport.sum({&marks, 1});
  return marks > 0;
}

std::vector<Basis> bases_of_all_ranks(const State& state, Transport& transport) {
  ByteWriter own;
  for (const Basis& basis : state.bases) {
    own << basis.variables << basis.matrix;
  }
  std::vector<Basis> bases;
  const std::string first = first_of_ranks(own.bytes(), transport);
  for (ByteReader reader(first); !reader.at_end();) {
    Basis& basis = bases.emplace_back();
    reader >> basis.variables >> basis.matrix;
  }
  return bases;
}

bool restore_state(Iteration& iteration, const State& state, bool takes_steps) {
  const Program& program = iteration.program();
  const std::optional<Found> found = match(program, state);
  double misfits = found ? 0 : 1;
  iteration.transport().sum({&misfits, 1});
  if (!found || misfits > 0) {
    return false;
  }
  iteration.store().anchor_at_zero();
  iteration.store().store_in_full();
  iteration.set_warm(true);
  if (takes_steps) {
    restore_steps(iteration, *found);
  }
  for (std::size_t b = 0; b < found->size(); ++b) {
    for (std::size_t m = 0; m < (*found)[b].size(); ++m) {
      const double* stored = (*found)[b][m];
      for (std::size_t f = 0; f < program.first_half[b].fields.size(); ++f) {
        const Slots slots = iteration.store().slots(b, f, {m, 1});
        for (std::size_t k = 0; k < slots.size; ++k, stored += numbers_per_slot) {
          slots.reference[k] = stored[0];
          slots.anchor[k] = stored[0] + slots.step[slots.step_per_entry ? k : 0] * stored[1];
        }
      }
    }
  }
  return true;
}

}  // namespace netprox
