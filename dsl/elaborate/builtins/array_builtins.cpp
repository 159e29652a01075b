#include <fmt/format.h>

#include <netprox/error.hpp>

#include "dsl/elaborate/builtins/calls.hpp"
#include "dsl/elaborate/composition/nonlinear.hpp"
#include "dsl/elaborate/scope/warnings.hpp"
#include "dsl/elaborate/values/operators.hpp"
#include "dsl/elaborate/values/subscripts.hpp"
#include "dsl/network/random.hpp"
#include "framework/model/affine.hpp"

namespace netprox::elaborate {
namespace {

Array count(std::size_t n) { return Array(static_cast<double>(n)); }

std::size_t size_argument(const Call& call, std::size_t k) {
  return as_count(call[k], "the size given to " + call.expr.word, max_constant_size);
}

/// (n) or (r, c)
Extent extent_arguments(const Call& call) {
  return {size_argument(call, 0), call.unnamed.size() == 2 ? size_argument(call, 1) : 1};
}

/// The value as a column.
Value vector_argument(const Call& call, std::size_t k) {
  const Extent extent = extent_of(call[k]);
  if (!extent.is_vector()) {
    fail(fmt::format("{} needs a vector, not {}", call.expr.word, extent.describe()));
  }
  return extent.cols == 1 ? call[k] : transpose(call[k]);
}

void require_entries(const Call& call) {
  if (extent_of(call[0]).size() == 0) {
    fail(fmt::format("{} needs at least one entry", call.expr.word));
  }
}

Value cols(const Call& call) {
  Array result = count(extent_of(call[0]).cols);
  const auto* view = std::get_if<TableView>(&call[0]);
  if (view != nullptr && !view->is_row_as_vector && view->cols.members() == 0) {
    result.labels = std::make_shared<const std::vector<std::string>>(view->names());
  } else if (const auto* joint = std::get_if<Joint>(call.unnamed.data())) {
    result.labels = std::make_shared<const std::vector<std::string>>(joint->names);
  }
  return result;
}

Value sum(const Call& call) {
  if (const auto* ports = std::get_if<Ports>(&call[0])) {
    return ports->sum();
  }
  if (const auto* costs = std::get_if<Costs>(&call[0])) {
    review_sum(*costs, call.expr.span.begin, call.environment);
    return call[0];
  }
  if (const auto* x = std::get_if<Linear>(&call[0])) {
    return sum_of_entries(*x);
  }
  return sum_of_entries(as_array(call[0]));
}

Value mean(const Call& call) {
  require_entries(call);
  return multiply(sum(call), "/", count(extent_of(call[0]).size()));
}

Value dot(const Call& call) {
  if (std::ranges::any_of(call.unnamed, is_shapeless)) {
    return Array(0.0);
  }
  // A variable that stands for a matrix meets a constant one row by row, as in a cost function.
  const bool flattens = (has_variables(call[0]) || has_variables(call[1])) &&
                        (extent_of(call[0]) == extent_of(call[1]) ||
                         extent_of(call[0]).is_vector() || extent_of(call[1]).is_vector());
  const Value u = flattens ? stack({call[0]}) : vector_argument(call, 0);
  const Value v = flattens ? stack({call[1]}) : vector_argument(call, 1);
  if (extent_of(u) != extent_of(v)) {
    fail(fmt::format("sizes do not match: dot of vectors of {} and {}", extent_of(u).rows,
                     extent_of(v).rows));
  }
  return times(call.context, transpose(u), "*", v, {call.expr.span, call.expr.span.begin});
}

Value zeros(const Call& call) {
  const Extent extent = extent_arguments(call);
  return extent.is_vector() ? Array(extent, Numbers::filled(extent.size(), 0))
                            : Array(extent, Sparse(extent.rows));
}

Value ones(const Call& call) {
  const Extent extent = extent_arguments(call);
  return Array(extent, Numbers::filled(extent.size(), 1));
}

Array diagonal(const Numbers& entries) {
  return {{entries.size(), entries.size()}, Sparse::diagonal(0, entries)};
}

Value eye(const Call& call) { return diagonal(Numbers::filled(size_argument(call, 0), 1)); }

Linear diagonal_of(const Linear& x) {
  const Extent extent = x.extent();
  if (extent.is_vector() && !extent.is_scalar()) {
    fail("diag cannot make a matrix of variables", "write x .* v for diag(x) * v");
  }
  std::vector<double> places(std::min(extent.rows, extent.cols));
  for (std::size_t k = 0; k < places.size(); ++k) {
    places[k] = static_cast<double>(k * (extent.cols + 1));
  }
  return x.reshaped({extent.size(), 1})
      .take(Positions::list(Numbers(std::move(places))), Positions::run(0, 1));
}

Value diag(const Call& call) {
  if (const auto* x = std::get_if<Linear>(&call[0])) {
    return diagonal_of(*x);
  }
  const Array a = as_array(call[0]);
  if (a.extent().is_vector()) {
    return diagonal(a.dense());
  }
  const Sparse matrix = a.sparse();
  const std::size_t size = std::min(a.extent().rows, a.extent().cols);
  return Array(Numbers::make(size, a.members(), [&](std::size_t m, double* out) {
    for (std::size_t k = 0; k < size; ++k) {
      out[k] = matrix.at(m, k, k);
    }
  }));
}

Value unit(const Call& call) {
  const std::size_t size = size_argument(call, 0);
  const Positions one = to_positions(as_scalar(call[1], "the index of unit"), size, "entries");
  return Array(Numbers::make(size, one.members(),
                             [&](std::size_t m, double* out) { out[one.at(m, 0)] = 1; }));
}

Value hcat(const Call& call) {
  const std::size_t rows = extent_of(call[0]).rows;
  std::vector<Value> transposed;
  std::size_t cols = 0;
  bool any_sparse = false;
  for (const Value& part : call.unnamed) {
    if (extent_of(part).rows != rows) {
      fail(fmt::format("sizes do not match: hcat of {} rows and {} rows", rows,
                       extent_of(part).rows));
    }
    cols += extent_of(part).cols;
    transposed.push_back(transpose(part));
    any_sparse |= is<Array>(transposed.back()) && std::get<Array>(transposed.back()).is_sparse();
  }
  if (std::ranges::any_of(transposed, has_variables)) {
    return as_linear(stack(transposed)).reshaped({cols, rows}).transposed();
  }
  if (!any_sparse) {
    return Array({cols, rows}, as_array(stack(transposed)).dense()).transposed();
  }
  std::vector<Sparse> blocks;
  blocks.reserve(transposed.size());
  for (const Value& part : transposed) {
    blocks.push_back(as_array(part).sparse());
  }
  return Array({cols, rows}, stack(blocks)).transposed();
}

Value reshape(const Call& call) {
  if (is_shapeless(call[0])) {
    return call[0];
  }
  const Extent given = extent_of(call[0]);
  const Extent wanted{size_argument(call, 1), size_argument(call, 2)};
  if (given.size() != wanted.size()) {
    fail(fmt::format("sizes do not match: reshape of {} entries to {} x {}", given.size(),
                     wanted.rows, wanted.cols));
  }
  if (const auto* x = std::get_if<Linear>(&call[0])) {
    return x->reshaped(wanted);
  }
  return Array(wanted, as_array(call[0]).dense());
}

Value diff(const Call& call) {
  Value x = vector_argument(call, 0);
  const std::size_t size = extent_of(x).rows;
  if (size == 0 || is_shapeless(x)) {
    return x;
  }
  return subtract(take(x, {{count(2), count(size)}}), take(x, {{count(1), count(size - 1)}}));
}

Value trace(const Call& call) {
  if (const Extent extent = extent_of(call[0]); extent.rows != extent.cols) {
    fail("trace needs a square matrix, not " + extent.describe());
  }
  const Value entries = diag(call);
  return is<Linear>(entries) ? Value(sum_of_entries(std::get<Linear>(entries)))
                             : Value(sum_of_entries(as_array(entries)));
}

Array running_sums(const Numbers& x) {
  return Array(Numbers::make(x.size(), x.members(), [&](std::size_t m, double* out) {
    std::partial_sum(x.of(m), x.of(m) + x.size(), out);
  }));
}

/// The sums of n variables have n^2 / 2 coefficients, where new ones with s[k] - s[k-1] == x[k]
/// need 3 n.
Value cumsum(const Call& call) {
  Value given = vector_argument(call, 0);
  const std::size_t size = extent_of(given).rows;
  if (size < 2) {
    return given;
  }
  if (!is<Linear>(given)) {
    return running_sums(as_array(given).dense());
  }
  const Linear& x = std::get<Linear>(given);
  if (x.has_atoms() || !call.context.adds_terms) {
    check_constant_size(static_cast<double>(size) * static_cast<double>(size) / 2);
    std::vector<Index> row_start{0};
    std::vector<Index> columns;
    for (std::size_t r = 1; r <= size; ++r) {
      std::ranges::copy(index_range(0, r), std::back_inserter(columns));
      row_start.push_back(static_cast<Index>(columns.size()));
    }
    const Numbers ones = Numbers::filled(columns.size(), 1);
    return product(Array({size, size}, Sparse(std::move(row_start), std::move(columns), ones)), x);
  }
  Linear sums = call.context.new_variable(call.expr.span, size);
  const Value before = stack({Value(Array(0.0)), Value(sums.take(index_range(0, size - 1)))});
  call.context.add_term(Term::Kind::equality, as_linear(subtract(subtract(sums, before), x)),
                        call.expr.span, "a new variable for the sums");
  return sums;
}

Value normal(const Call& call) {
  if (call.find("seed") == nullptr) {
    fail("randn needs the argument 'seed'",
         "the same seed gives the same numbers: randn(n, seed = 1)");
  }
  const Extent extent = extent_arguments(call);
  const Numbers seed = as_scalar(*call.find("seed"), "'seed'");
  return Array(extent,
               Numbers::make(extent.size(), seed.members(), [&](std::size_t m, double* out) {
                 try {
                   std::ranges::copy(randn(extent.size(), *seed.of(m)), out);
                 } catch (const Error& error) {
                   fail(error.what(), {}, m);
                 }
               }));
}

Value rows(const Call& call) { return count(extent_of(call[0]).rows); }
Value len(const Call& call) { return count(extent_of(call[0]).size()); }
Value stack_all(const Call& call) { return stack(call.unnamed); }

}  // namespace

std::vector<Builtin> array_builtins() {
  return {
      {"rows", "rows(A)", 1, 1, {}, rows, Builtin::holds},
      {"cols", "cols(A)", 1, 1, {}, cols, Builtin::holds},
      {"len", "len(v)", 1, 1, {}, len, Builtin::holds},
      {"sum", "sum(v)", 1, 1, {}, sum, Builtin::holds},
      {"mean", "mean(v)", 1, 1, {}, mean, Builtin::holds},
      {"dot", "dot(u, v)", 2, 2, {}, dot, Builtin::holds},
      {"stack", "stack(u, v, ...)", 1, Builtin::any, {}, stack_all, Builtin::holds},
      {"hcat", "hcat(A, B, ...)", 1, Builtin::any, {}, hcat, Builtin::holds},
      {"reshape", "reshape(v, r, c)", 3, 3, {}, reshape, Builtin::holds},
      {"diff", "diff(v)", 1, 1, {}, diff, Builtin::holds},
      {"cumsum", "cumsum(v)", 1, 1, {}, cumsum, Builtin::yields},
      {"trace", "trace(A)", 1, 1, {}, trace, Builtin::yields},
      {"zeros", "zeros(n) or zeros(r, c)", 1, 2, {}, zeros},
      {"ones", "ones(n) or ones(r, c)", 1, 2, {}, ones},
      {"eye", "eye(n)", 1, 1, {}, eye},
      {"diag", "diag(v)", 1, 1, {}, diag, Builtin::holds},
      {"unit", "unit(n, k)", 2, 2, {}, unit},
      {"randn", "randn(n, seed = s) or randn(r, c, seed = s)", 1, 2, {"seed"}, normal},
  };
}

}  // namespace netprox::elaborate
