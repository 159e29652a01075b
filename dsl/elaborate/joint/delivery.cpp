// A row that its home holds whole needs nothing. For any other, each site that has cells which the
// home lacks adds its partial sum to those that reach it, and hands that on along a shortest path
// to the home.
//
// Where some row is split the cells are centred, and one number carries the columns' means. Else a
// column such as the calendar year would make the messages far larger than the residual that they
// add up to.

#include "dsl/elaborate/joint/delivery.hpp"

#include <fmt/format.h>

#include "dsl/elaborate/composition/atoms.hpp"
#include "dsl/elaborate/joint/homes.hpp"
#include "dsl/elaborate/joint/sites.hpp"
#include "dsl/elaborate/values/operators.hpp"
#include "framework/model/made_up.hpp"

namespace netprox::elaborate {
namespace {

/// A column whose mean is within this share of its deviation is centred enough. Shifting it would
/// only fill in its zeros, and put the mean's rounding error into the problem as a coefficient.
constexpr double least_shift = 0.1;

/// From this many rows on, a message has one step. Steps for each would take more time and memory
/// than the rounds that they save.
constexpr std::size_t fewest_rows_for_one_step = 5000;

struct Hop {
  Index from = 0;
  Index to = 0;
  Index edge = 0;

  auto operator<=>(const Hop&) const = default;
};

/// Each other node's first hop toward `root`, by breadth-first search.
std::vector<Hop> hops_toward(const Graph& graph, Index root) {
  std::vector<Hop> hops(graph.num_nodes());
  std::vector<bool> is_reached(hops.size());
  is_reached[root] = true;
  std::vector<Index> queue{root};
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const Index node = queue[next];
    for (const Index edge : graph.incident(node)) {
      const Edge ends = graph.edges()[edge];
      if (const Index other = ends.from == node ? ends.to : ends.from; !is_reached[other]) {
        is_reached[other] = true;
        hops[other] = {other, node, edge};
        queue.push_back(other);
      }
    }
  }
  return hops;
}

/// For each column the home if it holds the cell, or else the holder with most of the cells that it
/// lacks.
std::vector<Index> suppliers_of(const RowExpression& sum, Index row, Index home,
                                const HolderSets& sets) {
  std::map<Index, std::size_t> offered;
  for (const ColumnPtr& column : sum.columns) {
    for (const Index site : sets.nodes(column->holders[row])) {
      offered[site] += sets.has(column->holders[row], home) ? 0 : 1;
    }
  }
  std::vector<Index> suppliers;
  for (const ColumnPtr& column : sum.columns) {
    const Index holders = column->holders[row];
    suppliers.push_back(
        sets.has(holders, home) ? home : std::ranges::max(sets.nodes(holders), {}, [&](Index site) {
          return offered[site];
        }));
  }
  return suppliers;
}

/// x's entries for the rows `has`, at their places among the rows `wanted`; 0 for the others.
Linear aligned(const Linear& x, const std::vector<Index>& has, const std::vector<Index>& wanted) {
  std::vector<Index> entries(wanted.size());
  std::ranges::transform(wanted, entries.begin(), [&](Index row) {
    const auto found = std::ranges::lower_bound(has, row);
    return static_cast<Index>(found != has.end() && *found == row ? found - has.begin()
                                                                  : std::ssize(has));
  });
  return stack(std::vector{x, Linear::constant(Array(0.0))}).take(entries);
}

class Courier {
 public:
  Courier(Context& top, const RowExpression& sum, const std::vector<Index>& homes,
          syntax::Span span)
      : top_(top),
        sum_(sum),
        homes_(homes),
        span_(span),
        patterns_(sum.columns, homes),
        own_rows_(rows_by_site(homes)),
        number_(++top.environment.joints.deliveries) {
    plan_routes();
    if (!split_rows_.empty()) {
      choose_centres();
    }
    for (const auto& site : own_rows_) {
      sites_.insert(site.first);
    }
    for (const auto& [hop, rows] : sent_) {
      sites_.insert(hop.from);
    }
  }

