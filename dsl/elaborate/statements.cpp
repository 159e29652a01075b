#include "dsl/elaborate/statements.hpp"

#include <fmt/core.h>

#include <iterator>

#include "dsl/elaborate/terms/terms.hpp"

namespace netprox::elaborate {
namespace {

using syntax::Statement;

/// Data and multipliers never meet, so they alone may share a name.
void require_new(const Statement& statement, Evaluator& evaluator) {
  const syntax::Word& name = statement.names[0];
  const Group& group = evaluator.group();
  const auto local = group.locals.find(name.text);
  if (local != group.locals.end() &&
      (statement.kind != Statement::Kind::constraint || local->second.kind != Local::Kind::data)) {
    fail_redefined(name, local->second.defined_at, evaluator.environment());
  }
  const auto multiplier = group.multipliers.find(name.text);
  if (multiplier != group.multipliers.end() && statement.kind != Statement::Kind::data) {
    fail_redefined(name, multiplier->second, evaluator.environment());
  }
}

void declare(const Statement& statement, Place place, Evaluator& evaluator) {
  const auto& [name, span] = statement.names[0];
  Environment& environment = evaluator.environment();
  Group& group = evaluator.group();
  if (environment.has_column(place, name)) {
    fail_at(span.begin,
            fmt::format("'{}' is already a column of the {} table", name,
                        place == Place::node ? "node" : "edge"),
            "give the variable another name");
  }

  Variable variable{name, 1, statement.kind == Statement::Kind::port, Variable::Owner::self, {}};
  if (statement.expr) {
    const Value size = evaluator.evaluate(*statement.expr);
    variable.size = as_count(size, fmt::format("the size of '{}'", name), max_variable_size);
    if (const auto* array = std::get_if<Array>(&size); array != nullptr && array->labels) {
      variable.labels = *array->labels;
    }
  }
  if (variable.is_port) {
    const Numbers degrees = Numbers::each(group.size(), [&](std::size_t m) {
      return static_cast<double>(environment.graph().degree(group.shape.members[m]));
    });
    group.shape.degree = static_cast<std::size_t>(*degrees.uniform().of(0));
  }

  evaluator.point_at(span);
  const std::size_t first = group.add(variable, environment.total_size);
  group.locals[name] =
      variable.is_port
          ? Local{Local::Kind::port, span.begin, Ports{first, variable.size, group.shape.degree}}
          : Local{Local::Kind::variable, span.begin, Linear::variable(first, variable.size)};
}

void append(std::vector<Term> terms, Group& group) {
  std::ranges::move(terms, std::back_inserter(group.shape.terms));
}

}  // namespace

void fail_redefined(const syntax::Word& name, std::size_t defined_at,
                    const Environment& environment) {
  fail_at(name.span.begin, fmt::format("'{}' is already defined, on line {}", name.text,
                                       environment.source.line(defined_at)));
}

Value constant_value(const Statement& statement, Evaluator& evaluator) {
  Value value = evaluator.evaluate(*statement.expr);
  if (is<Linear>(value)) {
    fail(fmt::format("'{}' must be a constant, but depends on a variable", statement.names[0].text),
         "write the expression where it is used, or make it a 'var' tied down by 'subject to'");
  }
  if (!is_constant(value) && !is<Network>(value)) {
    fail_expecting(fmt::format("a constant for '{}'", statement.names[0].text), value);
  }
  return value;
}

void run_statement(const Statement& statement, Place place, Evaluator& evaluator) {
  Group& group = evaluator.group();
  const syntax::Word name = statement.names.empty() ? syntax::Word() : statement.names[0];
  if (!name.text.empty()) {
    require_new(statement, evaluator);
  }
  switch (statement.kind) {
    case Statement::Kind::data: {
      Value value = constant_value(statement, evaluator);
      group.locals[name.text] = {Local::Kind::data, name.span.begin, std::move(value)};
      break;
    }
    case Statement::Kind::cost:
      append(cost_terms(*statement.expr, evaluator), group);
      break;
    case Statement::Kind::constraint:
      append(constraint_terms(*statement.expr, name.text, evaluator), group);
      if (!name.text.empty()) {
        group.multipliers[name.text] = name.span.begin;
      }
      break;
    default:
      declare(statement, place, evaluator);
  }
}

}  // namespace netprox::elaborate
