// A loop takes all members of a group through each of its values together. So members whose loops
// differ, in length or in what a condition leaves out, part first.
#include <fmt/format.h>

#include <cmath>
#include <unordered_set>

#include "dsl/elaborate/composition/nonlinear.hpp"
#include "dsl/elaborate/expressions/evaluator.hpp"
#include "dsl/elaborate/expressions/loops.hpp"
#include "dsl/elaborate/values/operators.hpp"
#include "dsl/elaborate/values/subscripts.hpp"

namespace netprox::elaborate {
namespace {

using syntax::Expr;

/// Marks with 1 those of a node's edges that a loop takes.
void mark_taken(const Graph& graph, Index node, Adjacency adjacency, double* out) {
  constexpr std::size_t few_edges = 16;
  const std::span<const Index> edges = graph.incident(node);
  const auto other_end = [&](std::size_t p) {
    return graph.edges()[edges[p]].from + graph.edges()[edges[p]].to - node;
  };
  std::unordered_set<Index> seen;
  for (std::size_t p = 0; p < edges.size(); ++p) {
    bool takes =
        graph.edges()[edges[p]].from == node ? adjacency.takes_outgoing : adjacency.takes_incoming;
    if (takes && adjacency.gives_nodes && edges.size() > few_edges) {
      takes = seen.insert(other_end(p)).second;
    } else if (adjacency.gives_nodes) {
      for (std::size_t earlier = 0; takes && earlier < p; ++earlier) {
        takes = out[earlier] == 0 || other_end(earlier) != other_end(p);
      }
    }
    out[p] = takes ? 1 : 0;
  }
}

/// Among the edges of each member.
std::vector<Index> positions_taken(const Graph& graph, const Group& group, Adjacency adjacency) {
  const std::vector<Index>& nodes = group.shape.members;
  Numbers::each(nodes.size(), [&](std::size_t m) {
    return static_cast<double>(graph.degree(nodes[m]));
  }).uniform();
  const Numbers is_taken =
      Numbers::make(graph.degree(nodes[0]), nodes.size(), [&](std::size_t m, double* out) {
        mark_taken(graph, nodes[m], adjacency, out);
      }).uniform();
  std::vector<Index> positions;
  for (Index p = 0; p < is_taken.size(); ++p) {
    if (is_taken.of(0)[p] != 0) {
      positions.push_back(p);
    }
  }
  return positions;
}

}  // namespace

Evaluator::Members Evaluator::range(const Expr& expr) {
  const Numbers first = as_scalar(operand(expr.operands[0]), "the start of a range");
  const Numbers last = as_scalar(operand(expr.operands[1]), "the end of a range");
  context.point_at(expr.span);
  require_finite(first, "the start of a range");
  require_finite(last, "the end of a range");
  const Array counts(Numbers::each(joint_members(first, last), [&](std::size_t m) {
    return std::max(std::floor(*last.of(m) - *first.of(m)) + 1, 0.0);
  }));
  return {as_count(counts, "the length of this range", max_constant_size),
          [first](std::size_t k) -> Value {
            return Array(Numbers::each(first.members(), [&](std::size_t m) {
              return *first.of(m) + static_cast<double>(k);
            }));
          }};
}

Evaluator::Members Evaluator::members_of(const Expr& loop) {
  const Expr& set = loop.operands[0];
  if (&loop == entered_) {
    return {1, [is_edge = set.word == "edges"](std::size_t) {
              return Place(is_edge ? Place::edge : Place::node);
            }};
  }
  if (const auto adjacency = adjacency_of(set, context.environment.registry)) {
    const Value owner = evaluate(set.operands[0]);
    if (!is<Place>(owner) || std::get<Place>(owner) != Place::node) {
      fail(fmt::format("{} takes the node itself, as i in 'node i' or in 'for i in nodes'",
                       set.word),
           "a place reaches only across its own edges");
    }
    std::vector<Index> positions =
        positions_taken(context.environment.graph(), context.group, *adjacency);
    const Place::Kind kind = adjacency->gives_nodes ? Place::neighbour : Place::own_edge;
    const std::size_t count = positions.size();
    return {count, [kind, at = std::move(positions)](std::size_t k) { return Place(kind, at[k]); }};
  }
  if (set.kind == Expr::Kind::range) {
    return range(set);
  }
  const Value entries = composed(context, evaluate(set));
  if (is<Text>(entries) || is<Place>(entries) || is<Ports>(entries) || is<Network>(entries) ||
      !extent_of(entries).is_vector()) {
    fail("expected a range, a vector or a list to loop over, found " + describe(entries),
         names_network(set)
             ? fmt::format("this file's own '{}' hides the network's; give it another name",
                           set.word)
             : "for the rows of a matrix, write 'for r in 1:rows(A)' and A[r, :]");
  }
  return {extent_of(entries).size(), [entries](std::size_t k) {
            return take(entries, {{Array(static_cast<double>(k + 1)), {}}});
          }};
}

void Evaluator::run_clauses(const Expr& comprehension, std::size_t next, const Visit& visit) {
  const std::vector<Expr>& clauses = comprehension.operands;
  for (; next < clauses.size() && clauses[next].kind == Expr::Kind::filter; ++next) {
    if (as_truth(evaluate(clauses[next].operands[0]), "'if'").uniform().are_all(0)) {
      return;
    }
  }
  if (next == clauses.size()) {
    visit(clauses[0]);
    return;
  }
  const Members members = members_of(clauses[next]);
  context.point_at(clauses[next].span);
  const double outer_items =
      std::exchange(items_ahead_, items_ahead_ * static_cast<double>(members.count));
  if (items_ahead_ > max_items) {
    fail(fmt::format("this loop makes {:.0f} items, beyond the limit of {}", items_ahead_,
                     max_items),
         "operations on whole vectors and matrices have no such limit");
  }
  check_constant_size(items_ahead_ * static_cast<double>(context.group.size()));
  if (bindings_.size() == max_loops) {
    fail(fmt::format("loops nest beyond the limit of {}", max_loops));
  }
  for (std::size_t k = 0; k < members.count; ++k) {
    bindings_.emplace_back(clauses[next].word, members.at(k));
    run_clauses(comprehension, next + 1, visit);
    bindings_.pop_back();
  }
  items_ahead_ = outer_items;
}

void Evaluator::for_each_item(const Expr& expr, const Visit& visit) {
  if (expr.kind != Expr::Kind::comprehension) {
    visit(expr);
    return;
  }
  if (const Expr* loop = network_loop(expr)) {
    fail_at(loop->span.begin, "a loop over the network must be the only item here");
  }
  const bool is_outermost = !std::exchange(is_in_loop_, true);
  if (is_outermost) {
    for_unchanging_parts(expr, [&](const Expr& part) { hoisted_[&part]; });
  }
  run_clauses(expr, 1, visit);
  if (is_outermost) {
    hoisted_.clear();
    is_in_loop_ = false;
  }
}

std::vector<Value> Evaluator::items_of(const Expr& expr) {
  std::vector<Value> items;
  for_each_item(expr, [&](const Expr& item) { items.push_back(composed(context, operand(item))); });
  return items;
}

std::pair<Value, std::size_t> Evaluator::total_of(const Expr& comprehension) {
  Sum total;
  std::size_t count = 0;
  for_each_item(comprehension, [&](const Expr& item) {
    const Value value = composed(context, operand(item));
    context.point_at(item.span);
    total.add(value);
    ++count;
  });
  return {std::move(total).total(), count};
}

Value Evaluator::reduction(const Expr& call) {
  const auto require_items = [&](std::size_t count) {
    context.point_at(call.span);
    if (count == 0) {
      fail(fmt::format("{} needs at least one item", call.word),
           "a 'where' can leave out the places that have none");
    }
  };
  if (call.word == "max" || call.word == "min") {
    const std::vector<Value> items = items_of(call.operands[0]);
    require_items(items.size());
    return extreme_of(context, items, call.word == "max", call.span);
  }
  auto [total, count] = total_of(call.operands[0]);
  if (call.word == "sum") {
    return std::move(total);
  }
  require_items(count);
  return multiply(total, "/", Array(static_cast<double>(count)));
}

}  // namespace netprox::elaborate
