#pragma once

#include <functional>
#include <netprox/registry.hpp>
#include <optional>
#include <set>
#include <string>

#include "dsl/syntax/ast.hpp"

/// What the text alone tells of a comprehension.
namespace netprox::elaborate {

/// Which of a node's edges a loop runs over.
struct Adjacency {
  bool takes_outgoing = true;
  bool takes_incoming = true;
  bool gives_nodes = false;  ///< those at their other ends, each once
};

/// For a set such as out_edges(i), unless a plugin has that name.
std::optional<Adjacency> adjacency_of(const syntax::Expr& set, const Registry& registry);

/// Whether the set is `nodes` or `edges`, which a file's own name hides.
bool names_network(const syntax::Expr& set);

/// Whether this function takes the items of a comprehension entry by entry.
bool is_reduction(const std::string& function);

/// Whether the expression has a name, in text too, that passes the test.
bool mentions(const syntax::Expr& expr, const std::function<bool(const std::string&)>& test);

/// Whether it needs what only a place's own rank has: names that blocks define, or files.
bool needs_places(const syntax::Expr& expr, const std::set<std::string>& block_names);

/// Calls visit for the largest parts that are the same in all of a comprehension's items.
void for_unchanging_parts(const syntax::Expr& comprehension,
                          const std::function<void(const syntax::Expr&)>& visit);

}  // namespace netprox::elaborate
