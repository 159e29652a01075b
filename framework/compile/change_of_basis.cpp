#include "framework/compile/change_of_basis.hpp"

#include <utility>

#include "framework/compile/quadratic_part.hpp"
#include "framework/model/affine.hpp"

namespace netprox {
namespace {

std::optional<Affine> map_from_bases(const Shape& shape, const std::vector<Basis>& bases,
                                     bool at_edges) {
  using Owner = Variable::Owner;
  const std::size_t size = shape_entries(shape);
  std::vector<MatrixEntry> matrix;
  std::vector<bool> is_changed(bases.empty() ? 0 : size);
  for (const Basis& basis : bases) {
    for (const Owner owner :
         at_edges ? std::vector{Owner::from, Owner::to} : std::vector{Owner::self}) {
      const std::vector<Index> entries = entries_of_variables(shape, basis.variables, owner);
      for (std::size_t k = 0; k < entries.size() * entries.size(); ++k) {
        is_changed[entries[k / entries.size()]] = true;
        if (basis.matrix[k] != 0) {
          matrix.push_back(
              {entries[k / entries.size()], entries[k % entries.size()], basis.matrix[k]});
        }
      }
    }
  }
  if (matrix.empty()) {
    return std::nullopt;
  }
  for (std::size_t k = 0; k < size; ++k) {
    if (!is_changed[k]) {
      matrix.push_back({k, k, 1});
    }
  }
  return compose(std::move(matrix), identity_map(size), 1);
}

/// A W t + b, for a W that all members share.
Affine substitute(const Affine& map, const Affine& w, std::size_t count) {
  Affine product;
  product.offset = map.offset;
  std::vector<Index> row_seen(w.rows(), ~Index{0});
  for (Index r = 0; r < map.rows(); ++r) {
    for (const Index old : row_columns(map, r)) {
      for (const Index column : row_columns(w, old)) {
        if (std::exchange(row_seen[column], r) != r) {
          product.columns.push_back(column);
        }
      }
    }
    std::sort(product.columns.begin() + product.row_start.back(), product.columns.end());
    product.row_start.push_back(static_cast<Index>(product.columns.size()));
  }
  std::vector<double> row(w.rows());
  product.coefficients = tabulate(
      count, product.columns.size(), map.coefficients.is_shared(), [&](std::size_t m, double* out) {
        for (std::size_t r = 0; r < map.rows(); ++r) {
          for (Index k = map.row_start[r]; k < map.row_start[r + 1]; ++k) {
            add_row(w, 0, map.columns[k], map.coefficients.of(m)[k], row.data());
          }
          for (const Index column : row_columns(product, r)) {
            *out++ = std::exchange(row[column], 0);
          }
        }
      });
  return product;
}

}  // namespace

std::vector<Index> entries_of_variables(const Shape& shape, const std::vector<std::string>& names,
                                        Variable::Owner owner) {
  std::vector<Index> entries;
  for (const std::string& name : names) {
    std::size_t first = 0;
    for (const Variable& variable : shape.variables) {
      if (variable.name == name && variable.owner == owner) {
        std::ranges::copy(index_range(first, first + variable.size), std::back_inserter(entries));
      }
      first += shape.entries(variable);
    }
  }
  return entries;
}

std::vector<std::size_t> tied_variables(const Shape& shape, const Term& term) {
  const std::optional<Affine> rows = equality_rows(term, shape.members.size());
  if (!rows || rows->columns.size() != 2 * rows->rows()) {
    return {};
  }
  for (std::size_t m = 0; m < shape.members.size(); ++m) {
    const double* a = rows->coefficients.of(m);
    for (std::size_t r = 0; r < rows->rows(); ++r) {
      if (rows->row_start[r] != 2 * r || a[2 * r] == 0 || a[2 * r] != -a[2 * r + 1] ||
          rows->offset.of(m)[r] != 0) {
        return {};
      }
    }
    if (rows->coefficients.is_shared() && rows->offset.is_shared()) {
      break;
    }
  }
  std::vector<std::pair<std::size_t, std::size_t>> variable_and_entry;
  for (std::size_t v = 0; v < shape.variables.size(); ++v) {
    for (std::size_t k = 0; k < shape.variables[v].size; ++k) {
      variable_and_entry.emplace_back(v, k);
    }
  }
  std::vector<std::size_t> tied;
  std::vector<bool> is_tied(variable_and_entry.size());
  for (std::size_t r = 0; r < rows->rows(); ++r) {
    const auto [first, entry] = variable_and_entry[rows->columns[2 * r]];
    const auto [second, other_entry] = variable_and_entry[rows->columns[2 * r + 1]];
    const Variable& a = shape.variables[first];
    const Variable& b = shape.variables[second];
    if (a.name != b.name || a.is_port || a.owner == Variable::Owner::self ||
        b.owner == Variable::Owner::self || entry != other_entry) {
      return {};
    }
    is_tied[rows->columns[2 * r]] = is_tied[rows->columns[2 * r + 1]] = true;
    if (entry == 0) {
      tied.push_back(first);
      tied.push_back(second);
    }
  }
  for (std::size_t k = 0; k < is_tied.size(); ++k) {
    if (is_tied[k] != (std::ranges::count(tied, variable_and_entry[k].first) > 0)) {
      return {};
    }
  }
  return tied;
}

std::optional<Affine> change_basis(Shape& shape, const std::vector<Basis>& bases,
                                   ShapePartition& partition, bool at_edges) {
  std::optional<Affine> from_bases = map_from_bases(shape, bases, at_edges);
  if (!from_bases) {
    return std::nullopt;
  }
  for (Term& term : shape.terms) {
    if (!at_edges || !term.multiplier.empty() || tied_variables(shape, term).empty()) {
      term.map = partition.without_zeros(substitute(term.map, *from_bases, shape.members.size()));
    }
  }
  return from_bases;
}

}  // namespace netprox
