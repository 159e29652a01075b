#include "framework/runtime/output/values.hpp"

#include <cmath>

#include "framework/blocks/plugin_call.hpp"
#include "framework/runtime/stats/term_tables.hpp"
#include "framework/simd/vectors.hpp"

namespace netprox {
namespace {

std::size_t record_size(const TermTable& term_table) {
  return term_table.items.empty()
             ? 0
             : term_table.items.back().quantity.offset + term_table.items.back().size;
}

void write_multipliers(Iteration& iteration, const TermTable::Item& item, std::size_t batch,
                       Range range, double* out, std::size_t stride) {
  Scratch scratch;
  const Multipliers all{scratch.take(range.count * item.block_equalities),
                        scratch.take(range.count * item.block_function_rows)};
  const std::size_t rows = item.of_function ? item.block_function_rows : item.block_equalities;
  double* wanted = item.of_function ? all.function : all.equalities;
  std::fill_n(wanted, range.count * rows, 0.0);
  iteration.find_multipliers(item.list, batch, range, all);
  copy_runs(wanted + item.from, rows, out, stride, range.count, item.size);
}

/// For a lifted function of a x + b, entry by entry: the argument of its last prox, and the result.
/// The slots hold that result only to rounding, so the prox is taken again.
void write_outputs(Iteration& iteration, std::size_t batch, Range range, double* out,
                   std::size_t stride) {
  Scratch scratch;
  const Batch<SlotField>& own = iteration.program().first_half[batch];
  const Slots slots = iteration.store().view(batch, 0, range, scratch);
  double* z = scratch.take(slots.size);
  double* steps = scratch.take(slots.size);
  for (std::size_t m = 0; m < range.count; ++m, out += stride) {
    for (std::size_t k = 0, i = m * slots.size; k < slots.size; ++k, ++i) {
      steps[k] = slots.step[slots.step_per_entry ? i : m];
      z[k] = 2 * slots.z_tilde[i] - steps[k] * slots.scaled_reflection[i];
    }
    const Operand input = own.exact_link ? iteration.links().input_of_term(*own.exact_link)
                                         : Operand{z, nullptr, steps};
    try {
      prox_of_lifted(*own.form.function, range.first + m, input.in, input.step, out,
                     out + slots.size);
    } catch (const BlockFailure&) {
      std::copy_n(out, slots.size, out + slots.size);  // the rounds have reported it
    }
  }
}

void write_records(Iteration& iteration, const TermTable& term_table, Range range,
                   double* records) {
  Scratch scratch;
  const double* variables =
      variables_of(iteration, term_table, range, iteration.store().x(), scratch);
  const std::size_t stride = record_size(term_table);
  for (const TermTable::Item& item : term_table.items) {
    double* out = records + item.quantity.offset;
    if (item.quantity.kind == Quantity::Kind::report) {
      write_outputs(iteration, *item.batch, range, out, stride);
    } else if (item.quantity.kind != Quantity::Kind::multiplier) {
      copy_runs(variables + item.from, term_table.size, out, stride, range.count, item.size);
    } else if (item.batch) {
      write_multipliers(iteration, item, *item.batch, range, out, stride);
    }
  }
}

void add_term_table(Iteration& iteration, const TermTable& term_table, Records& records) {
  const auto layout = static_cast<Index>(records.layouts.size());
  std::vector<Quantity>& quantities = records.layouts.emplace_back();
  for (const TermTable::Item& item : term_table.items) {
    quantities.push_back(item.quantity);
  }
  const std::size_t size = record_size(term_table);
  const std::size_t start = records.numbers.size();
  const std::size_t count = term_table.places.count();
  records.start.resize(records.layout.size());
  records.numbers.resize(start + count * size);
  for (std::size_t m = 0; m < count; ++m) {
    records.layout[(*term_table.places.members)[m]] = layout;
    records.start[(*term_table.places.members)[m]] = start + m * size;
  }
  Piece{0, {0, count}, chunk_members(term_table.size)}.for_chunks([&](Range range) {
    write_records(iteration, term_table, range,
                  records.numbers.data() + start + range.first * size);
  });
}

template <typename Holder>
Records empty_records(const Program& program, std::size_t count, const Holder& holder) {
  Records records{{{}}, std::vector<Index>(count), {}, {}};
  for (std::size_t place = 0; place < count; ++place) {
    records.layout[place] = program.holds_node[holder(place)] ? 0 : Records::absent;
  }
  return records;
}

}  // namespace

Values read_values(Iteration& iteration) {
  const Program& program = iteration.program();
  const Graph& graph = *program.graph;
  Values values{program.graph,
                empty_records(program, graph.num_nodes(), [](std::size_t node) { return node; }),
                empty_records(program, graph.num_edges(),
                              [&](std::size_t e) { return graph.edges()[e].from; })};
  for (const TermTable& term_table : program.term_tables) {
    if (!term_table.items.empty() && term_table.places.reach != Reach::replica) {
      add_term_table(iteration, term_table,
                     term_table.places.are_edges ? values.edges : values.nodes);
    }
  }
  for (std::vector<double>* numbers : {&values.nodes.numbers, &values.edges.numbers}) {
    for (double& number : *numbers) {
      number = std::isfinite(number) ? number + 0.0 : 0;  // adding 0 turns -0 into 0
    }
  }
  return values;
}

}  // namespace netprox
