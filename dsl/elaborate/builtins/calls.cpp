#include "dsl/elaborate/builtins/calls.hpp"

#include <fmt/format.h>

#include <set>

#include "dsl/elaborate/composition/atoms.hpp"
#include "dsl/elaborate/values/operators.hpp"
#include "dsl/elaborate/values/plugin_calls.hpp"
#include "dsl/syntax/suggest.hpp"

namespace netprox::elaborate {
namespace {

using syntax::Expr;

const std::map<std::string, Builtin>& builtins() {
  static const auto table = [] {
    std::map<std::string, Builtin> all;
    for (const auto& family : {array_builtins(), nonlinear_builtins(), table_builtins(),
                               network_builtins(), joint_builtins()}) {
      for (const Builtin& builtin : family) {
        all[builtin.name] = builtin;
      }
    }
    return all;
  }();
  return table;
}

const Builtin* find_builtin(const std::string& name, const Registry& registry) {
  const auto found = builtins().find(name);
  const bool is_there = found != builtins().end() &&
                        !(found->second.standing == Builtin::yields && registry.find(name));
  return is_there ? &found->second : nullptr;
}

/// What to write for the functions of other systems.
std::string spelling_of(const std::string& name) {
  static const std::map<std::string, std::string> spellings{
      {"maximum", "max(u, v)"},
      {"minimum", "min(u, v)"},
      {"multiply", "u .* v"},
      {"norm1", "norm(x, 1)"},
      {"norm2", "norm(x)"},
      {"norm_inf", "norm(x, inf)"},
      {"normNuc", "nuclear(X)"},
      {"square", "x^2"},
      {"hinge", "max(1 - x, 0)"},
      {"relu", "max(x, 0)"},
      {"neg", "max(-x, 0)"},
      {"entr", "-neg_entropy(x)"},
      {"rel_entr", "kl_div(u, v) + u - v"},
      {"log1p", "log(1 + x)"},
      {"logsumexp", "log_sum_exp(x)"},
      {"tv", "l1(diff(x))"},
      {"hstack", "hcat(A, B), or stack(u, v) for vectors"},
      {"vstack", "[u, v] for rows, or hcat(A', B')'"},
      {"vec", "stack(X), which goes row by row"},
      {"range", "a:b"},
  };
  if (name.ends_with("edges") || name.ends_with("neighbors") || name.ends_with("neighbours")) {
    return fmt::format("it can only follow 'in', as in sum(... for k in {}(i))", name);
  }
  const auto found = spellings.find(name);
  return found == spellings.end() ? "" : "write " + found->second;
}

[[noreturn]] void fail_unknown(const Expr& call, const Registry& registry) {
  std::vector<std::string> known = names_in(builtins());
  for (const Registry::Entry& entry : registry.entries()) {
    known.push_back(entry.function->name());
  }
  std::string hint = spelling_of(call.word);
  hint = hint.empty() ? syntax::did_you_mean(call.word, known) : hint;
  std::string places;
  for (const std::filesystem::path& place : registry.places()) {
    places += (places.empty() ? "" : ", ") + place.string();
  }
  hint += hint.empty() ? "" : "\n  hint: ";
  hint += places.empty() ? "no folder of plugins was given" : "looked for plugins in " + places;
  fail_at(call.span.begin, fmt::format("unknown function '{}'", syntax::shortened(call.word)),
          hint);
}

std::size_t count_unnamed(const Expr& call) {
  return std::ranges::count_if(call.operands, [](const Expr& a) { return a.lead.text.empty(); });
}

/// Returns the names given.
std::set<std::string> check_argument_names(const Expr& call,
                                           const std::vector<std::string>& known) {
  const bool admits_any = !known.empty() && known.front() == "*";
  std::set<std::string> given;
  for (const Expr& argument : call.operands) {
    const auto& [name, span] = argument.lead;
    if (name.empty()) {
      continue;
    }
    if (!given.insert(name).second) {
      fail_at(span.begin, fmt::format("the argument '{}' is given twice", name));
    }
    if (!admits_any && std::ranges::find(known, name) == known.end()) {
      if (name == "axis" || name == "dims") {
        fail_at(span.begin, fmt::format("{} has no argument '{}'", call.word, name),
                fmt::format("for each row, write [{0}(X[r, :]) for r in 1:rows(X)]; for each "
                            "column, [{0}(X[:, c]) for c in 1:cols(X)]",
                            call.word));
      }
      fail_at(span.begin,
              fmt::format("{} has no argument '{}'", call.word, syntax::shortened(name)),
              known.empty() ? "it takes no named arguments"
                            : syntax::suggest(name, known, "its named arguments are"));
    }
  }
  return given;
}

void check_arguments(const Expr& call, const Builtin& builtin) {
  check_argument_names(call, builtin.options);
  const std::size_t count = count_unnamed(call);
  if (count < builtin.least || count > builtin.most) {
    fail_at(
        call.span.begin,
        fmt::format("too {} arguments for {}", count < builtin.least ? "few" : "many", call.word),
        "write " + builtin.usage);
  }
}

[[noreturn]] void fail_lacking(const Expr& call, const Parameter& parameter) {
  fail_at(call.span.begin, fmt::format("{} needs the argument '{}'", call.word, parameter.name),
          fmt::format("write {}(x, {} = ...)", call.word, parameter.name));
}

bool is_of_matrix(const Call& call) {
  return call.unnamed.size() == 1 && !is<Ports>(call[0]) && !extent_of(call[0]).is_vector();
}

void check_arguments(const Expr& call, const Function& function) {
  std::vector<std::string> known;
  for (const Parameter& parameter : function.parameters()) {
    known.push_back(parameter.name);
  }
  const std::set<std::string> given = check_argument_names(call, known);
  for (const Parameter& parameter : function.parameters()) {
    if (!parameter.default_value && !given.contains(parameter.name) && parameter.name != "rows") {
      fail_lacking(call, parameter);
    }
  }
  if (count_unnamed(call) == 0) {
    fail_at(call.span.begin, fmt::format("{} needs an expression to act on", call.word));
  }
}

Numbers parameter_value(const Call& call, const Parameter& parameter) {
  const Value* given = call.find(parameter.name);
  if (given == nullptr && !parameter.default_value) {
    // Only `rows` can have got so far: a matrix tells its own.
    if (!is_of_matrix(call)) {
      fail_lacking(call.expr, parameter);
    }
    return Numbers(static_cast<double>(extent_of(call[0]).rows));
  }
  if (given == nullptr) {
    return Numbers(*parameter.default_value);
  }
  const std::string what = fmt::format("'{}' of {}", parameter.name, call.expr.word);
  if (!is_constant(*given)) {
    fail_expecting("a constant for " + what, *given);
  }
  return parameter.is_array ? as_array(*given).dense() : as_scalar(*given, what);
}

Cost make_cost(const Call& call, const FunctionPtr& function) {
  Cost cost{function, as_linear(stack(call.unnamed)), {}, {}, Array(1.0), call.expr.span};
  for (const Value& part : call.unnamed) {
    if (const auto* ports = std::get_if<Ports>(&part)) {
      cost.part_sizes.insert(cost.part_sizes.end(), ports->degree, ports->size);
    } else {
      cost.part_sizes.push_back(extent_of(part).size());
    }
  }
  for (const Parameter& parameter : function->parameters()) {
    cost.parameters.push_back(parameter_value(call, parameter));
  }
  cost.is_of_matrix = is_of_matrix(call);
  return cost;
}

/// l2_ball(x, 2) means the ball around (x, 2), where the writer may have meant a radius.
void warn_of_unnamed_parameter(const Call& call, const Function& function) {
  if (function.parameters().empty() || !call.named.empty() || call.unnamed.size() < 2 ||
      !is_constant(call.unnamed.back()) ||
      call.expr.operands.back().kind == Expr::Kind::comprehension) {
    return;
  }
  const std::size_t at = call.expr.operands.back().span.begin;
  if (call.environment.is_first_review(at)) {
    call.environment.warn(
        at,
        fmt::format("this constant is taken as more entries for {} to act on; to set '{}', name it",
                    function.name(), function.parameters().front().name));
  }
}

/// soc(t, x) is one cone, whose bound is t[1] alone, where the writer may have meant one for each
/// t.
void warn_of_vector_bound(const Call& call, const Cost& cost) {
  if (cost.function != call.environment.registry.find_bundled("soc") ||
      cost.part_sizes.size() < 2 || cost.part_sizes[0] < 2 ||
      !call.environment.is_first_review(call.expr.span.begin)) {
    return;
  }
  call.environment.warn(
      call.expr.span.begin,
      fmt::format(
          "soc stacks its arguments into one cone, so only the first of these {} entries is "
          "the bound; for a cone each, write soc(t[k], X[k, :]) for k in 1:len(t), or "
          "else soc(stack(t, x))",
          cost.part_sizes[0]));
}

}  // namespace

const Value* Call::find(std::string_view name) const {
  const auto found = std::ranges::find_if(named, [&](const auto& a) { return a.first == name; });
  return found == named.end() ? nullptr : &found->second;
}

const Value* Call::find(std::string_view name, std::size_t position) const {
  if (position >= unnamed.size()) {
    return find(name);
  }
  if (find(name) != nullptr) {
    fail(fmt::format("the argument '{}' is given twice", name));
  }
  return &unnamed[position];
}

bool Call::flag(std::string_view name) const {
  const Value* value = find(name);
  return value != nullptr && as_truth(*value, fmt::format("'{}'", name)).uniform().are_all(1);
}

const Builtin* builtin_named(const std::string& name) {
  const auto found = builtins().find(name);
  return found != builtins().end() ? &found->second : nullptr;
}

bool is_function(const std::string& name, const Registry& registry) {
  return find_builtin(name, registry) != nullptr || registry.find(name);
}

void check_call(const Expr& call, const Registry& registry) {
  const Builtin* builtin = find_builtin(call.word, registry);
  const FunctionPtr function = registry.find(call.word);
  if (builtin == nullptr && !function) {
    fail_unknown(call, registry);
  }
  // With both, only the arguments' values tell which is meant.
  if (builtin == nullptr) {
    check_arguments(call, *function);
  } else if (!function) {
    check_arguments(call, *builtin);
  }
}

bool takes_any_number(const std::string& name, const Registry& registry) {
  const Builtin* builtin = find_builtin(name, registry);
  return builtin == nullptr || builtin->most == Builtin::any;
}

FunctionPtr plugin_for_joint(const Expr& call, const Registry& registry) {
  const Builtin* builtin = find_builtin(call.word, registry);
  return builtin != nullptr && builtin->standing != Builtin::composes ? nullptr
                                                                      : registry.find(call.word);
}

Value evaluate_call(Call call) {
  const std::string& name = call.expr.word;
  for (Value& argument : call.unnamed) {
    if (name != "sum" && is<Costs>(argument)) {
      argument = composed(call.context, argument);
    }
  }
  const Builtin* builtin = find_builtin(name, call.environment.registry);
  const bool is_on_variables = std::ranges::any_of(call.unnamed, has_variables);
  const bool is_settled =
      builtin != nullptr && (builtin->standing >= Builtin::holds || !is_on_variables);
  const FunctionPtr function = is_settled ? nullptr : call.environment.registry.find(name);
  if (!function) {
    if (is_on_variables && builtin->standing == Builtin::constants_only) {
      fail(fmt::format("{} takes constants only", name));
    }
    check_arguments(call.expr, *builtin);
    return builtin->evaluate(call);
  }
  check_arguments(call.expr, *function);
  warn_of_unnamed_parameter(call, *function);
  Cost cost = make_cost(call, function);
  if (!function->is_set() && std::ranges::all_of(call.unnamed, is_constant)) {
    return value_at_constant(cost, name);
  }
  if (name == "soc") {
    warn_of_vector_bound(call, cost);
  }
  return Costs{std::move(cost)};
}

}  // namespace netprox::elaborate
