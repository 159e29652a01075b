#include "framework/runtime/stats/term_tables.hpp"

#include "framework/model/affine.hpp"
#include "framework/runtime/kernels/slot_kernels.hpp"
#include "framework/simd/vectors.hpp"

namespace netprox {
namespace {

/// Puts the pieces side by side; read(piece, scratch) gives those of all the members.
template <typename Read>
double* join_pieces(const TermTable& term_table, Range range, Scratch& scratch, const Read& read) {
  double* joined = scratch.take(range.count * term_table.size);
  std::fill_n(joined, range.count * term_table.size, 0.0);
  for (const TermTable::Piece& piece : term_table.pieces) {
    Scratch inner;
    copy_runs(read(piece, inner), piece.size, joined + piece.offset, term_table.size, range.count,
              piece.size);
  }
  return joined;
}

/// From an array that is laid out as x.
const double* entries_of(const double* entries, Iteration& iteration, const TermTable& term_table,
                         const TermTable::Piece& piece, Range range, Scratch& scratch) {
  if (!term_table.is_on_slots && !piece.is_borrowed) {
    return entries + piece.start + range.first * piece.size;
  }
  double* copied = scratch.take(range.count * piece.size);
  if (piece.is_borrowed) {
    const SlotField& field = iteration.program().merged[piece.batch].fields[piece.field];
    for (std::size_t m = 0; m < range.count; ++m) {
      std::copy_n(entries + field.entry[range.first + m], piece.size, copied + m * piece.size);
    }
    return copied;
  }
  Slots slots = iteration.store().slots(piece.batch, piece.field, range);
  slots.x = entries;
  gather_entries(slots, copied);
  return copied;
}

}  // namespace

bool is_constraint(const Term& term) {
  return term.kind == Term::Kind::equality ||
         (term.kind == Term::Kind::function && term.function->is_set());
}

const double* variables_of(Iteration& iteration, const TermTable& term_table, Range range,
                           const double* x, Scratch& scratch) {
  SlotStore& store = iteration.store();
  const double* variables =
      join_pieces(term_table, range, scratch,
                  [&](const TermTable::Piece& piece, Scratch& inner) -> const double* {
                    if (term_table.is_on_slots && (x == nullptr || piece.is_own)) {
                      return store.view(piece.batch, piece.field, range, inner).z_tilde;
                    }
                    return entries_of(x, iteration, term_table, piece, range, inner);
                  });
  return term_table.from_bases
             ? arguments_of(*term_table.from_bases, range, variables, term_table.size, scratch)
             : variables;
}

const double* units_of(Iteration& iteration, const TermTable& term_table, Range range,
                       Scratch& scratch) {
  const double* units =
      join_pieces(term_table, range, scratch, [&](const TermTable::Piece& piece, Scratch& inner) {
        return entries_of(iteration.units().of_entries.data(), iteration, term_table, piece, range,
                          inner);
      });
  if (!term_table.from_bases) {
    return units;
  }
  double* changed = scratch.take(range.count * term_table.size);
  for (std::size_t n = 0; n < range.count * term_table.size; ++n) {
    changed[n] =
        row_unit(*term_table.from_bases, 0, n % term_table.size, units + (n - n % term_table.size));
  }
  return changed;
}

const double* arguments_of(const Affine& map, Range range, const double* variables,
                           std::size_t size, Scratch& scratch) {
  const std::size_t rows = map.rows();
  double* arguments = scratch.take(range.count * rows);
  if (range.count < rows) {
    for (std::size_t m = 0; m < range.count; ++m) {
      for (std::size_t r = 0; r < rows; ++r) {
        arguments[m * rows + r] = apply_row(map, range.first + m, r, variables + m * size);
      }
    }
    return arguments;
  }
  // The same sums in the same order, with the long loop innermost.
  for (std::size_t r = 0; r < rows; ++r) {
    copy_runs(map.offset.of(range.first) + r, map.offset.stride(), arguments + r, rows, range.count,
              1);
    for (Index k = map.row_start[r]; k < map.row_start[r + 1]; ++k) {
      const double* coefficient = map.coefficients.of(range.first) + k;
      const double* variable = variables + map.columns[k];
      const std::size_t stride = map.coefficients.stride();
      for (std::size_t m = 0; m < range.count; ++m) {
        arguments[m * rows + r] += coefficient[m * stride] * variable[m * size];
      }
    }
  }
  return arguments;
}

Schedule schedule_of_term_tables(const Program& program, bool (*wanted)(const Term&)) {
  std::vector<Schedule::Load> loads;
  for (std::size_t l = 0; l < program.term_tables.size(); ++l) {
    const TermTable& term_table = program.term_tables[l];
    std::size_t work = 0;
    for (const TermTable::Account& account : term_table.accounts) {
      const Affine& map = account.term.map;
      work += wanted(account.term) ? 2 * (map.columns.size() + map.rows()) : 0;
    }
    if (term_table.places.reach != Reach::replica && work > 0) {
      loads.push_back({l, term_table.places.count(), term_table.size,
                       static_cast<double>(work + term_table.size)});
    }
  }
  return Schedule(loads);
}

}  // namespace netprox
