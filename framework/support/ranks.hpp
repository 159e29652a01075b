#pragma once

#include <functional>
#include <netprox/error.hpp>
#include <netprox/transport.hpp>
#include <span>
#include <string>

// Every rank must make each of these calls.
namespace netprox {

/// Runs `work` on each rank. Where it throws Error on any, all throw the lowest rank's, so that
/// none is left waiting.
void on_every_rank(Transport& transport, const std::function<void()>& work);

/// The same, with only rank 0 at work.
void on_first_rank(Transport& transport, const std::function<void()>& work);

bool on_any_rank(Transport& transport, bool holds);
void wait_for_all_ranks(Transport& transport);

/// The text of the lowest rank that has one; empty where none has.
std::string first_of_ranks(const std::string& own, Transport& transport);

/// Replaces each number by the greatest of all ranks', NaN counting as infinity.
void take_greatest_of_ranks(std::span<double> numbers, Transport& transport);
double greatest_of_ranks(double own, Transport& transport);

/// The cores that this process may use, divided among the ranks that may use them too. At least 1.
int share_of_cores(Transport& transport);

}  // namespace netprox
