#include "dsl/elaborate/scope/context.hpp"

#include <fmt/format.h>

#include "framework/model/made_up.hpp"

namespace netprox::elaborate {

Affine to_affine(const Linear& x) {
  const Sparse map = x.map.without_zeros();
  return {map.row_start(), map.columns(), map.values().constants(), x.offset.dense().constants()};
}

Source Context::source_of(syntax::Span span, std::string note) const {
  const syntax::SourceFile& source = environment.source;
  return {source.name(), source.line(span.begin), source.column(span.begin), source.spelling(span),
          std::move(note)};
}

Linear Context::new_variable(syntax::Span span, std::size_t size) {
  const Source source = source_of(span);
  std::string name = made_up(source.text);
  const auto next = group.undeclared.lower_bound({Variable::Owner::self, name, 0});
  if (next != group.undeclared.end() && std::get<1>(next->first) == name) {
    name += fmt::format(" ({})", group.shape.variables.size());
  }
  return Linear::variable(entry_of({name, size, false, Variable::Owner::self, {}, 0, source}),
                          size);
}

std::size_t Context::entry_of(const Variable& variable, Sign sign) {
  const auto known = group.find(variable.owner, variable.name, variable.size);
  return known ? *known : group.add(variable, environment.total_size, sign);
}

Term& Context::add_term(Term::Kind kind, const Linear& x, syntax::Span span, std::string note) {
  point_at(span);
  check_total_size(static_cast<double>(x.map.rows()) * static_cast<double>(group.size()),
                   "this expression has");
  require_finite(x.map.values(), "a factor of a variable");
  require_finite(x.offset.stored(), "a constant in a cost or an equation");
  Term& term = group.shape.terms.emplace_back();
  term.kind = kind;
  term.map = to_affine(x);
  term.source = source_of(span, std::move(note));
  return term;
}

}  // namespace netprox::elaborate
