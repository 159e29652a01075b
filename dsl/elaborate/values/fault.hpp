#pragma once

#include <cstddef>
#include <netprox/graph.hpp>
#include <optional>
#include <string>
#include <utility>
#include <vector>

/// A statement is evaluated once for a whole group of nodes or edges, its members. It can be cut
/// short in two ways; the variables, terms and atoms that it has added are then taken back.
namespace netprox::elaborate {

/// A mistake in the problem.
struct Fault {
  std::string message;
  std::string hint;
  std::size_t member = 0;         ///< the first member of the group that is at fault
  std::optional<std::size_t> at;  ///< in the text; by default, the operation under way
};

[[noreturn]] inline void fail(std::string message, std::string hint = {}, std::size_t member = 0) {
  throw Fault{std::move(message), std::move(hint), member, std::nullopt};
}

[[noreturn]] inline void fail_at(std::size_t at, std::string message, std::string hint = {}) {
  throw Fault{std::move(message), std::move(hint), 0, at};
}

/// A whole message, on which all ranks have agreed.
struct Reported {
  std::string message;
};

/// The members differ in structure, so the statement must start again for each class of them.
struct Split {
  std::vector<Index> class_of_member;
  std::size_t classes = 0;
};

}  // namespace netprox::elaborate