  /// Each hop is a variable at its two ends, which cancel.
  std::map<Index, Linear> by_messages() {
    const Linear shift = level();
    std::map<Index, Linear> delivered;
    at_each(top_, Group::Kind::nodes, sites_, span_, [&](Context& site, Index node) {
      for (const auto& [hop, rows] : sent_) {
        if (hop.from == node) {
          tie(site,
              subtract(with_arrivals(site, node, rows), message(site, hop, Variable::Owner::self)),
              "a site's partial sums");
        }
      }
      if (const auto own = own_rows_.find(node); own != own_rows_.end()) {
        delivered.emplace(node, as_linear(subtract(with_arrivals(site, node, own->second),
                                                   negate(imported(site, shift)))));
      }
    });
    std::set<Index> edges;
    for (const auto& [hop, rows] : sent_) {
      edges.insert(hop.edge);
      disclose(hop.from, fmt::format("in each round, partial sums of {} rows for {} to {}",
                                     rows.size(), spelling(), graph().node_name(hop.to)));
    }
    at_each(top_, Group::Kind::edges, edges, span_, [&](Context& link, Index edge) {
      for (const auto& [hop, rows] : sent_) {
        if (hop.edge == edge) {
          const Linear from = message(link, hop, Variable::Owner::from);
          tie(link, subtract(from, negate(message(link, hop, Variable::Owner::to))),
              "partial sums pass");
        }
      }
    });
    return delivered;
  }

  /// A report is worked out once, so one sum over the network serves.
  std::map<Index, Linear> by_one_sum() {
    std::optional<Linear> total;
    if (!split_rows_.empty()) {
      top_.environment.joints.to_all.insert(fmt::format(
          "at the end, sums of partial sums for {} rows of {}", split_rows_.size(), spelling()));
      total = as_linear(
          over_sites(top_, sites_, Atom::Kind::sum, span_, [&](Context& site, Index node) {
            std::vector<Index> foreign = split_rows_;
            std::erase_if(foreign, [&](Index row) { return homes_[row] == node; });
            return Value(aligned(part_of(site, node, foreign), foreign, split_rows_));
          }));
    }
    const Linear shift = level();
    std::map<Index, Linear> delivered;
    at_each(top_, Group::Kind::nodes, sites_, span_, [&](Context& site, Index node) {
      if (const auto own = own_rows_.find(node); own != own_rows_.end()) {
        const Linear part =
            as_linear(subtract(part_of(site, node, own->second), negate(imported(site, shift))));
        delivered.emplace(
            node,
            total ? as_linear(subtract(
                        part, negate(imported(site, aligned(*total, split_rows_, own->second)))))
                  : part);
      }
    });
    return delivered;
  }

 private:
  const Graph& graph() const { return top_.environment.graph(); }
  std::string spelling() const { return top_.environment.source.spelling(span_); }
  void disclose(Index node, std::string what) {
    top_.environment.joints.sent[node].insert(std::move(what));
  }

  void choose_centres() {
    centres_ = column_means(sum_.columns, begin_sums(top_));
    deviations_ = column_deviations(sum_.columns, centres_, begin_sums(top_));
    for (std::size_t k = 0; k < centres_.size(); ++k) {
      centres_[k] = std::abs(centres_[k]) > least_shift * deviations_[k] ? centres_[k] : 0;
    }
    top_.environment.joints.disclose_statistics();
  }

  /// The centres times the coefficients. Where that takes several variables it becomes one more of
  /// the network, along with the intercept, so that the rows have only centred columns and a column
  /// of ones.
  Linear level() {
    const Linear x = sum_of_entries(scaled(sum_.coefficients, Array(Numbers(centres_))));
    Linear sparse{x.map.without_zeros(), x.offset};
    if (!top_.adds_terms || sparse.map.columns().size() < 2) {
      return sparse;
    }
    const bool has_intercept =
        sum_.rest.extent().is_scalar() && !sum_.rest.has_atoms() && sum_.factor != 0;
    const Linear intercept = has_intercept
                                 ? scaled({sum_.rest.map, Array(0.0)}, Array(1 / sum_.factor))
                                 : Linear::constant(Array(0.0));
    const Value shifted = subtract(top_.new_variable(span_, 1), intercept);
    const Linear gap = as_linear(subtract(shifted, sparse));
    at_each(top_, Group::Kind::nodes, {homes_[0]}, span_, [&](Context& site, Index /*node*/) {
      tie(site, imported(site, gap), "the columns' means");  // see rewrite/free_entries.hpp
    });
    return as_linear(shifted);
  }

