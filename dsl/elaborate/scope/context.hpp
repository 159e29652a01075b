#pragma once

#include <new>
#include <optional>
#include <stdexcept>
#include <string>

#include "dsl/elaborate/scope/environment.hpp"

namespace netprox::elaborate {

/// One statement at work on one group.
class Context {
 public:
  Context(Environment& its_environment, Group& its_group)
      : environment(its_environment), group(its_group) {}

  Environment& environment;
  Group& group;
  bool adds_terms = true;  ///< a report does not

  bool is_at_top() const { return group.kind == Group::Kind::network; }

  /// Where a Fault that has no place of its own is reported.
  std::size_t position() const { return position_; }
  void point_at(syntax::Span span) { position_ = span.begin; }
  Source source_of(syntax::Span span, std::string note = {}) const;

  /// A variable of the group that no result shows, for what is written at `span`.
  Linear new_variable(syntax::Span span, std::size_t size);
  /// The first entry of another place's variable, or of a made-up one, which is added if need be.
  std::size_t entry_of(const Variable& variable, Sign sign = either_sign);
  /// Adds a term with only its kind, its map, which must have no atom, and its source.
  Term& add_term(Term::Kind kind, const Linear& x, syntax::Span span, std::string note = {});

  /// Runs `work`, and returns as a Fault with its place whatever stopped it, but for a Split.
  template <typename Work>
  std::optional<Fault> attempt(const Work& work) {
    try {
      work();
      return std::nullopt;
    } catch (Fault& fault) {
      fault.at = fault.at.value_or(position_);
      return std::move(fault);
    } catch (const std::bad_alloc&) {
      return Fault{"this is beyond the limit of the memory at hand", {}, 0, position_};
    } catch (const std::runtime_error& error) {
      return Fault{error.what(), {}, 0, position_};
    }
  }

 private:
  std::size_t position_ = 0;
};

Affine to_affine(const Linear& x);

}  // namespace netprox::elaborate
