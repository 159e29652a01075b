#include "framework/compile/assembler.hpp"

#include <fmt/format.h>

#include <netprox/error.hpp>

namespace netprox {
namespace {

Rule free_rule(std::size_t count, const std::vector<std::size_t>& sizes) {
  Rule rule;
  rule.form.count = count;
  rule.form.fields = sizes;
  rule.form.size = std::reduce(sizes.begin(), sizes.end());
  return rule;
}

/// The link that is all there is to a group of an edge's terms.
std::optional<std::size_t> lone_link(const Plan& plan, const Group& group,
                                     const std::vector<NetworkLink>& links) {
  const Form& form = group.rule.form;
  if (group.segments.size() != 2 || group.equalities.size() != 1 || !group.lifts.empty() ||
      form.function || form.has_diagonal || form.couplings.rows() != form.num_equalities) {
    return std::nullopt;
  }
  const auto found = std::ranges::find_if(links, [&](const NetworkLink& link) {
    return std::ranges::all_of(group.segments, [&](const Segment& segment) {
      return plan.shape.variables[plan.cells[segment.cell].variable].name == link.name &&
             segment.size == link.size;
    });
  });
  return found == links.end() ? std::nullopt : std::optional<std::size_t>(found - links.begin());
}

/// What nodes and edges have in common: the term table, the report and the lifted blocks.
class Assembler {
 public:
  Assembler(const Plan& plan, const Places& places, Layout& layout, Program& program)
      : plan_(plan), places_(places), layout_(layout), program_(program) {
    term_table_.places = places;
    term_table_.is_on_slots = places.are_edges;
    for (const Variable& variable : plan.shape.variables) {
      if (variable.owner == Variable::Owner::self) {
        const auto kind = variable.is_port ? Quantity::Kind::port : Quantity::Kind::variable;
        add_item({variable.name, kind, 0, variable.size, variable.labels, variable.cols},
                 plan.shape.entries(variable))
            .from = term_table_.size;
      }
      term_table_.size += plan.shape.entries(variable);
    }
    term_table_.from_bases = plan.from_bases;
    for (const Term& term : plan.written_terms) {
      const bool counts = term.kind != Term::Kind::summand;
      term_table_.accounts.push_back({term, counts, counts});
      item_of_term_.push_back(term_table_.items.size());
      if (!term.multiplier.empty()) {
        add_item({term.multiplier, Quantity::Kind::multiplier, 0, term.map.rows(), {}},
                 term.map.rows());
      }
    }
  }

  std::vector<std::size_t> nodes(std::vector<bool> is_copied) {
    std::vector<std::size_t> columns;
    for (const Cell& cell : plan_.cells) {
      columns.push_back(layout_.add_column(places_.count(), cell.size,
                                           plan_.shape.variables[cell.variable].name));
      term_table_.pieces.push_back({cell.first, cell.size, layout_.column(columns.back()).start});
    }
    for (const Group& group : plan_.groups) {
      const std::size_t batch = add_batch_of(group);
      auto granularity = group.rule.granularity.begin();
      for (const Segment& segment : group.segments) {
        layout_.add_entries(batch, columns[segment.cell], segment.offset, segment.size,
                            *granularity++);
      }
      locate_multipliers(group, batch, BatchList::second_half);
      for (const Lift& lift : group.lifts) {
        const std::size_t size = lift.rule.form.size;
        if (lift.copied_cell) {
          is_copied[*lift.copied_cell] = true;
          lift_from_node(lift, columns[*lift.copied_cell]);
        } else {
          const std::size_t column = layout_.add_column(places_.count(), size, name_of(lift));
          layout_.add_entries(batch, column, 0, size, *granularity++);
          lift_from_node(lift, column);
        }
      }
    }
    add_idle_copies(columns, is_copied);
    program_.term_tables.push_back(std::move(term_table_));
    return columns;
  }

