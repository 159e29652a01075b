#pragma once

#include <memory>
#include <optional>

#include "framework/rewrite/recovery.hpp"
#include "framework/runtime/splitting/engine.hpp"

namespace netprox {

struct Merged {
  Recovery recovery;
  std::unique_ptr<Engine> engine;
};

/// The problem, as written, with all its places merged into one system. None where the options or
/// the ranks forbid that, where it would not pay, or where the system cannot be solved accurately.
std::optional<Merged> try_merging(const Problem& problem, const Options& options,
                                  Transport& transport);

}  // namespace netprox
