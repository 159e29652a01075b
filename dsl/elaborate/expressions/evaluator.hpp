#pragma once

#include <cstddef>
#include <new>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "dsl/elaborate/builtins/calls.hpp"
#include "dsl/elaborate/scope/environment.hpp"

namespace netprox::elaborate {

/// What `name` stands for in the head of a node or edge block, if anything.
std::optional<Place> place_named(const syntax::Statement& block, const std::string& name);

/// Evaluates expressions for all the members of a group at once.
class Evaluator {
 public:
  /// `block` is null at the top of the file.
  Evaluator(Environment& environment, Group& group, const syntax::Statement* block)
      : environment_(environment), group_(group), block_(block) {}

  Value evaluate(const syntax::Expr& expr);
  std::vector<Value> operands_of(const syntax::Expr& expr);
  Call arguments_of(const syntax::Expr& call);

  Environment& environment() { return environment_; }
  Group& group() { return group_; }

  /// Where a Fault that has no place of its own is reported.
  std::size_t position() const { return position_; }
  void point_at(syntax::Span span) { position_ = span.begin; }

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
  Value compute(const syntax::Expr& expr);
  Value look_up(const std::string& name) const;
  Value text(const syntax::Expr& expr);
  Value logical(const syntax::Expr& expr);
  Value relation(const syntax::Expr& expr);
  Value sum(const syntax::Expr& expr);
  Value product(const syntax::Expr& expr);
  Value postfix(const syntax::Expr& expr);
  Value subscripted(const Value& value, const syntax::Expr& subscripts);

  Environment& environment_;
  Group& group_;
  const syntax::Statement* block_;
  std::size_t position_ = 0;
};

}  // namespace netprox::elaborate