  std::vector<EndSlots> edges() {
    std::vector<EndSlots> ends;
    for (const Group& group : plan_.groups) {
      const std::size_t batch = add_batch_of(group);
      auto granularity = group.rule.granularity.begin();
      for (const Segment& segment : group.segments) {
        add_edge_segment(batch, segment, *granularity++, ends);
      }
      locate_multipliers(group, batch, BatchList::first_half);
      if (const auto link = lone_link(plan_, group, program_.exact_links)) {
        program_.first_half[batch].exact_link = link;
        term_table_.accounts[group.equalities[0].term].holds_alone =
            program_.exact_links[*link].kind == NetworkLink::Kind::copies;
      }
      for (const Lift& lift : group.lifts) {
        lift_from_edge(lift, lifted_slots(batch, lift, *granularity++, name_of(lift)));
      }
    }
    program_.term_tables.push_back(std::move(term_table_));
    return ends;
  }

  std::vector<std::size_t> merged(std::vector<EndSlots>& borrowed) {
    term_table_.is_on_slots = false;
    std::vector<std::size_t> columns(plan_.cells.size());
    for (std::size_t c = 0; c < columns.size(); ++c) {
      const Cell& cell = plan_.cells[c];
      if (const Variable& variable = plan_.shape.variables[cell.variable];
          variable.owner == Variable::Owner::self) {
        columns[c] =
            add_listed_column(cell.size, (places_.are_edges ? "own " : "") + variable.name);
        term_table_.pieces.push_back({cell.first, cell.size, layout_.column(columns[c]).start});
      }
    }
    for (const Group& group : plan_.groups) {
      add_merged_group(group, columns, borrowed);
    }
    program_.term_tables.push_back(std::move(term_table_));
    return columns;
  }

 private:
  std::size_t add_batch_of(const Group& group) {
    try {
      return places_.are_edges ? layout_.add_first_batch(places_, group.rule)
                               : layout_.add_second_batch(places_, group.rule);
    } catch (const BlockTooLarge& cause) {
      const Source& term = group.widest_term;
      throw Error(fmt::format(
          "{}:{}:{}: error: '{}' cannot be solved in one place, since {}. Divide its rows among "
          "several nodes",
          term.file, term.line, term.column, term.text, cause.what()));
    }
  }

  std::size_t add_listed_column(std::size_t size, std::string name) {
    const std::size_t column = layout_.add_column(places_.count(), size, std::move(name));
    layout_.add_entries(layout_.add_second_batch(places_, free_rule(places_.count(), {size})),
                        column, 0, size, StepGranularity::free);
    return column;
  }

  void add_own_merged_field(std::size_t column, std::size_t offset, std::size_t size) {
    const Layout::Column& own = layout_.column(column);
    SlotField& field = layout_.add_merged_field(size, {own.name, own.size, offset});
    for (std::size_t m = 0; m < field.entry.size(); ++m) {
      field.entry[m] = static_cast<Index>(own.start + m * own.size + offset);
    }
  }

  void add_merged_group(const Group& group, const std::vector<std::size_t>& columns,
                        std::vector<EndSlots>& borrowed) {
    const std::size_t batch = layout_.add_merged_batch(places_, group.rule);
    for (std::size_t f = 0; f < group.segments.size(); ++f) {
      const auto [c, offset, size] = group.segments[f];
      const Variable& variable = plan_.shape.variables[plan_.cells[c].variable];
      if (variable.owner == Variable::Owner::self) {
        add_own_merged_field(columns[c], offset, size);
        continue;
      }
      layout_.add_merged_field(size, {variable.name, variable.size, offset});
      borrowed.push_back({{batch, f}, variable, offset});
      term_table_.pieces.push_back({plan_.cells[c].first + offset, size, 0, batch, f, false, true});
    }
    for (std::size_t e = 0; e < group.equalities.size(); ++e) {
      const Term& term = plan_.shape.terms[group.equalities[e].term];
      program_.merged[batch].equalities.push_back({group.equalities[e].first_row,
                                                   e + 1 < group.equalities.size()
                                                       ? group.equalities[e + 1].first_row
                                                       : group.rule.form.num_equalities,
                                                   !term.multiplier.empty(), term.total});
    }
    locate_multipliers(group, batch, BatchList::merged);
    for (const Lift& lift : group.lifts) {
      const std::size_t size = lift.rule.form.size;
      const std::size_t column =
          lift.copied_cell ? columns[*lift.copied_cell] : add_listed_column(size, name_of(lift));
      if (!lift.copied_cell) {
        add_own_merged_field(column, 0, size);
      }
      lift_from_node(lift, column);
      if (plan_.shape.terms[lift.term].source.scope == Source::Scope::network) {
        program_.first_half.back().multiplicity = program_.graph->num_nodes();
      }
    }
  }

