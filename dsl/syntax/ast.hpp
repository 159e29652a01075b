#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace netprox::syntax {

/// The bytes [begin, end) of the problem's text.
struct Span {
  std::size_t begin = 0;
  std::size_t end = 0;
};

struct Word {
  std::string text;
  Span span;
};

/// A chain such as a + b - c is one Expr with three operands, so a tree is only as deep as its
/// brackets and prefix operators, and the nesting limit bounds every recursion over it.
struct Expr {
  enum class Kind : std::uint8_t {
    number,
    text,  ///< `word` is the literal, with its {names} not yet put in
    name,
    list,
    call,  ///< of `word`
    disjunction,
    conjunction,
    negation,
    relation,
    sum,
    product,
    minus,
    power,
    postfix,  ///< an operand, then any of the next three
    transpose,
    member,      ///< .`word`
    subscripts,  ///< each an expression, or one of the next two
    range,
    everything,
    comprehension,  ///< its item, then any of the next two
    loop,           ///< for `word` in its operand
    filter,         ///< if its operand
  };

  Kind kind = Kind::number;
  Span span;
  double number = 0;
  std::string word;
  std::vector<Expr> operands;
  /// What stands before this operand: its operator in a chain, or its name as an argument.
  Word lead;
};

struct Statement {
  enum class Kind : std::uint8_t {
    param,
    data,
    plugin,
    network,
    node,
    edge,
    solve,
    option,
    var,
    port,
    bound,  ///< of the variable or port before it, which is the first or the middle of its sides
    let,
    report,
    cost,
    constraint,
  };

  Kind kind = Kind::data;
  Span keyword;
  std::vector<Word> names;   ///< those it defines: i, or e, i and j, for a block
  std::optional<Expr> expr;  ///< its value, its sizes as subscripts, or a block's condition
  std::vector<Statement> body;
};

using File = std::vector<Statement>;

}  // namespace netprox::syntax
