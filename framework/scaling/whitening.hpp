#pragma once

#include <netprox/problem.hpp>
#include <netprox/solution.hpp>
#include <vector>

namespace netprox {

/// For each vector that the nodes agree on and whose columns are nearly dependent, coordinates in
/// which the sum of the nodes' Gram matrices is I. No step for each entry can part a column of
/// dates from the intercept. The same on every rank, which must all call it.
std::vector<Basis> whitening_bases(const Problem& problem, Transport& transport);

/// W with W' G W = I, as near as it can be to a scaling of the columns (ZCA-cor), for a symmetric
/// G row by row, in the directions in which G is not 0. Empty where scaling alone brings their
/// condition number below the least.
std::vector<double> whitening_matrix(std::vector<double> gram, std::size_t size,
                                     double least_condition);

}  // namespace netprox
