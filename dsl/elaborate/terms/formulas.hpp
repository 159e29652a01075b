#pragma once

#include "dsl/elaborate/scope/context.hpp"

namespace netprox::elaborate {

/// How to work out x at the answer, for the members of the context's group. The values of the top's
/// atoms that it needs are noted as wanted.
Formula formula_of(Context& context, const Linear& x);

/// The report, under a made-up name, of such an atom. Every rank must call it.
Report report_of_atom(Context& top, std::size_t atom);

/// Makes `report` one with each row at its first site. Every rank must call it.
void report_rows(Context& top, const Joint& joint, syntax::Span span, Report& report);

}  // namespace netprox::elaborate