  TermTable::Item& add_item(Quantity quantity, std::size_t size) {
    quantity.offset = term_table_.items.empty() ? 0
                                                : term_table_.items.back().quantity.offset +
                                                      term_table_.items.back().size;
    TermTable::Item& item = term_table_.items.emplace_back();
    item.quantity = std::move(quantity);
    item.size = size;
    return item;
  }

  void locate_multiplier(std::size_t term, const Rule& rule, std::size_t batch, BatchList list,
                         std::optional<std::size_t> equality_row) {
    if (plan_.shape.terms[term].multiplier.empty()) {
      return;
    }
    TermTable::Item& item = term_table_.items[item_of_term_[term]];
    item.batch = batch;
    item.list = list;
    item.of_function = !equality_row;
    item.from = equality_row.value_or(0);
    item.block_equalities = rule.form.num_equalities;
    item.block_function_rows = rule.form.function ? rule.form.function->map.rows() : 0;
  }

  void locate_multipliers(const Group& group, std::size_t batch, BatchList list) {
    for (const Group::Equalities& rows : group.equalities) {
      locate_multiplier(rows.term, group.rule, batch, list, rows.first_row);
    }
    if (group.exact_term) {
      locate_multiplier(*group.exact_term, group.rule, batch, list, std::nullopt);
    }
  }

  std::string name_of(const Lift& lift) const {
    const Source& source = plan_.shape.terms[lift.term].source;
    return fmt::format("{}:{} {}", source.line, source.column, source.text);
  }

  /// `variable` names what they copy.
  Layout::Handle lifted_slots(std::size_t batch, const Lift& lift, StepGranularity granularity,
                              const std::string& variable) {
    const std::size_t size = lift.rule.form.size;
    return layout_.add_slots(batch, name_of(lift), size, granularity,
                             mix(mix(0, "lifted"), lift.term), {variable, size});
  }

  /// In the split objective a lifted term is taken where its own block left it.
  void account_for(const Lift& lift, const TermTable::Piece& piece, bool is_on_slots) {
    term_table_.accounts[lift.term].in_split = false;
    program_.term_tables.push_back({places_,
                                    is_on_slots,
                                    piece.size,
                                    {piece},
                                    {{*lift.rule.form.function, false, true}},
                                    {},
                                    {}});
  }

  void lift_from_node(const Lift& lift, std::size_t column) {
    const std::size_t batch = layout_.add_first_batch(places_, lift.rule);
    layout_.link_all(
        lifted_slots(batch, lift, lift.rule.granularity[0], layout_.column(column).name), column);
    locate_multiplier(lift.term, lift.rule, batch, BatchList::first_half, std::nullopt);
    account_for(lift, {0, lift.rule.form.size, 0, batch, 0}, true);
    const std::vector<NetworkLink>& links = program_.exact_links;
    if (const auto link =
            std::ranges::find(links, plan_.shape.terms[lift.term].total, &NetworkLink::name);
        link != links.end() && link->size == lift.rule.form.size) {
      program_.first_half[batch].exact_link = link - links.begin();
    }
    if (const std::string& name = plan_.shape.terms[lift.term].output; !name.empty()) {
      const std::size_t size = 2 * lift.rule.form.size;
      add_item({name, Quantity::Kind::report, 0, size, {}}, size).batch = batch;
    }
  }