  void plan_routes() {
    std::map<Index, std::vector<Hop>> trees;
    std::vector<std::set<Hop>> routes;
    for (const Index row : patterns_.first_rows) {
      const Index home = homes_[row];
      std::set<Hop>& route = routes.emplace_back();
      for (Index node :
           suppliers_.emplace_back(suppliers_of(sum_, row, home, top_.environment.joints.sets))) {
        if (node != home && !trees.contains(home)) {
          trees[home] = hops_toward(graph(), home);
        }
        while (node != home && route.insert(trees[home][node]).second) {
          node = trees[home][node].to;
        }
      }
    }
    for (Index row = 0; row < homes_.size(); ++row) {
      const std::set<Hop>& route = routes[patterns_.of_row[row]];
      for (const Hop& hop : route) {
        sent_[hop].push_back(row);
      }
      if (!route.empty()) {
        split_rows_.push_back(row);
      }
    }
  }

  /// What a node's own cells add to these rows.
  Linear part_of(Context& site, Index node, const std::vector<Index>& rows) const {
    std::vector<Index> row_start{0};
    std::vector<Index> columns;
    std::vector<double> cells;
    for (const Index row : rows) {
      const std::vector<Index>& suppliers = suppliers_[patterns_.of_row[row]];
      for (Index k = 0; k < suppliers.size(); ++k) {
        if (suppliers[k] == node) {
          cells.push_back(centred(sum_.columns[k]->values[row], centres_[k], deviations_[k]));
          columns.push_back(k);
        }
      }
      row_start.push_back(static_cast<Index>(cells.size()));
    }
    const Sparse matrix(std::move(row_start), std::move(columns), Numbers(std::move(cells)));
    const Linear coefficients = imported(site, sum_.coefficients);
    return {product(matrix, coefficients.map),
            Array(matrix.times_dense(coefficients.offset.dense(), 1))};
  }

  Linear with_arrivals(Context& site, Index node, const std::vector<Index>& rows) const {
    Sum total;
    total.add(part_of(site, node, rows));
    for (const auto& [hop, sent] : sent_) {
      if (hop.to == node) {
        total.add(negate(aligned(message(site, hop, Variable::Owner::self), sent, rows)));
      }
    }
    return as_linear(std::move(total).total());
  }

  Linear message(Context& place, const Hop& hop, Variable::Owner owner) const {
    const std::string name =
        made_up(fmt::format("partial sums {} from {} to {}", number_, graph().node_name(hop.from),
                            graph().node_name(hop.to)));
    const std::size_t size = sent_.at(hop).size();
    return Linear::variable(place.entry_of({name,
                                            size,
                                            false,
                                            owner,
                                            {},
                                            0,
                                            place.source_of(span_),
                                            size >= fewest_rows_for_one_step}),
                            size);
  }

  void tie(Context& place, const Value& zero, const char* note) const {
    place.add_term(Term::Kind::equality, as_linear(zero), span_, note).source.scope =
        Source::Scope::link;
  }

  Context& top_;
  const RowExpression& sum_;
  const std::vector<Index>& homes_;
  syntax::Span span_;
  Patterns patterns_;
  RowsBySite own_rows_;
  std::size_t number_;
  std::vector<std::vector<Index>> suppliers_;  ///< for each pattern, of each column
  std::map<Hop, std::vector<Index>> sent_;     ///< the rows that take each hop
  std::vector<Index> split_rows_;
  std::vector<double> centres_ = std::vector<double>(sum_.columns.size());
  std::vector<double> deviations_ = centres_;
  std::set<Index> sites_;  ///< all that take part
};

}  // namespace

RowsBySite rows_by_site(std::span<const Index> homes) {
  RowsBySite rows;
  for (Index row = 0; row < homes.size(); ++row) {
    rows[homes[row]].push_back(row);
  }
  return rows;
}

std::map<Index, Linear> deliver(Context& top, const RowExpression& sum,
                                const std::vector<Index>& homes, syntax::Span span) {
  if (!top.adds_terms) {
    return Courier(top, sum, homes, span).by_one_sum();
  }
  std::vector<RowExpression::Delivery>& done = *sum.deliveries;
  const auto same = std::ranges::find(done, homes, &RowExpression::Delivery::homes);
  return same != done.end()
             ? same->at_site
             : done.emplace_back(
                       RowExpression::Delivery{homes, Courier(top, sum, homes, span).by_messages()})
                   .at_site;
}

}  // namespace netprox::elaborate
