#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "dsl/syntax/ast.hpp"
#include "dsl/syntax/hints.hpp"
#include "dsl/syntax/source_file.hpp"

namespace netprox::syntax {

/// Puts the tree together from what the grammar has matched, and words its faults. The grammar
/// never backtracks over a call to it. Each `token` is a view into the source's text.
class TreeBuilder {
 public:
  explicit TreeBuilder(const SourceFile& source) : source_(source) {}

  void begin_statement(Statement::Kind kind, std::string_view token);
  void define(std::string_view token);
  /// Gives the last whole expression to the statement.
  void attach_expression();
  /// Makes a statement of the open one's kind, and one for any bounds, of the last whole
  /// expression.
  void declare();
  void end_statement();
  File take_file() { return std::move(file_); }

  void leaf(Expr::Kind kind, std::string_view token);
  /// Gives the next operand of the open expression its operator, or its name.
  void lead(std::string_view token);
  /// Expressions made between open and close become the operands of a new one. Where `token`, the
  /// closing bracket, is empty, it ends with its last operand.
  void open(std::string_view token);
  void open_loop(std::string_view name);
  void close(Expr::Kind kind, std::string_view token);
  /// The same, but a lone operand stands for itself.
  void close_chain(Expr::Kind kind);
  void close_parentheses(std::string_view token);

  /// Within the open expression.
  void allow_ranges(bool allowed) { open_.back().allows_ranges = allowed; }
  bool allows_ranges() const { return open_.back().allows_ranges; }

  void descend(std::string_view token);
  void ascend() { --depth_; }

  /// Reports that `wanted` should stand where `token` starts.
  [[noreturn]] void expected(std::string_view wanted, std::string_view token) const;
  [[noreturn]] void expected_statement(std::string_view token) const;
  [[noreturn]] void fail(std::string_view token, std::string_view message,
                         std::string_view hint = {}) const;

 private:
  Span span(std::string_view token) const;
  std::string_view token_at(Span span) const;
  Expr take_expression();
  Stop stop_at(std::string_view token) const;
  double to_number(std::string_view token) const;
  void finish(Expr expr);

  struct Open {
    Expr expr;
    Word next_lead;
    bool allows_ranges = true;
  };

  const SourceFile& source_;
  File file_;
  std::vector<Statement> open_statements_;
  std::vector<Open> open_{1};  ///< the first collects whole expressions
  std::size_t depth_ = 0;
};

}  // namespace netprox::syntax
