#include <map>

#include "framework/compile/assembler.hpp"
#include "framework/compile/diagonals.hpp"
#include "framework/compile/node_directory.hpp"
#include "framework/compile/program.hpp"
#include "framework/compile/summary.hpp"
#include "framework/support/machine.hpp"
#include "framework/support/ranks.hpp"

namespace netprox {
namespace {

/// How edges copy a cell, as bits.
constexpr std::uint8_t copied_whole = 1;
constexpr std::uint8_t copied_in_part = 2;

std::vector<const Shape*> pointers_to(const std::vector<Shape>& shapes) {
  std::vector<const Shape*> pointers;
  pointers.reserve(shapes.size());
  for (const Shape& shape : shapes) {
    pointers.push_back(&shape);
  }
  return pointers;
}

std::size_t coefficients_of(const Shape& shape) {
  std::size_t count = 0;
  for (const Term& term : shape.terms) {
    count += term.map.columns.size();
  }
  return count;
}

/// The coefficients that all members of a shape have, by their addresses.
SharedMatrices find_shared_matrices(const Problem& problem) {
  SharedMatrices found;
  for (const std::vector<Shape>* shapes : {&problem.node_shapes, &problem.edge_shapes}) {
    for (const Shape& shape : *shapes) {
      for (const Term& term : shape.terms) {
        if (term.map.coefficients.is_shared() && term.map.columns.size() > term.map.rows()) {
          std::shared_ptr<SharedMatrix>& matrix = found[term.map.coefficients.of(0)];
          matrix = matrix ? matrix : std::make_shared<SharedMatrix>();
          matrix->places += shape.members.size();
        }
      }
    }
  }
  return found;
}

/// Compiles one rank's part: edges first, since what they copy decides how nodes are planned.
class Compiler {
 public:
  Compiler(const Problem& problem, const CompileSettings& settings, int rank, Program& program)
      : problem_(problem),
        settings_(settings),
        program_(program),
        layout_(program),
        summary_(program) {
    program.graph = problem.graph;
    program.bases = settings.bases;
    program.exact_links = settings.exact_links;
    program.holds_node.assign(problem.graph->num_nodes(), true);
    for (std::size_t node = 0; node < problem.rank_of_node.size(); ++node) {
      program.holds_node[node] = problem.rank_of_node[node] == rank;
    }
  }

  void compile_own_part() {
    if (settings_.merges) {
      compile_merged();
      return;
    }
    for (const Shape& shape : problem_.edge_shapes) {
      if (!shape.members.empty()) {
        compile_edges(shape);
      }
    }
    compile_nodes();
    link_ends();
    list_neighbours();
  }

  void finish(Transport& transport) {
    layout_.finish(transport);
    summary_.finish(transport);
  }

 private:
  Reach reach(Index edge) const {
    const Edge& ends = problem_.graph->edges()[edge];
    if (!program_.holds_node[ends.from]) {
      return Reach::replica;
    }
    return program_.holds_node[ends.to] ? Reach::local : Reach::cut;
  }

  const Places& places_of(const EndSlots& end) const {
    return program_.first_half[end.slots.batch].places;
  }

  bool is_far(const EndSlots& end) const {
    const bool is_first_end = end.variable.owner == Variable::Owner::from;
    return places_of(end).reach == (is_first_end ? Reach::replica : Reach::cut);
  }

  void compile_merged() {
    for (const bool at_edges : {false, true}) {
      for (const Shape& shape : at_edges ? problem_.edge_shapes : problem_.node_shapes) {
        if (shape.members.empty()) {
          continue;
        }
        for (Plan& plan : plan_shape(shape, ShapePartition(shape.members.size()),
                                     {at_edges, settings_, shared_matrices_, {}})) {
          const Places places{at_edges, Reach::local,
                              std::make_shared<std::vector<Index>>(plan.shape.members)};
          std::vector<std::size_t> columns =
              assemble_merged(plan, places, ends_, layout_, program_);
          summary_.add(plan, places);
          if (!at_edges) {
            node_columns_.push_back(std::move(columns));
            node_classes_.push_back(std::move(plan.shape));
          }
        }
      }
    }
    const NodeDirectory directory(*problem_.graph, pointers_to(node_classes_));
    for (const EndSlots& end : ends_) {
      MergedBatch& batch = program_.merged[end.slots.batch];
      directory.for_ends(*batch.places.members, end.variable,
                         [&](std::size_t m, const NodeDirectory::Location& at) {
                           const auto& column = layout_.column(node_columns_[at.shape][at.cell]);
                           batch.fields[end.slots.field].entry[m] = static_cast<Index>(
                               column.start + at.member * column.size + end.offset);
                         });
    }
  }

  void compile_edges(const Shape& shape) {
    ShapePartition partition(shape.members.size());
    partition.ask(problem_.rank_of_node.empty(),
                  [&](std::size_t m) { return reach(shape.members[m]); });
    set_diagonals_apart(*problem_.graph, shape, partition);
    for (Plan& plan :
         plan_shape(shape, std::move(partition), {true, settings_, shared_matrices_, {}})) {
      const Reach kind = reach(plan.shape.members[0]);
      const Places places{true, kind,
                          std::make_shared<std::vector<Index>>(std::move(plan.shape.members))};
      summary_.add(plan, places);
      for (EndSlots& end : assemble_edges(plan, places, layout_, program_)) {
        ends_.push_back(std::move(end));
      }
    }
  }

