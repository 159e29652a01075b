#include "framework/scaling/parts.hpp"

#include "framework/compile/quadratic_part.hpp"
#include "framework/model/affine.hpp"
#include "framework/support/bytes.hpp"
#include "framework/support/disjoint_sets.hpp"

namespace netprox {
namespace {

void join_columns(std::span<const Index> columns, const std::vector<Index>& numbers,
                  DisjointSets& sets) {
  for (const Index column : columns) {
    sets.join(numbers[columns.front()], numbers[column]);
  }
}

void join_form(const Form& form, const std::vector<Index>& numbers, DisjointSets& sets) {
  const auto join_rows = [&](const Affine& map) {
    for (std::size_t r = 0; r < map.rows(); ++r) {
      join_columns(row_columns(map, r), numbers, sets);
    }
  };
  form.lifted.rows() == 0 ? join_rows(form.couplings)
                          : join_rows(with_lifted_as_equalities(form).couplings);
  if (!form.function) {
    return;
  }
  const Term& term = *form.function;
  if (const std::optional<Affine> equalities = equality_rows(term, form.count)) {
    join_rows(*equalities);
  } else if (term.function->is_separable()) {
    join_rows(term.map);
  } else {
    join_columns(term.map.columns, numbers, sets);
  }
}

}  // namespace

std::vector<Index> separate_parts(const Program& program, const Pool& pool, Transport& transport) {
  DisjointSets sets(pool.size());
  for_batches(program,
              [&](const auto& batch) { join_form(batch.form, pool.numbers_of(batch), sets); });
  const auto roots = [&] {
    std::vector<Index> found = index_range(0, pool.size());
    std::ranges::transform(found, found.begin(), [&](Index number) { return sets.find(number); });
    return found;
  };
  for (const std::string& bytes : transport.all_gather((ByteWriter() << roots()).bytes())) {
    Index number = 0;
    for (const Index root : ByteReader(bytes).read<std::vector<Index>>()) {
      sets.join(number++, root);
    }
  }
  return roots();
}

}  // namespace netprox
