#include "framework/compile/layout.hpp"

#include <fmt/format.h>

#include <limits>
#include <netprox/error.hpp>
#include <numeric>

#include "framework/support/bytes.hpp"

namespace netprox {
namespace {

/// Takes `more` from a counter that must stay within an Index, and returns where they start.
std::size_t take(std::size_t& used, std::size_t more) {
  constexpr std::size_t limit = std::numeric_limits<Index>::max() - 64;  // the runtime adds a few
  if (more >= limit - used) {
    throw Error(fmt::format("the problem is past the limit of {} slots for one process", limit));
  }
  used += more;
  return used - more;
}

template <typename Field>
std::size_t add_batch(std::vector<Batch<Field>>& half, const Places& places, const Rule& rule) {
  half.push_back({places, rule.make_block(), {}, rule.form.entries(), rule.form});
  return half.size() - 1;
}

/// Sorts items by cell, keeping their order within one, and returns where each cell's start.
template <typename Item, typename Value, typename Get>
std::vector<Index> sort_by_cell(const std::vector<Item>& items, std::size_t num_cells,
                                std::vector<Value>& sorted, const Get& get) {
  std::vector<Index> first(num_cells + 1);
  for (const Item& item : items) {
    ++first[item.cell];
  }
  std::partial_sum(first.begin(), first.end(), first.begin());
  sorted.resize(items.size());
  for (auto item = items.rbegin(); item != items.rend(); ++item) {
    sorted[--first[item->cell]] = get(*item);
  }
  return first;
}

}  // namespace

std::size_t Layout::add_column(std::size_t count, std::size_t size, std::string name) {
  columns_.push_back({take(program_.num_entries, count * size),
                      size,
                      take(num_cells_, count),
                      {},
                      {},
                      false,
                      std::move(name)});
  return columns_.size() - 1;
}

Index Layout::add_ghost_entries(std::size_t size) {
  return static_cast<Index>(take(program_.num_entries, size));
}

std::size_t Layout::add_first_batch(const Places& places, const Rule& rule) {
  return add_batch(program_.first_half, places, rule);
}

std::size_t Layout::add_second_batch(const Places& places, const Rule& rule) {
  columns_of_batch_.emplace_back();
  return add_batch(program_.second_half, places, rule);
}

std::size_t Layout::add_merged_batch(const Places& places, const Rule& rule) {
  program_.merged.push_back({{places, nullptr, {}, rule.form.entries(), rule.form}});
  return program_.merged.size() - 1;
}

SlotField& Layout::add_merged_field(std::size_t size, VariablePart part) {
  MergedBatch& batch = program_.merged.back();
  return batch.fields.emplace_back(SlotField{
      .size = size, .entry = std::vector<Index>(batch.places.count()), .part = std::move(part)});
}

Layout::Handle Layout::add_slots(std::size_t batch, const std::string& variable_group,
                                 std::size_t size, StepGranularity granularity, std::uint64_t key,
                                 VariablePart part) {
  const auto [number, is_new] = variable_group_numbers_.try_emplace(
      {variable_group, size}, static_cast<Index>(program_.variable_groups.size()));
  if (is_new) {
    program_.variable_groups.push_back({variable_group, size, granularity});
  }
  StepGranularity& strictest = program_.variable_groups[number->second].granularity;
  strictest = std::max(strictest, granularity);
  Batch<SlotField>& owner = program_.first_half[batch];
  const std::size_t count = owner.places.count();
  owner.fields.push_back({take(program_.num_slots, count * size), size, std::vector<Index>(count),
                          number->second, key, std::move(part)});
  return {batch, owner.fields.size() - 1};
}

void Layout::add_entries(std::size_t batch, std::size_t column, std::size_t offset,
                         std::size_t size, StepGranularity granularity) {
  Column& source = columns_[column];
  source.granularity = std::max(source.granularity, size > 1 ? granularity : StepGranularity::free);
  program_.second_half[batch].fields.push_back({source.start,
                                                source.size,
                                                offset,
                                                size,
                                                source.first_cell,
                                                {},
                                                false,
                                                {source.name, source.size, offset}});
  columns_of_batch_[batch].push_back(column);
}

void Layout::link(Handle slots, std::size_t member, std::size_t column, std::size_t column_member,
                  std::size_t offset) {
  SlotField& copy = field(slots);
  Column& source = columns_[column];
  copy.entry[member] = static_cast<Index>(source.start + column_member * source.size + offset);
  const auto cell = static_cast<Index>(source.first_cell + column_member);
  const auto slot = static_cast<Index>(copy.start + member * copy.size);
  if (copy.size == source.size) {
    whole_copies_.push_back({cell, slot});
  } else {
    partial_copies_.push_back(
        {cell, {slot, static_cast<Index>(offset), static_cast<Index>(copy.size)}});
    source.has_partial_copies = true;
  }
  if (std::find(source.variable_groups.begin(), source.variable_groups.end(),
                copy.variable_group) == source.variable_groups.end()) {
    source.variable_groups.push_back(copy.variable_group);
  }
}

void Layout::link_all(Handle slots, std::size_t column) {
  for (std::size_t m = 0; m < field(slots).entry.size(); ++m) {
    link(slots, m, column, m, 0);
  }
}

void Layout::finish_copies() {
  Copies& copies = program_.copies;
  copies.first = sort_by_cell(whole_copies_, num_cells_, copies.slots,
                              [](const WholeCopy& copy) { return copy.slot; });
  if (!partial_copies_.empty()) {
    copies.first_part = sort_by_cell(partial_copies_, num_cells_, copies.parts,
                                     [](const PartialCopy& copy) { return copy.part; });
  }
}

/// Puts every rank's variable groups in one sorted list; returns the new number of each of this
/// rank's.
std::vector<Index> Layout::agree_on_variable_groups(Transport& transport) {
  ByteWriter own;
  for (const VariableGroup& variable_group : program_.variable_groups) {
    own << variable_group.name << variable_group.size << variable_group.granularity;
  }
  std::map<std::pair<std::string, std::size_t>, StepGranularity> all;
  for (const std::string& bytes : transport.all_gather(own.bytes())) {
    for (ByteReader reader(bytes); !reader.at_end();) {
      VariableGroup variable_group;
      reader >> variable_group.name >> variable_group.size >> variable_group.granularity;
      StepGranularity& strictest = all[{variable_group.name, variable_group.size}];
      strictest = std::max(
          strictest, variable_group.size == 1 ? StepGranularity::tied : variable_group.granularity);
    }
  }
  std::vector<Index> renumbered(program_.variable_groups.size());
  program_.variable_groups.clear();
  for (const auto& [key, granularity] : all) {
    if (const auto found = variable_group_numbers_.find(key);
        found != variable_group_numbers_.end()) {
      renumbered[found->second] = static_cast<Index>(program_.variable_groups.size());
    }
    program_.variable_groups.push_back({key.first, key.second, granularity});
  }
  return renumbered;
}

void Layout::finish(Transport& transport) {
  finish_copies();
  for (const Column& column : columns_) {
    for (const Index variable_group : column.variable_groups) {
      StepGranularity& strictest = program_.variable_groups[variable_group].granularity;
      strictest = std::max(strictest, column.granularity);
    }
  }
  const std::vector<Index> renumbered = agree_on_variable_groups(transport);
  for (Batch<SlotField>& batch : program_.first_half) {
    for (SlotField& slots : batch.fields) {
      slots.variable_group = renumbered[slots.variable_group];
    }
  }
  for (std::size_t b = 0; b < program_.second_half.size(); ++b) {
    for (std::size_t f = 0; f < columns_of_batch_[b].size(); ++f) {
      const Column& column = columns_[columns_of_batch_[b][f]];
      EntryField& entries = program_.second_half[b].fields[f];
      entries.has_partial_copies = column.has_partial_copies;
      for (const Index variable_group : column.variable_groups) {
        entries.variable_groups.push_back(renumbered[variable_group]);
      }
    }
  }
}

}  // namespace netprox
