#include "framework/runtime/kernels/copy_sums.hpp"

#include <utility>

#include "framework/simd/vectorised.hpp"

namespace netprox {
namespace {

Index size_of(const auto& list) { return static_cast<Index>(list.size()); }

using SlotLists = std::array<std::span<const Index>, 8>;

/// Moves the fronts of the lists into layers, as long as three have one.
void take_layers(SlotLists& lists, Index zero, std::vector<Index>& layers) {
  while (std::ranges::count_if(lists, [](const auto& list) { return !list.empty(); }) >= 3) {
    for (std::span<const Index>& list : lists) {
      layers.push_back(list.empty() ? zero : list.front());
      list = list.subspan(list.empty() ? 0 : 1);
    }
  }
}

}  // namespace

CopySums::CopySums(const Program& program, const EntryField& field, std::size_t count,
                   const std::function<Summand(Index slot)>& summand_of)
    : copies_(&program.copies), field_(&field) {
  const Index* first = copies_->first.data() + field.first_cell;
  rows_.reserve(count + 1);
  std::vector<Index> subtracted;
  for (Index m = 0; m < count; ++m) {
    const Index start = size_of(slots_);
    for (Index c = first[m]; c < first[m + 1]; ++c) {
      if (const auto [slot, sign] = summand_of(copies_->slots[c]); sign != 0) {
        (sign > 0 ? slots_ : subtracted).push_back(slot + static_cast<Index>(field.offset));
      }
    }
    rows_.push_back({m, start, size_of(slots_)});
    slots_.insert(slots_.end(), subtracted.begin(), subtracted.end());
    subtracted.clear();
  }
  rows_.push_back({0, size_of(slots_), 0});
  if (field.size <= margin && count >= 8) {
    cut_into_layers(static_cast<Index>(program.num_slots));
  }
}

void CopySums::cut_into_layers(Index zero) {
  const std::vector<Row> rows = std::exchange(rows_, {});
  const std::vector<Index> slots = std::exchange(slots_, {});
  const std::size_t count = rows.size() - 1;
  layers_.reserve(slots.size() + slots.size() / 8);
  for (std::size_t first = 0; first < count; first += 8) {
    SlotLists added;
    SlotLists subtracted;
    for (std::size_t m = first; m < std::min(count, first + 8); ++m) {
      added[m - first] = {slots.data() + rows[m].first, slots.data() + rows[m].middle};
      subtracted[m - first] = {slots.data() + rows[m].middle, slots.data() + rows[m + 1].first};
    }
    const Index first_layer = size_of(layers_) / 8;
    take_layers(added, zero, layers_);
    groups_.push_back({first_layer, size_of(layers_) / 8, size_of(rows_)});
    take_layers(subtracted, zero, layers_);
    for (std::size_t k = 0; k < 8; ++k) {
      if (!added[k].empty() || !subtracted[k].empty()) {
        rows_.push_back(
            {rows[first + k].member, size_of(slots_), size_of(slots_) + size_of(added[k])});
        slots_.insert(slots_.end(), added[k].begin(), added[k].end());
        slots_.insert(slots_.end(), subtracted[k].begin(), subtracted[k].end());
      }
    }
  }
  groups_.push_back({size_of(layers_) / 8, 0, size_of(rows_)});
  rows_.push_back({0, size_of(slots_), 0});
  run_starts_ = run_starts_of(layers_);
}

template <typename Number>
Number CopySums::sum_of_row(const Row* row, const double* values, double minus) const {
  const auto sum_between = [&](Index first, Index end) {
    const auto at = [&](Index copy) { return load<Number>(values + slots_[copy]); };
    Number sum{};
    for (; first + 4 <= end; first += 4) {
      sum += (at(first) + at(first + 1)) + (at(first + 2) + at(first + 3));
    }
    for (; first < end; ++first) {
      sum += at(first);
    }
    return sum;
  };
  const Number added = sum_between(row->first, row->middle);
  return row->middle == row[1].first ? added
                                     : added + minus * sum_between(row->middle, row[1].first);
}

template <typename Wide>
NETPROX_IN_VECTOR_LOOP void CopySums::sum_numbers(const Group* group, const double* values,
                                                  double minus, double* sums) const {
  const auto add_layers = [&](Wide& sum, std::size_t first, std::size_t end) {
    for (; first < end; ++first) {
      sum += gather_eight<Wide>(values, &layers_[8 * first], run_starts_[first]);
    }
  };
  Wide sum{};
  add_layers(sum, group->middle, group[1].first);
  sum *= minus;
  add_layers(sum, group->first, group->middle);
  store(sums, sum);
}

template <typename Wide, typename Size>
void CopySums::sum_vectors(const Group* group, Size size, const double* values, double minus,
                           double* sums) const {
  // As many members at a time as there are registers for.
  constexpr std::size_t together = std::is_same_v<Wide, Eight> ? 8 : 4;
  const Index* added = layers_.data() + 8 * std::size_t{group->first};
  const Index* subtracted = layers_.data() + 8 * std::size_t{group->middle};
  const Index* last = layers_.data() + 8 * std::size_t{group[1].first};
  for (std::size_t first = 0; first < 8; first += together) {
    for_lanes<Wide>(0, size, [&]<typename Number>(const Number&, std::size_t k) {
      [&]<std::size_t... M>(std::index_sequence<M...>) {
        Number sum[together] = {};
        const auto add_layers = [&](const Index* layer, const Index* end) {
          for (; layer != end; layer += 8) {
            ((sum[M] += load<Number>(values + k + layer[first + M])), ...);
          }
        };
        add_layers(subtracted, last);
        ((sum[M] *= minus), ...);
        add_layers(added, subtracted);
        (store(sums + (first + M) * size + k, sum[M]), ...);
      }(std::make_index_sequence<together>{});
    });
  }
}

double* CopySums::sum_groups(Range range, std::size_t size, const double* values, double minus,
                             Scratch& scratch) const {
  const Group* first = &groups_[range.first / 8];
  const Group* end = &groups_[(range.end() + 7) / 8];
  double* room = scratch.take(static_cast<std::size_t>(end - first) * 8 * size);
  double* sums = room + range.first % 8 * size;
  vectorised([=, this]<typename Wide>() {
    double* out = room;
    if (size == 1) {
      for (const Group* group = first; group != end; ++group, out += 8) {
        sum_numbers<Wide>(group, values, minus, out);
      }
    } else {
      with_size(size, [&](auto known) {
        for (const Group* group = first; group != end; ++group, out += 8 * known) {
          sum_vectors<Wide>(group, known, values, minus, out);
        }
      });
    }
    for (const Row* row = &rows_[first->first_row]; row != &rows_[end->first_row]; ++row) {
      if (row->member >= range.first && row->member < range.end()) {
        double* own = sums + (row->member - range.first) * size;
        for_lanes<Wide>(0, size, [&]<typename Number>(const Number&, std::size_t k) {
          store(own + k, load<Number>(own + k) + sum_of_row<Number>(row, values + k, minus));
        });
      }
    }
  });
  return sums;
}

void CopySums::add_partial_copies(Range range, std::size_t size, const double* values,
                                  double* sums) const {
  const std::size_t offset = field_->offset;
  for (std::size_t m = range.first; m < range.end(); ++m, sums += size) {
    const std::size_t cell = field_->first_cell + m;
    for (Index p = copies_->first_part[cell]; p < copies_->first_part[cell + 1]; ++p) {
      const Copies::Part& part = copies_->parts[p];
      const std::size_t end = std::min<std::size_t>(offset + size, part.offset + part.size);
      for (std::size_t k = std::max<std::size_t>(offset, part.offset); k < end; ++k) {
        sums[k - offset] += values[part.slot + k - part.offset];
      }
    }
  }
}

double* CopySums::sum(Range range, std::size_t size, const double* values, double minus,
                      Scratch& scratch) const {
  double* sums = nullptr;
  if (!groups_.empty()) {
    sums = sum_groups(range, size, values, minus, scratch);
  } else {
    sums = scratch.take(range.count * size);
    vectorised([=, this]<typename Wide>() {
      for (std::size_t m = 0; m < range.count; ++m) {
        for_lanes<Wide>(0, size, [&]<typename Number>(const Number&, std::size_t k) {
          store(sums + m * size + k,
                sum_of_row<Number>(&rows_[range.first + m], values + k, minus));
        });
      }
    });
  }
  if (field_->has_partial_copies) {
    add_partial_copies(range, size, values, sums);
  }
  return sums;
}

}  // namespace netprox
