#pragma once

#include <memory>

#include "framework/blocks/block.hpp"
#include "framework/blocks/form.hpp"

// The kinds of block. Each has a test of the forms that it can take and, where it holds a function,
// one of the metric that this function would get at a member.

namespace netprox {

/// No cost: the prox is the identity.
std::unique_ptr<Block> make_free_block(const Form& form);

/// f(x) and nothing else, where f takes a step for each entry: the plugin's own prox.
bool is_direct(const Form& form);
Metric direct_metric(const Form& form, std::size_t member);
std::unique_ptr<Block> make_direct_block(Form form);

/// Couplings that share no entry, so K is known in closed form; and rows of A that share neither an
/// entry nor a coupling, so M is diagonal. The form must have its lifted rows as equalities, though
/// has_rank_one_couplings takes either kind.
bool has_rank_one_couplings(const Form& form);
Metric rank_one_metric(const Form& form, std::size_t member);
std::unique_ptr<Block> make_rank_one_block(Form form, Metric metric);

/// A form with rank-one couplings, of one or two fields whose row k joins entry k of each, as
/// vector loops.
bool is_aligned(const Form& form);
std::unique_ptr<Block> make_aligned_block(const Form& form, Metric metric);

/// A rotation-invariant f, no couplings, and M a multiple of I plus a part of low rank. The
/// multiple comes from the `identity_fields`, each of which must have one step for all entries.
std::vector<bool> identity_fields(const Form& form);
bool is_low_rank(const Form& form);
Metric low_rank_metric(const Form& form, std::size_t member);
std::unique_ptr<Block> make_low_rank_block(Form form);

/// K as a dense matrix; f has one row, or is rotation-invariant.
bool fills_dense_matrix(std::size_t size, std::size_t coefficients);
bool suits_dense(const Form& form);
Metric dense_metric(const Form& form, std::size_t member);
std::unique_ptr<Block> make_dense_block(Form form);

/// A step so long that rounding hides its weight, 1 / step, in the Hessian's `diagonal` would leave
/// that singular, so both are raised. Returns whether the step is then far shorter than was asked.
bool keep_step_visible(double& weight, double& diagonal);

/// The dense block for a few unknowns, four members side by side. Whether it suits does not depend
/// on their number, so that both ranks of a cut edge choose alike.
bool suits_small_dense(const Form& form);
std::unique_ptr<Block> make_small_dense_block(Form form);

/// No function, and squares of one dense matrix for many members, under one step for each member.
bool has_shared_matrix(const Form& form);
std::unique_ptr<Block> make_shared_matrix_block(Form form);

/// No function, and many rows with entries of their own, which meet in a few.
bool has_border(const Form& form);
std::unique_ptr<Block> make_bordered_block(const Form& form);

/// Any form with no function, by a sparse factorisation. Throws BlockTooLarge.
std::unique_ptr<Block> make_sparse_block(Form form);

}  // namespace netprox