  /// For each node shape, a byte for each cell of each member.
  std::vector<std::vector<std::uint8_t>> find_copied_cells(const NodeDirectory& directory) {
    std::vector<std::size_t> num_cells;
    std::vector<std::vector<std::uint8_t>> copied;
    for (const Shape& shape : problem_.node_shapes) {
      num_cells.push_back(cells_of(shape).size());
      copied.emplace_back(num_cells.back() * shape.members.size());
    }
    for (const EndSlots& end : ends_) {
      const bool whole = layout_.field(end.slots).size == end.variable.size;
      if (!is_far(end)) {
        directory.for_ends(*places_of(end).members, end.variable,
                           [&](std::size_t, const NodeDirectory::Location& at) {
                             copied[at.shape][at.member * num_cells[at.shape] + at.cell] |=
                                 whole ? copied_whole : copied_in_part;
                           });
      }
    }
    return copied;
  }

  void compile_nodes() {
    const std::vector<const Shape*> shapes = pointers_to(problem_.node_shapes);
    const NodeDirectory directory(*problem_.graph, shapes);
    const auto copied = find_copied_cells(directory);
    for (std::size_t s = 0; s < shapes.size(); ++s) {
      if (!shapes[s]->members.empty()) {
        release_free_memory(coefficients_of(*shapes[s]));
        compile_node_shape(*shapes[s], copied[s], directory);
      }
    }
  }

  void compile_node_shape(const Shape& shape, const std::vector<std::uint8_t>& copied,
                          const NodeDirectory& directory) {
    const std::size_t num_cells = copied.size() / shape.members.size();
    ShapePartition partition(shape.members.size());
    for (std::size_t c = 0; c < num_cells; ++c) {
      partition.ask(false, [&](std::size_t m) { return copied[m * num_cells + c]; });
    }
    const auto has = [&](Index node, std::size_t cell, std::uint8_t bit) {
      return (copied[directory.member(node) * num_cells + cell] & bit) != 0;
    };
    const PlanSettings settings{
        false, settings_, shared_matrices_,
        [&](Index node, std::size_t cell) { return has(node, cell, copied_in_part); }};
    for (Plan& plan : plan_shape(shape, std::move(partition), settings)) {
      const Places places{false, Reach::local,
                          std::make_shared<std::vector<Index>>(plan.shape.members)};
      std::vector<bool> is_copied(num_cells);
      for (std::size_t c = 0; c < num_cells; ++c) {
        is_copied[c] = has(plan.shape.members[0], c, copied_whole);
      }
      summary_.add(plan, places);
      node_columns_.push_back(assemble_nodes(plan, places, is_copied, layout_, program_));
      plan.shape.terms.clear();
      node_classes_.push_back(std::move(plan.shape));
    }
  }

  void link_ends() {
    const std::vector<const Shape*> classes = pointers_to(node_classes_);
    const NodeDirectory directory(*problem_.graph, classes);
    for (const EndSlots& end : ends_) {
      SlotField& field = layout_.field(end.slots);
      if (is_far(end)) {
        for (Index& entry : field.entry) {
          entry = layout_.add_ghost_entries(field.size);
        }
        continue;
      }
      directory.for_ends(*places_of(end).members, end.variable,
                         [&](std::size_t m, const NodeDirectory::Location& at) {
                           layout_.link(end.slots, m, node_columns_[at.shape][at.cell], at.member,
                                        end.offset);
                         });
    }
  }

  /// Both ranks of a cut edge list its fields in the order of edge and key.
  void list_neighbours() {
    std::map<std::tuple<int, Index, std::uint64_t>, std::pair<bool, Neighbour::Run>> runs;
    for (const EndSlots& end : ends_) {
      const Places& places = places_of(end);
      const SlotField& field = layout_.field(end.slots);
      for (std::size_t m = 0; places.reach != Reach::local && m < places.count(); ++m) {
        const Index edge = (*places.members)[m];
        const Edge& nodes = problem_.graph->edges()[edge];
        const int rank = problem_.rank_of_node[places.reach == Reach::cut ? nodes.to : nodes.from];
        runs[{rank, edge, field.key}] = {is_far(end),
                                         {field.entry[m], static_cast<Index>(field.size)}};
      }
    }
    std::vector<Neighbour>& neighbours = program_.neighbours;
    for (const auto& [key, run] : runs) {
      if (neighbours.empty() || neighbours.back().rank != std::get<0>(key)) {
        neighbours.push_back({std::get<0>(key), {}, {}});
      }
      (run.first ? neighbours.back().incoming : neighbours.back().outgoing).push_back(run.second);
    }
  }

  const Problem& problem_;
  const CompileSettings& settings_;
  const SharedMatrices shared_matrices_ = find_shared_matrices(problem_);
  Program& program_;
  Layout layout_;
  Summary summary_;
  std::vector<EndSlots> ends_;
  std::vector<Shape> node_classes_;  ///< for their members and variables
  std::vector<std::vector<std::size_t>> node_columns_;
};

}  // namespace

Program compile(const Problem& problem, const CompileSettings& settings, Transport& transport) {
  Program program;
  std::optional<Compiler> compiler;
  on_every_rank(transport, [&] {
    compiler.emplace(problem, settings, transport.rank(), program).compile_own_part();
  });
  compiler->finish(transport);
  return program;
}

}  // namespace netprox
