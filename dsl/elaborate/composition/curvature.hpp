#pragma once

#include "dsl/elaborate/scope/context.hpp"

/// The rules of disciplined convex programming (Grant, Boyd and Ye).
namespace netprox::elaborate {

/// Of one entry at one member.
Sign sign_of(const Linear& x, std::size_t row, std::size_t member, const Group& group);
/// Of any entry at any member.
Sign sign_of(const Linear& x, const Group& group);
Curvature curvature_of(const Linear& x, const Group& group);

/// For a new atom of a function: one sign, or one for each instance.
Numbers signs_of_call(const Cost& call, const Group& group);

/// The smallest part of x that is neither convex nor concave by the rules, if any.
std::optional<Fault> flaw_in(const Linear& x, const Context& context, bool may_hold_sets = false);

enum class Role : std::uint8_t { cost, at_most_zero, equation };

/// A Fault unless x can play this role in a convex problem.
void require_convex(const Linear& x, Role role, const Context& context);

}  // namespace netprox::elaborate
