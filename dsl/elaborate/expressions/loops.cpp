#include "dsl/elaborate/expressions/loops.hpp"

#include <algorithm>

#include "dsl/elaborate/expressions/text_pieces.hpp"
#include "dsl/elaborate/values/fault.hpp"

namespace netprox::elaborate {
namespace {

using syntax::Expr;

/// A faulty text is reported where it is evaluated.
std::vector<TextPiece> pieces_in(const Expr& expr) {
  try {
    return expr.kind == Expr::Kind::text ? text_pieces(expr.word) : std::vector<TextPiece>();
  } catch (const Fault&) {
    return {};
  }
}

template <typename Test>
bool any_part(const Expr& expr, const Test& test) {
  return test(expr) ||
         std::ranges::any_of(expr.operands, [&](const Expr& part) { return any_part(part, test); });
}

bool has_name(const Expr& expr, const std::function<bool(const std::string&)>& test) {
  return (expr.kind == Expr::Kind::name && test(expr.word)) ||
         std::ranges::any_of(pieces_in(expr), [&](const TextPiece& piece) {
           return !piece.name.empty() && test(piece.name);
         });
}

/// Returns whether the expression changes; if so, visits its largest parts that do not.
bool find_unchanging(const Expr& expr, const std::set<std::string>& changing,
                     const std::function<void(const Expr&)>& visit) {
  bool changes = expr.kind == Expr::Kind::loop ||
                 has_name(expr, [&](const std::string& name) { return changing.contains(name); });
  std::vector<const Expr*> unchanging;
  for (const Expr& part : expr.operands) {
    if (find_unchanging(part, changing, visit)) {
      changes = true;
    } else if (!part.operands.empty()) {
      unchanging.push_back(&part);
    }
  }
  for (const Expr* part : changes ? unchanging : std::vector<const Expr*>()) {
    visit(*part);
  }
  return changes;
}

}  // namespace

std::optional<Adjacency> adjacency_of(const Expr& set, const Registry& registry) {
  if (set.kind != Expr::Kind::call || set.operands.size() != 1) {
    return std::nullopt;
  }
  Adjacency adjacency{!set.word.starts_with("in_"), !set.word.starts_with("out_")};
  const std::string noun = adjacency.takes_incoming && adjacency.takes_outgoing
                               ? set.word
                               : set.word.substr(set.word.find('_') + 1);
  adjacency.gives_nodes = noun == "neighbors" || noun == "neighbours";
  return (adjacency.gives_nodes || noun == "edges") && !registry.find(set.word)
             ? std::optional(adjacency)
             : std::nullopt;
}

bool names_network(const Expr& set) {
  return set.kind == Expr::Kind::name && (set.word == "nodes" || set.word == "edges");
}

bool is_reduction(const std::string& function) {
  return function == "sum" || function == "mean" || function == "max" || function == "min";
}

bool mentions(const Expr& expr, const std::function<bool(const std::string&)>& test) {
  return any_part(expr, [&](const Expr& part) { return has_name(part, test); });
}

bool needs_places(const Expr& expr, const std::set<std::string>& block_names) {
  return any_part(expr, [&](const Expr& part) {
    return (part.kind == Expr::Kind::member && block_names.contains(part.word)) ||
           (part.kind == Expr::Kind::call && part.word == "read") ||
           std::ranges::any_of(pieces_in(part), [&](const TextPiece& piece) {
             return block_names.contains(piece.member);
           });
  });
}

void for_unchanging_parts(const Expr& comprehension,
                          const std::function<void(const Expr&)>& visit) {
  std::set<std::string> changing{"end"};
  any_part(comprehension, [&](const Expr& part) {
    if (part.kind == Expr::Kind::loop) {
      changing.insert(part.word);
    }
    return false;
  });
  find_unchanging(comprehension, changing, visit);
}

}  // namespace netprox::elaborate