  /// Gives an edge's slots a block of the second half-step all to themselves.
  std::pair<std::size_t, std::size_t> add_opposite(const Rule& rule, Layout::Handle slots,
                                                   StepGranularity granularity) {
    const std::size_t batch = layout_.add_second_batch(places_, rule);
    const std::size_t column = layout_.add_column(places_.count(), rule.form.size, {});
    layout_.add_entries(batch, column, 0, rule.form.size, granularity);
    program_.second_half[batch].fields[0].part = layout_.field(slots).part;
    layout_.link_all(slots, column);
    return {batch, layout_.column(column).start};
  }

  void lift_from_edge(const Lift& lift, Layout::Handle slots) {
    const auto [batch, start] = add_opposite(lift.rule, slots, lift.rule.granularity[0]);
    locate_multiplier(lift.term, lift.rule, batch, BatchList::second_half, std::nullopt);
    account_for(lift, {0, lift.rule.form.size, start}, false);
  }

  void add_edge_segment(std::size_t batch, const Segment& segment, StepGranularity granularity,
                        std::vector<EndSlots>& ends) {
    const Cell& cell = plan_.cells[segment.cell];
    const Variable& variable = plan_.shape.variables[cell.variable];
    const bool is_own = variable.owner == Variable::Owner::self;
    const std::uint64_t key =
        mix(mix(mix(0, variable.name), static_cast<std::uint64_t>(variable.owner)), segment.offset);
    const Layout::Handle slots = layout_.add_slots(
        batch, fmt::format("{}{}[{}]", is_own ? "own " : "", variable.name, segment.offset),
        segment.size, variable.has_one_step ? StepGranularity::tied : granularity, key,
        {(is_own ? "own " : "") + variable.name, variable.size, segment.offset});
    term_table_.pieces.push_back(
        {cell.first + segment.offset, segment.size, 0, slots.batch, slots.field, is_own});
    if (is_own) {
      add_opposite(free_rule(places_.count(), {segment.size}), slots, StepGranularity::free);
    } else {
      ends.push_back({slots, variable, segment.offset});
    }
  }

  /// A variable that nothing copies gets a copy under no cost, so that it has a step and a slot.
  void add_idle_copies(const std::vector<std::size_t>& columns,
                       const std::vector<bool>& is_copied) {
    std::vector<std::size_t> idle;
    std::vector<std::size_t> sizes;
    for (std::size_t c = 0; c < columns.size(); ++c) {
      if (plan_.cell_is_used[c] && !is_copied[c]) {
        idle.push_back(c);
        sizes.push_back(plan_.cells[c].size);
      }
    }
    if (idle.empty()) {
      return;
    }
    const std::size_t batch = layout_.add_first_batch(places_, free_rule(places_.count(), sizes));
    for (const std::size_t c : idle) {
      const std::string& variable = plan_.shape.variables[plan_.cells[c].variable].name;
      const std::string name = "idle " + variable;
      layout_.link_all(layout_.add_slots(batch, name, plan_.cells[c].size, StepGranularity::free,
                                         mix(0, name), {variable, plan_.cells[c].size}),
                       columns[c]);
    }
  }

  const Plan& plan_;
  const Places& places_;
  Layout& layout_;
  Program& program_;
  TermTable term_table_;
  std::vector<std::size_t> item_of_term_;
};

}  // namespace

std::vector<std::size_t> assemble_nodes(const Plan& plan, const Places& places,
                                        std::vector<bool> is_copied, Layout& layout,
                                        Program& program) {
  return Assembler(plan, places, layout, program).nodes(std::move(is_copied));
}

std::vector<std::size_t> assemble_merged(const Plan& plan, const Places& places,
                                         std::vector<EndSlots>& borrowed, Layout& layout,
                                         Program& program) {
  return Assembler(plan, places, layout, program).merged(borrowed);
}

std::vector<EndSlots> assemble_edges(const Plan& plan, const Places& places, Layout& layout,
                                     Program& program) {
  return Assembler(plan, places, layout, program).edges();
}

}  // namespace netprox
