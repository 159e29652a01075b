#include "dsl/elaborate/composition/curvature.hpp"

#include <fmt/format.h>

#include <array>

namespace netprox::elaborate {
namespace {

/// How many members can differ in the signs of x.
std::size_t members_to_try(const Linear& x, const Group& group) {
  std::size_t members = joint_members(x.map, x.offset);
  for (const Index column : x.map.columns()) {
    if (column >= first_atom_column) {
      members = std::max(members, group.atoms[group.atom_at(column)].signs.members());
    }
  }
  return std::max<std::size_t>(members, 1);
}

/// An atom that curves its row in a way that is not allowed.
struct Offence {
  const Atom* atom = nullptr;
  Curvature curvature = 0;  ///< with its factor
  Curvature allowed = 0;
  std::size_t member = 0;
};

/// allowed_at(row, member) gives the curvature that the row may have.
template <typename Allowed>
std::optional<Offence> find_offence(const Linear& x, const Group& group,
                                    const Allowed& allowed_at) {
  const Sparse& map = x.map;
  for (std::size_t m = 0, members = members_to_try(x, group); m < members; ++m) {
    for (std::size_t r = 0; r < map.rows(); ++r) {
      std::optional<Curvature> allowed;
      for (Index k = map.row_start()[r + 1];
           k > map.row_start()[r] && map.columns()[k - 1] >= first_atom_column; --k) {
        const Atom& atom = group.atoms[group.atom_at(map.columns()[k - 1])];
        const Curvature curvature = times_sign(map.values().of(m)[k - 1], atom.curvature);
        allowed = allowed ? allowed : allowed_at(r, m);
        if ((curvature & ~*allowed) != 0) {
          return Offence{&atom, curvature, *allowed, m};
        }
      }
    }
  }
  return std::nullopt;
}

const char* word_for(Curvature curvature) {
  if (curvature == (convex | concave)) {
    return "neither convex nor concave";
  }
  return curvature == convex ? "convex" : "concave";
}

/// As it was written.
Curvature written_curvature(const Atom& atom) {
  return times_sign(atom.is_negated ? -1 : 1, atom.curvature);
}

/// A convex function takes a convex argument where it rises, and a concave one where it falls.
Curvature allowed_in_argument(const Cost& call, std::size_t row, std::size_t member,
                              const Group& group) {
  const Function& function = *call.function;
  if (function.has_trait(NETPROX_LAST_DECREASING) && (row + 1) % call.size() == 0) {
    return concave;
  }
  if (function.has_trait(NETPROX_INCREASING) || function.has_trait(NETPROX_DECREASING)) {
    return function.has_trait(NETPROX_INCREASING) ? convex : concave;
  }
  if (!function.has_trait(NETPROX_GROWS_FROM_ZERO) && !function.is_rotation_invariant()) {
    return 0;
  }
  const Sign sign = sign_of(call.argument, row, member, group);
  if (sign == either_sign) {
    return 0;
  }
  return sign == may_be_negative ? concave : convex;
}

Fault refusal_of_argument(const Atom& atom, const Offence& offence, const Context& context) {
  const syntax::SourceFile& source = context.environment.source;
  const Function& function = *atom.call.function;
  const bool depends_on_sign =
      function.has_trait(NETPROX_GROWS_FROM_ZERO) || function.is_rotation_invariant();
  const Curvature inner = written_curvature(*offence.atom);
  std::string hint = atom.hint;
  if (offence.allowed == 0) {
    hint = depends_on_sign
               ? "the argument may have either sign; max(u, 0) keeps only its positive part"
               : "the function is not known to rise or to fall with its argument, which must then "
                 "be affine";
  } else if (hint.empty()) {
    hint =
        "a convex function may take a convex argument where it rises, and a concave one where it "
        "falls";
  }
  return {fmt::format("{} is neither convex nor concave by the rules: within it, {} is {}",
                      source.spelling(atom.call.span), source.spelling(offence.atom->call.span),
                      word_for(inner)),
          hint, offence.member, atom.call.span.begin};
}

std::optional<Fault> flaw_of(const Atom& atom, const Context& context) {
  if (auto inner = flaw_in(atom.call.argument, context)) {
    return inner;
  }
  if (atom.flaw) {
    return *atom.flaw;
  }
  const auto offence =
      find_offence(atom.call.argument, context.group, [&](std::size_t row, std::size_t member) {
        return allowed_in_argument(atom.call, row, member, context.group);
      });
  return offence ? std::optional(refusal_of_argument(atom, *offence, context)) : std::nullopt;
}

}  // namespace

Sign sign_of(const Linear& x, std::size_t row, std::size_t member, const Group& group) {
  Sign sign = times_sign(x.offset.stored().of(member)[row], may_be_positive);
  for (Index k = x.map.row_start()[row]; k < x.map.row_start()[row + 1] && sign != either_sign;
       ++k) {
    const Index column = x.map.columns()[k];
    Sign own = 0;
    if (column < first_atom_column) {
      own = group.signs[group.variable_at(column)];
    } else {
      const Atom& atom = group.atoms[group.atom_at(column)];
      own = static_cast<Sign>(
          atom.signs.of(member)[atom.signs.size() == 1 ? 0 : column - atom.first]);
    }
    sign |= times_sign(x.map.values().of(member)[k], own);
  }
  return sign;
}

Sign sign_of(const Linear& x, const Group& group) {
  const Linear dense = x.reshaped(x.extent());
  Sign sign = 0;
  for (std::size_t m = 0, members = members_to_try(x, group); m < members && sign != either_sign;
       ++m) {
    for (std::size_t r = 0; r < x.map.rows(); ++r) {
      sign |= sign_of(dense, r, m, group);
    }
  }
  return sign;
}

Curvature curvature_of(const Linear& x, const Group& group) {
  Curvature found = 0;
  for (const Curvature way : {convex, concave}) {
    const Curvature other = times_sign(-1, way);
    found |= find_offence(x, group, [other](std::size_t, std::size_t) { return other; }) ? way : 0;
  }
  return found;
}

Numbers signs_of_call(const Cost& call, const Group& group) {
  const Function& function = *call.function;
  if (function.has_trait(NETPROX_NONNEGATIVE) || function.has_trait(NETPROX_NONPOSITIVE)) {
    return Numbers(function.has_trait(NETPROX_NONNEGATIVE) ? may_be_positive : may_be_negative);
  }
  const auto slopes = function.slopes();
  const std::size_t size = call.size();
  if (!slopes || slopes->first <= 0 || (function.is_separable() && size > 1)) {
    return Numbers(either_sign);
  }
  // A greatest entry is negative only if all are.
  const std::size_t members = members_to_try(call.argument, group);
  const std::size_t count = call.argument.map.rows() / size;
  return Numbers::make(count, members > 1 ? members : 0, [&](std::size_t m, double* out) {
    for (std::size_t k = 0; k < count; ++k) {
      Sign any = 0;
      Sign all = either_sign;
      for (std::size_t row = k * size; row < (k + 1) * size; ++row) {
        const Sign sign = sign_of(call.argument, row, m, group);
        any |= sign;
        all &= sign;
      }
      out[k] = (any & may_be_positive) | (all & may_be_negative);
    }
  });
}

std::optional<Fault> flaw_in(const Linear& x, const Context& context, bool may_hold_sets) {
  for (const Index column : x.map.columns()) {
    if (column < first_atom_column) {
      continue;
    }
    const Atom& atom = context.group.atoms[context.group.atom_at(column)];
    if (!may_hold_sets && atom.call.function && atom.call.function->is_set()) {
      return Fault{fmt::format("{} is a set, which has no value to bound or to nest",
                               atom.call.function->name()),
                   "a set is a constraint by itself: add it to a 'cost'", 0, atom.call.span.begin};
    }
    if (auto flaw = atom.is_sound ? std::nullopt : flaw_of(atom, context)) {
      return flaw;
    }
    atom.is_sound = true;
  }
  return std::nullopt;
}

void require_convex(const Linear& x, Role role, const Context& context) {
  if (const auto flaw = flaw_in(x, context, role == Role::cost)) {
    throw Fault(*flaw);
  }
  const Curvature allowed = role == Role::equation ? 0 : convex;
  const auto offence =
      find_offence(x, context.group, [allowed](std::size_t, std::size_t) { return allowed; });
  if (!offence) {
    return;
  }
  constexpr std::array consequences{
      std::pair{"with this sign the cost is not convex",
                "a cost adds convex parts and subtracts concave ones; to maximise, make the cost "
                "the negative"},
      std::pair{"on this side the constraint is not convex",
                "a constraint is CONVEX <= CONCAVE, or CONCAVE >= CONVEX"},
      std::pair{
          "an equation with it is not convex",
          "both sides of == must be affine; an inequality that the optimum makes tight may do"}};
  const auto [consequence, hint] = consequences.at(static_cast<std::size_t>(role));
  const syntax::Span span = offence->atom->call.span;
  throw Fault{fmt::format("{} is {}, so {}", context.environment.source.spelling(span),
                          word_for(written_curvature(*offence->atom)), consequence),
              hint, offence->member, span.begin};
}

}  // namespace netprox::elaborate
