#include "dsl/elaborate/joint/homes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "dsl/elaborate/joint/algebra.hpp"

namespace netprox::elaborate {
namespace {

/// The columns of an expression, by their claim on a row's home.
struct Claims {
  explicit Claims(const Joint& joint) {
    for (const RowExpression* sum : sums_in(joint)) {
      for (std::size_t k = 0; k < sum->columns.size(); ++k) {
        const std::vector<Index>& starts = sum->coefficients.map.row_start();
        columns.push_back(sum->columns[k]);
        is_label.push_back(starts[k] == starts[k + 1]);
        if (sum->is_constant()) {
          needed.push_back(sum->columns[k]);
        }
      }
    }
  }

  Index able_sites(std::size_t row, HolderSets& sets) const {
    Index able = HolderSets::everyone;
    for (const ColumnPtr& column : needed) {
      able = sets.common(able, column->holders[row]);
    }
    return able;
  }

  std::string names_of_needed() const {
    std::set<std::string> names;
    for (const ColumnPtr& column : needed) {
      names.insert(column->sources.begin(), column->sources.end());
    }
    return fmt::format("'{}'", fmt::join(names, "', '"));
  }

  Index best_site(std::size_t row, Index able, const HolderSets& sets) const {
    std::map<Index, std::pair<std::size_t, std::size_t>> held{{sets.nodes(able).front(), {}}};
    for (std::size_t k = 0; k < columns.size(); ++k) {
      const Index holders = columns[k]->holders[row];
      for (const Index site : sets.nodes(holders)) {
        if (holders != HolderSets::everyone && sets.has(able, site)) {
          held[site].first += is_label[k] ? 1 : 0;
          ++held[site].second;
        }
      }
    }
    return std::ranges::max_element(held, {}, [](const auto& site) { return site.second; })->first;
  }

  std::vector<ColumnPtr> columns;
  std::vector<bool> is_label;
  std::vector<ColumnPtr> needed;
};

}  // namespace

Patterns::Patterns(std::span<const ColumnPtr> columns, std::span<const Index> further)
    : of_row(further.size()) {
  std::map<std::vector<Index>, Index> known;
  std::vector<Index> pattern(columns.size() + 1);
  std::vector<Index> before;
  for (Index row = 0; row < further.size(); ++row) {
    std::ranges::transform(columns, pattern.begin(),
                           [row](const ColumnPtr& column) { return column->holders[row]; });
    pattern.back() = further[row];
    if (pattern == before) {
      of_row[row] = of_row[row - 1];
      continue;
    }
    before = pattern;
    const auto [found, is_new] = known.try_emplace(pattern, static_cast<Index>(known.size()));
    of_row[row] = found->second;
    if (is_new) {
      first_rows.push_back(row);
    }
  }
}

std::vector<const RowExpression*> sums_in(const Joint& joint) {
  std::vector<const RowExpression*> sums;
  std::set<const RowExpression*> seen;
  const std::function<void(const RowPtr&)> visit = [&](const RowPtr& expression) {
    if (seen.insert(expression.get()).second) {
      std::ranges::for_each(expression->operands, std::cref(visit));
      if (expression->is_sum()) {
        sums.push_back(expression.get());
      }
    }
  };
  std::ranges::for_each(joint.columns, std::cref(visit));
  return sums;
}

Joint settled_for_homes(Context& top, Joint joint) {
  require_top(top);
  for (RowPtr& column : joint.columns) {
    if (column->is_constant()) {
      column = RowExpression::of_column(as_column(top, *column, *joint.rows));
      require_numbers(*column->columns[0]);
    }
  }
  return joint;
}

std::vector<Index> homes_by_row(Context& top, const Joint& joint, std::span<const Index> wished) {
  HolderSets& sets = top.environment.joints.sets;
  const Claims claims(joint);
  const std::vector<Index> none(joint.extent().rows);
  Patterns patterns(claims.columns, wished.empty() ? none : wished);
  std::vector<Index> homes;
  for (const Index row : patterns.first_rows) {
    const Index able = claims.able_sites(row, sets);
    if (able == HolderSets::nobody) {
      fail(fmt::format("for {}, no one site holds all of the columns {}", joint.rows->describe(row),
                       claims.names_of_needed()),
           "a row is worked out at a site that holds every cell that is not merely added to the "
           "others");
    }
    homes.push_back(!wished.empty() && sets.has(able, wished[row])
                        ? wished[row]
                        : claims.best_site(row, able, sets));
  }
  std::ranges::transform(patterns.of_row, patterns.of_row.begin(),
                         [&](Index pattern) { return homes[pattern]; });
  return std::move(patterns.of_row);
}

Index home_for_all(Context& top, const std::vector<Joint>& joints) {
  HolderSets& sets = top.environment.joints.sets;
  Index able = HolderSets::everyone;
  std::map<Index, std::size_t> votes;
  for (const Joint& joint : joints) {
    const Claims claims(joint);
    const std::vector<Index> homes = homes_by_row(top, joint);
    for (std::size_t row = 0; row < homes.size(); ++row) {
      ++votes[homes[row]];
      able = sets.common(able, claims.able_sites(row, sets));
      if (able == HolderSets::nobody) {
        fail(fmt::format("this function needs all rows at one site, but none holds all of {}",
                         claims.names_of_needed()),
             "sums, maxima, norms and separable functions are taken site by site");
      }
    }
  }
  votes.try_emplace(sets.nodes(able).front());
  std::erase_if(votes, [&](const auto& vote) { return !sets.has(able, vote.first); });
  return std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second; })->first;
}

}  // namespace netprox::elaborate
