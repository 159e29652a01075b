#include "dsl/elaborate/model_run.hpp"

#include <iterator>
#include <utility>

#include "dsl/elaborate/block_run.hpp"
#include "dsl/elaborate/expressions/loops.hpp"
#include "dsl/elaborate/single_node_blocks.hpp"
#include "dsl/elaborate/statements.hpp"
#include "dsl/elaborate/terms/formulas.hpp"
#include "dsl/elaborate/terms/lowering.hpp"
#include "framework/support/ranks.hpp"
#include "framework/support/watched.hpp"

namespace netprox::elaborate {
namespace {

using syntax::Expr;
using syntax::Statement;

bool loops_over_places(const Expr& expr, const std::set<std::string>& block_names) {
  const auto is_network_loop = [](const Expr& clause) {
    return clause.kind == Expr::Kind::loop && names_network(clause.operands[0]);
  };
  if (expr.kind == Expr::Kind::call && expr.word == "joint") {
    return true;
  }
  if (std::ranges::any_of(expr.operands, is_network_loop)) {
    return needs_places(expr, block_names);
  }
  return std::ranges::any_of(
      expr.operands, [&](const Expr& part) { return loops_over_places(part, block_names); });
}

/// All ranks do the same at the top, but a file may fail on one of them alone.
void work_at_top(Environment& environment, syntax::Span start,
                 const std::function<void(Context&)>& work) {
  Context top(environment, environment.top);
  top.point_at(start);
  FirstFault first;
  if (const auto fault = top.attempt([&] { work(top); })) {
    first.record(0, environment.source.error(*fault->at, fault->message, fault->hint));
  }
  first.agree(environment.transport);
  environment.memory = {};
}

void run_at_top(const Statement& statement, Environment& environment) {
  watched::at_line(environment.source.line(statement.keyword.begin));
  if (environment.usage.reaching.contains(&statement)) {
    learn_far_ends(environment);
    learn_edge_names(environment);
  }
  if (statement.kind == Statement::Kind::report) {
    environment.reports.push_back({statement.names[0].text});
  }
  work_at_top(environment, statement.keyword, [&](Context& top) {
    Evaluator evaluator(top, nullptr);
    run_statement(statement, evaluator);
  });
}

/// Takes the atoms that any rank wants from the last to the first, since each may want earlier
/// ones.
void for_wanted(std::set<std::size_t>& wanted, Environment& environment,
                const std::function<void(Context&, std::size_t)>& serve) {
  while (!environment.top.atoms.empty()) {
    const double after_last = greatest_of_ranks(
        wanted.empty() ? 0 : static_cast<double>(*wanted.rbegin() + 1), environment.transport);
    if (after_last == 0) {
      return;
    }
    const auto atom = static_cast<std::size_t>(after_last - 1);
    work_at_top(environment, environment.top.atoms[atom].call.span,
                [&](Context& top) { serve(top, atom); });
    wanted.erase(atom);
  }
}

void take_own_places(Environment& environment) {
  const Graph& graph = environment.graph();
  const std::vector<int>& ranks = environment.rank_of_node;
  std::function<bool(Index)> is_own;
  std::function<bool(Index)> touches_own;
  if (!ranks.empty()) {
    is_own = [&, rank = environment.transport.rank()](Index node) { return ranks[node] == rank; };
    touches_own = [&](Index e) {
      return is_own(graph.edges()[e].from) || is_own(graph.edges()[e].to);
    };
  }
  environment.nodes = group_of_all(Group::Kind::nodes, graph.num_nodes(), is_own);
  environment.edges = group_of_all(Group::Kind::edges, graph.num_edges(), touches_own);
}

}  // namespace

std::set<std::string> names_of_blocks(const syntax::File& file) {
  std::set<std::string> names;
  for (const Statement& block : file) {
    for (const Statement& statement : block.body) {
      if (block.kind != Statement::Kind::solve && statement.kind != Statement::Kind::constraint &&
          !statement.names.empty()) {
        names.insert(statement.names[0].text);
      }
    }
  }
  return names;
}

std::set<const Statement*> late_statements(const syntax::File& file,
                                           const std::set<std::string>& block_names) {
  using enum Statement::Kind;
  std::set<const Statement*> late;
  std::set<std::string> names;
  const auto is_late_name = [&](const std::string& name) { return names.contains(name); };
  for (const Statement& statement : file) {
    const Statement::Kind kind = statement.kind;
    if (kind == var || kind == Statement::Kind::bound || kind == let || kind == report ||
        kind == cost || kind == constraint ||
        (kind == data && (mentions(*statement.expr, is_late_name) ||
                          loops_over_places(*statement.expr, block_names)))) {
      late.insert(&statement);
      if (kind != constraint && !statement.names.empty()) {
        names.insert(statement.names[0].text);
      }
    }
  }
  return late;
}

Problem run_model(const syntax::File& file, const std::set<const Statement*>& late,
                  Environment& environment) {
  take_own_places(environment);
  bool knows_far_ends = false;
  for (std::size_t k = 0; k < file.size(); ++k) {
    const Statement& statement = file[k];
    if (statement.kind == Statement::Kind::node) {
      if (const std::size_t done =
              run_single_node_blocks(std::span(file).subspan(k), environment)) {
        k += done - 1;
      } else {
        BlockRun(statement, environment).run();
      }
      knows_far_ends = false;
    } else if (statement.kind == Statement::Kind::edge) {
      if (!std::exchange(knows_far_ends, true)) {
        learn_far_ends(environment);
      }
      BlockRun(statement, environment).run();
    } else if (late.contains(&statement)) {
      run_at_top(statement, environment);
    }
  }
  for_wanted(environment.wanted.in_terms, environment, define_for_places);
  std::vector<Report> reports;
  for_wanted(environment.wanted.in_reports, environment,
             [&](Context& top, std::size_t atom) { reports.push_back(report_of_atom(top, atom)); });
  std::ranges::reverse(reports);
  std::ranges::move(environment.reports, std::back_inserter(reports));
  return {environment.network.graph,
          to_shapes(std::move(environment.nodes)),
          to_shapes(std::move(environment.edges)),
          std::move(environment.rank_of_node),
          std::move(environment.top.shape),
          std::move(reports)};
}

}  // namespace netprox::elaborate
