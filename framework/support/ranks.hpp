#pragma once

#include <functional>
#include <netprox/transport.hpp>

// Every rank must make each of these calls.
namespace netprox {

/// Runs `work` on each rank. Where it throws Error on any, all throw the lowest rank's, so that
/// none is left waiting.
void on_every_rank(Transport& transport, const std::function<void()>& work);

/// The same, with only rank 0 at work.
void on_first_rank(Transport& transport, const std::function<void()>& work);

bool on_any_rank(Transport& transport, bool holds);
double largest_over_ranks(Transport& transport, double value);
void wait_for_all_ranks(Transport& transport);

/// The cores that this process may use, divided among the ranks that may use them too. At least 1.
int share_of_cores(Transport& transport);

}  // namespace netprox
