#pragma once

#include "dsl/elaborate/scope/context.hpp"

/// Terms of expressions that have no atom. A `note` says what the user's text became.
namespace netprox::elaborate {

/// A weighted function, once its plugin has accepted every member.
Term& add_function(Context& context, const Cost& cost, std::string note = {});

Term& add_box(Context& context, const Linear& x, const Numbers& lower, const Numbers& upper,
              syntax::Span span, std::string note = {});

/// x <= 0. An entry whose constant is -inf holds anyway: it gets the bound inf instead.
Term& add_at_most_zero(Context& context, const Linear& x, syntax::Span span, std::string note = {});

/// Whether some x meets lower <= x <= upper. Throws Split where members differ in that.
bool can_be_met(const Array& lower, const Array& upper);

}  // namespace netprox::elaborate
