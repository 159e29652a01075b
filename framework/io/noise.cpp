#include "framework/io/noise.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

namespace netprox {
namespace {

/// The square of less underflows, so no norm that the solver tests can see it.
constexpr double least_seen = 1e-150;
/// No two units of one problem are this far apart.
constexpr double beyond_any_unit = 1e-30;
/// What rounding leaves beside a larger number of the same unit, with room for it to build up.
constexpr double rounding_share = 1e-10;
/// Beyond the digits that are shown of the larger number.
constexpr double unseen_share = 1e-6;
/// Errors scatter within this factor of the violation, and of those on the other side of zero.
constexpr double scatter_factor = 10;
/// Places agree on a vector that is the same to five digits of its largest entry.
constexpr double agreement_share = 1e-5;

struct Span {
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  std::size_t count = 0;

  void add(double number) {
    low = std::min(low, number);
    high = std::max(high, number);
    ++count;
  }
  double size() const { return count > 0 ? std::max(-low, high) : 0; }
  /// Several numbers on both sides of zero show how large the error is.
  double scatter() const {
    return count >= 3 ? scatter_factor * std::max(std::min(-low, high), 0.0) : 0;
  }
};

/// One name, over all the places that have it.
struct Family {
  struct Entry {
    Span all;
    Span small;  ///< those under `ceiling`, but not 0
    double ceiling = 0;
    double floor = 0;
  };

  std::vector<Entry> entries;
  bool has_own_units = false;  ///< a table's columns, which say nothing of each other
  bool is_report = false;
  Span small;

  double size() const {
    double size = 0;
    for (const Entry& entry : entries) {
      size = std::max(size, entry.all.size());
    }
    return size;
  }

  void set_ceilings(double violation) {
    const double whole = size();
    for (Entry& entry : entries) {
      const double peer = has_own_units ? entry.all.size() : whole;
      entry.ceiling = std::max(rounding_share * peer,
                               std::min(unseen_share * peer, scatter_factor * violation));
    }
  }

  void set_floors(double least, double violation) {
    const double allowed = agreement_share * size();
    const bool agree = !is_report && std::ranges::all_of(entries, [&](const Entry& entry) {
      return entry.all.high - entry.all.low <= allowed;
    });
    for (Entry& entry : entries) {
      const Span& all = entry.all;
      const double scatter = (has_own_units ? entry.small : small).scatter();
      entry.floor =
          std::max({least, rounding_share * all.size(), std::min(entry.ceiling, scatter)});
      if (!is_report) {
        entry.floor = std::max(entry.floor, std::min(unseen_share * all.size(), violation));
      }
      // Places that agree on the rest, and not on one digit of this, mean it to be 0.
      if (agree && all.count > 1 && all.high - all.low >= all.size() / 2 &&
          all.size() <= scatter_factor * violation) {
        entry.floor = all.size();
      }
    }
  }
};

class Families {
 public:
  explicit Families(Values& values) : values_(values) {}

  /// Calls visit(family, entry, number) for every number that is not NaN.
  template <typename Visit>
  void for_each_number(const Visit& visit) {
    for (Global& global : values_.globals) {
      visit_run(family_of(nullptr, global.quantity), global.quantity.size, global.numbers, visit);
    }
    for (Records* records : {&values_.nodes, &values_.edges}) {
      std::vector<std::vector<Family*>> of_layout;
      for (const std::vector<Quantity>& layout : records->layouts) {
        of_layout.emplace_back();
        for (const Quantity& quantity : layout) {
          of_layout.back().push_back(&family_of(records, quantity));
        }
      }
      for (Index place = 0; place < records->layout.size(); ++place) {
        const Index layout = records->layout[place];
        for (std::size_t q = 0; layout != Records::absent && q < of_layout[layout].size(); ++q) {
          const Quantity& quantity = records->layouts[layout][q];
          const std::size_t copies =
              quantity.kind == Quantity::Kind::port ? values_.graph->degree(place) : 1;
          visit_run(*of_layout[layout][q], quantity.size,
                    std::span(records->numbers)
                        .subspan(records->start[place] + quantity.offset, copies * quantity.size),
                    visit);
        }
      }
    }
  }

  std::map<std::pair<const Records*, std::string>, Family> all;

 private:
  Family& family_of(const Records* records, const Quantity& quantity) {
    Family& family = all[{records, quantity.name}];
    family.entries.resize(std::max(family.entries.size(), quantity.size));
    family.is_report = quantity.kind == Quantity::Kind::report;
    family.has_own_units = family.has_own_units || !quantity.labels.empty() || family.is_report;
    return family;
  }

  template <typename Visit>
  static void visit_run(Family& family, std::size_t size, std::span<double> numbers,
                        const Visit& visit) {
    for (std::size_t k = 0; k < numbers.size(); ++k) {
      if (!std::isnan(numbers[k])) {
        visit(family, family.entries[k % size], numbers[k]);
      }
    }
  }

  Values& values_;
};

}  // namespace

Values without_noise(const Solution& solution) {
  Values values = solution.values;
  Families families(values);
  families.for_each_number(
      [](Family&, Family::Entry& entry, double number) { entry.all.add(number); });
  const double violation = solution.status == Status::solved ? solution.violation : 0;
  double least = least_seen;
  for (auto& [name, family] : families.all) {
    family.set_ceilings(violation);
    least = std::max(least, family.is_report ? 0 : beyond_any_unit * family.size());
  }
  families.for_each_number([](Family& family, Family::Entry& entry, double number) {
    if (number != 0 && std::abs(number) <= entry.ceiling) {
      entry.small.add(number);
      family.small.add(number);
    }
  });
  for (auto& [name, family] : families.all) {
    family.set_floors(least, violation);
  }
  families.for_each_number([](Family&, const Family::Entry& entry, double& number) {
    number = std::abs(number) <= entry.floor ? 0 : number;
  });
  return values;
}

double without_noise(double number) { return std::abs(number) <= least_seen ? 0 : number; }

}  // namespace netprox
