#include "dsl/elaborate/statements.hpp"

#include <fmt/format.h>

#include "dsl/elaborate/composition/atoms.hpp"
#include "dsl/elaborate/terms/formulas.hpp"
#include "dsl/elaborate/terms/terms.hpp"
#include "dsl/elaborate/values/operators.hpp"
#include "dsl/elaborate/values/row_expression.hpp"
#include "framework/model/affine.hpp"
#include "framework/model/made_up.hpp"

namespace netprox::elaborate {
namespace {

using syntax::Statement;

/// Data and multipliers never meet, so they alone may share a name.
void require_new(const Statement& statement, const Context& context) {
  const syntax::Word& name = statement.names[0];
  const Group& group = context.group;
  const bool is_multiplier = statement.kind == Statement::Kind::constraint;
  const auto local = group.locals.find(name.text);
  if (local != group.locals.end() &&
      (!is_multiplier || local->second.form.kind != Local::Kind::data)) {
    fail_redefined(name, local->second.defined_at, context.environment);
  }
  const auto global = context.environment.globals.find(name.text);
  if (context.is_at_top() && !is_multiplier && global != context.environment.globals.end()) {
    fail_redefined(name, global->second.defined_at, context.environment);
  }
  const auto multiplier = group.multipliers.find(name.text);
  if (multiplier != group.multipliers.end() && statement.kind != Statement::Kind::data) {
    fail_redefined(name, multiplier->second, context.environment);
  }
}

void give_name(Context& context, const syntax::Word& name, Local::Form form, Value value) {
  Local& local = context.group.locals[name.text] = {form, name.span.begin, std::nullopt};
  if (context.is_at_top()) {
    context.environment.globals.insert_or_assign(
        name.text, Environment::Global{std::move(value), name.span.begin});
  } else {
    local.value = std::move(value);
  }
}

void set_sizes(Variable& variable, const syntax::Expr& sizes, Evaluator& evaluator) {
  const std::string what = fmt::format("the size of '{}'", variable.name);
  const Value first = evaluator.evaluate(sizes.operands[0]);
  variable.size = as_count(first, what, max_variable_size);
  if (sizes.operands.size() == 2) {
    variable.cols = as_count(evaluator.evaluate(sizes.operands[1]), what, max_variable_size);
    variable.size = as_count(Array(static_cast<double>(variable.size * variable.cols)), what,
                             max_variable_size);
  } else if (const auto* array = std::get_if<Array>(&first); array != nullptr && array->labels) {
    variable.labels = *array->labels;
  }
}

void declare(const Statement& statement, Evaluator& evaluator) {
  const auto& [name, span] = statement.names[0];
  Context& context = evaluator.context;
  Environment& environment = context.environment;
  Group& group = context.group;
  const bool at_edges = group.kind == Group::Kind::edges;
  if (!context.is_at_top() && environment.has_column(at_edges ? Place::edge : Place::node, name)) {
    fail_at(
        span.begin,
        fmt::format("'{}' is already a column of the {} table", name, at_edges ? "edge" : "node"),
        "give the variable another name");
  }

  Variable variable{name, 1, statement.kind == Statement::Kind::port, Variable::Owner::self, {}};
  if (statement.expr) {
    set_sizes(variable, *statement.expr, evaluator);
  }
  context.point_at(span);
  const Graph& graph = environment.graph();
  if (variable.is_port) {
    const Numbers degrees = Numbers::each(group.size(), [&](std::size_t m) {
      return static_cast<double>(graph.degree(group.shape.members[m]));
    });
    group.shape.degree = static_cast<std::size_t>(*degrees.uniform().of(0));
  } else if (context.is_at_top()) {
    environment.require_connected(fmt::format("the network-wide variable '{}'", name));
    check_total_size(static_cast<double>(variable.size) *
                         static_cast<double>(graph.num_nodes() + 2 * graph.num_edges()),
                     "its copies have");
    variable.source = context.source_of(span);
  }

  const std::size_t first = group.add(variable, environment.total_size);
  const Ports ports{first, variable.size, group.shape.degree, variable.cols};
  give_name(context, statement.names[0],
            {variable.is_port ? Local::Kind::port : Local::Kind::variable, either_sign,
             variable.size, variable.cols},
            variable.is_port ? Value(ports) : Value(ports.at(0)));
}

void bound(const syntax::Expr& relation, Evaluator& evaluator) {
  Group& group = evaluator.context.group;
  const std::string& name = relation.operands[relation.operands.size() == 3 ? 1 : 0].word;
  const Sign sign = add_bounds(evaluator, relation);
  group.locals.at(name).form.sign = sign;
  for (std::size_t v = 0; v < group.signs.size(); ++v) {
    if (group.shape.variables[v].name == name &&
        group.shape.variables[v].owner == Variable::Owner::self) {
      group.signs[v] = sign;
    }
  }
}

/// Each place has its own constraint, and the network the list of their multipliers.
void constrain_each_place(const syntax::Expr& expr, const std::string& name, Evaluator& evaluator) {
  const syntax::Expr* loop = evaluator.network_loop(expr);
  if (!name.empty() && loop != &expr.operands[1]) {
    fail_at(expr.operands[1].span.begin,
            "in a named constraint, the loop over the network must come first");
  }
  const std::string own_name = name.empty() ? name : made_up(name);
  Report list{name,
              loop->operands[0].word == "edges" ? Report::Over::edges : Report::Over::nodes,
              {},
              Report::Reduction::list,
              Report::Role::multiplier};
  evaluator.at_each_place(expr, [&](Evaluator& inner) {
    if (const std::size_t rows = add_constraint(inner, expr, own_name); rows > 0 && !name.empty()) {
      const Variable multiplier{own_name, rows, false, Variable::Owner::self, {}};
      list.formulas.push_back(
          {{inner.context.group.shape.members, 0, {multiplier}, {}}, identity_map(rows)});
    }
  });
  if (!name.empty()) {
    evaluator.context.environment.reports.push_back(std::move(list));
  }
}

void add_terms(const Statement& statement, Evaluator& evaluator) {
  const syntax::Expr& expr = *statement.expr;
  Group& group = evaluator.context.group;
  const std::string name = statement.names.empty() ? "" : statement.names[0].text;
  const bool is_everywhere = evaluator.network_loop(expr) != nullptr;
  const std::size_t atoms = group.atoms.size();
  if (statement.kind == Statement::Kind::cost && is_everywhere) {
    evaluator.at_each_place(expr, [&](Evaluator& inner) { add_cost(inner, expr); });
  } else if (statement.kind == Statement::Kind::cost) {
    add_cost(evaluator, expr);
  } else if (is_everywhere) {
    constrain_each_place(expr, name, evaluator);
  } else {
    add_constraint(evaluator, expr, name);
  }
  if (!name.empty()) {
    group.multipliers[name] = statement.names[0].span.begin;
  }
  // Nothing can name the new atoms again; but those of the top are known by their numbers.
  group.atoms.resize(evaluator.context.is_at_top() ? group.atoms.size() : atoms);
}

void name_expression(const Statement& statement, Evaluator& evaluator) {
  Context& context = evaluator.context;
  const bool is_report = statement.kind == Statement::Kind::report;
  context.adds_terms = !is_report;
  Value value = composed(context, evaluator.evaluate(*statement.expr));
  context.point_at(statement.expr->span);
  if (is_report && is<Joint>(value)) {
    report_rows(context, std::get<Joint>(value), statement.expr->span,
                context.environment.reports.back());
  } else if (is_report) {
    Formula formula = formula_of(context, as_linear(is<Ports>(value) ? stack({value}) : value));
    context.environment.reports.back().formulas.push_back(std::move(formula));
  }
  give_name(context, statement.names[0], {Local::Kind::let}, std::move(value));
}

}  // namespace

void fail_redefined(const syntax::Word& name, std::size_t defined_at,
                    const Environment& environment) {
  fail_at(name.span.begin, fmt::format("'{}' is already defined, on line {}", name.text,
                                       environment.source.line(defined_at)));
}

Value constant_value(const Statement& statement, Evaluator& evaluator) {
  Value value = evaluator.evaluate(*statement.expr);
  const auto* joint = std::get_if<Joint>(&value);
  if (is<Linear>(value) || is<Costs>(value) ||
      (joint != nullptr && !std::ranges::all_of(joint->columns, &RowExpression::is_constant))) {
    fail(fmt::format("'{}' must be a constant, but depends on a variable", statement.names[0].text),
         "write 'let' to name an expression with variables");
  }
  if (!is_constant(value) && !is<Network>(value) && joint == nullptr) {
    fail_expecting(fmt::format("a constant for '{}'", statement.names[0].text), value);
  }
  return value;
}

void run_statement(const Statement& statement, Evaluator& evaluator) {
  if (!statement.names.empty()) {
    require_new(statement, evaluator.context);
  }
  switch (statement.kind) {
    case Statement::Kind::data:
      return give_name(evaluator.context, statement.names[0], {},
                       constant_value(statement, evaluator));
    case Statement::Kind::let:
    case Statement::Kind::report:
      return name_expression(statement, evaluator);
    case Statement::Kind::bound:
      return bound(*statement.expr, evaluator);
    case Statement::Kind::cost:
    case Statement::Kind::constraint:
      return add_terms(statement, evaluator);
    default:
      return declare(statement, evaluator);
  }
}

}  // namespace netprox::elaborate
