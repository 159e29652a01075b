#include "framework/rewrite/records.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "framework/model/made_up.hpp"

namespace netprox {
namespace {

/// Copies the records, with the quantities that `keeps` takes and then any addition. A layout with
/// a port is of one degree.
template <typename Keeps>
Records revised(const Records& old, const Graph& graph, const std::vector<Addition>& additions,
                const Keeps& keeps) {
  std::vector<std::pair<const Addition*, std::size_t>> added(additions.empty() ? 0
                                                                               : old.layout.size());
  for (const Addition& addition : additions) {
    for (std::size_t m = 0; m < addition.places.size(); ++m) {
      added[addition.places[m]] = {&addition, m};
    }
  }
  Records records{{{}}, old.layout, std::vector<std::uint64_t>(old.layout.size()), {}};
  std::map<std::pair<Index, const Addition*>, Index> layouts;
  for (Index place = 0; place < old.layout.size(); ++place) {
    const auto [addition, member] =
        added.empty() ? std::pair<const Addition*, std::size_t>() : added[place];
    if (!old.holds(place) || (old.layout[place] == 0 && addition == nullptr)) {
      continue;
    }
    const auto [layout, is_new] =
        layouts.try_emplace({old.layout[place], addition}, records.layouts.size());
    records.layouts.resize(records.layouts.size() + (is_new ? 1 : 0));
    records.layout[place] = layout->second;
    records.start[place] = records.numbers.size();
    const auto copy = [&](const Quantity& quantity, const double* numbers) {
      if (is_new) {
        records.layouts.back().emplace_back(quantity).offset =
            records.numbers.size() - records.start[place];
      }
      const std::size_t copies = quantity.kind == Quantity::Kind::port ? graph.degree(place) : 1;
      records.numbers.insert(records.numbers.end(), numbers, numbers + copies * quantity.size);
    };
    for (const Quantity& quantity : old.quantities(place)) {
      if (keeps(quantity)) {
        copy(quantity, old.entries(place, quantity).data());
      }
    }
    if (addition != nullptr) {
      copy(addition->quantity, addition->numbers.data() + member * addition->quantity.size);
    }
  }
  return records;
}

void tidy(std::vector<double>& numbers) {
  for (double& number : numbers) {
    number = std::isfinite(number) ? number + 0.0 : NAN;  // adding 0 turns -0 into 0
  }
}

}  // namespace

void append(const std::vector<Addition>& additions, Records& records, const Graph& graph) {
  records = revised(records, graph, additions, [](const Quantity&) { return true; });
}

void keep_users_own(Records& records, const Graph& graph) {
  records = revised(records, graph, {},
                    [](const Quantity& quantity) { return !is_made_up(quantity.name); });
  tidy(records.numbers);
}

void keep_users_own(std::vector<Global>& globals) {
  std::erase_if(globals, [](const Global& global) { return is_made_up(global.quantity.name); });
  for (Global& global : globals) {
    tidy(global.numbers);
  }
}

std::vector<double>& numbers_of(Values& values, const std::string& name) {
  return std::ranges::find(values.globals, name, [](const Global& g) { return g.quantity.name; })
      ->numbers;
}

}  // namespace netprox
