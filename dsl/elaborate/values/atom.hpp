#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "dsl/elaborate/values/fault.hpp"
#include "dsl/elaborate/values/value.hpp"

namespace netprox::elaborate {

/// Which signs a value may have, as bits. Neither means that it is 0.
using Sign = std::uint8_t;
constexpr Sign may_be_positive = 1;
constexpr Sign may_be_negative = 2;
constexpr Sign either_sign = may_be_positive | may_be_negative;

/// Which ways an expression may curve, as bits. Neither means that it is affine.
using Curvature = std::uint8_t;
constexpr Curvature convex = 1;
constexpr Curvature concave = 2;

/// The sign, or the curvature, of c times a value that has these bits.
inline std::uint8_t times_sign(double c, std::uint8_t bits) {
  if (c < 0) {
    return static_cast<std::uint8_t>(((bits & 1U) << 1U) | (bits >> 1U));
  }
  return c > 0 ? bits : 0;
}

/// A part of an expression that is not affine. Its values are further columns of a Linear, so all
/// affine operations apply to it as they do to a variable.
struct Atom {
  enum class Kind : std::uint8_t {
    function,  ///< one value for each instance in `call`
    sum,       ///< at the top, entry by entry over the groups' items
    max,       ///< likewise
    list,      ///< at the top, the items one after another
    imported,  ///< at a node or an edge, the top's atom with the number `origin`
  };

  Kind kind = Kind::function;
  Index first = first_atom_column;
  std::size_t size = 1;
  Cost call;  ///< its span is that of any kind; a concave function is the negative of one
  FunctionPtr evaluator;  ///< for reports
  Curvature curvature = convex;
  Numbers signs{either_sign};         ///< one, or one for each value
  bool is_negated = false;            ///< whether what was written is its negative
  const char* hint = "";              ///< for an argument that the rules refuse
  std::shared_ptr<const Fault> flaw;  ///< why it can stand only in a report
  mutable bool is_sound = false;      ///< once no flaw has been found in it or below it
  std::size_t depth = 1;
  Report::Over over = Report::Over::nodes;
  std::size_t origin = 0;
  /// The first entry of the variable that takes its place in terms, once there is one.
  std::optional<std::size_t> stand_in;

  Linear values() const { return Linear::variable(first, size); }
};

/// For an atom of the top that is made of the groups' items.
inline Report::Reduction reduction_of(Atom::Kind kind) {
  if (kind == Atom::Kind::list) {
    return Report::Reduction::list;
  }
  return kind == Atom::Kind::max ? Report::Reduction::max : Report::Reduction::sum;
}

}  // namespace netprox::elaborate
