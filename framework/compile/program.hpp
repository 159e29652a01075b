#pragma once

#include <cstdint>
#include <memory>
#include <netprox/solver.hpp>
#include <string>
#include <vector>

#include "framework/blocks/block.hpp"
#include "framework/blocks/form.hpp"
#include "framework/model/network_link.hpp"

// What the runtime runs. The vector z is made of *slots*. Blocks of the first half-step (edges, and
// terms lifted out of nodes) own slots. Blocks of the second (nodes, and terms lifted out of edges)
// own *entries* of a vector x, and every slot is a copy of one entry.

namespace netprox {

enum class Reach : std::uint8_t {
  local,
  cut,      ///< an edge from a node of this rank to one of another
  replica,  ///< the other rank's copy of such an edge, which sums must not count again
};

/// The nodes or edges that are the members of a batch.
struct Places {
  bool are_edges = false;
  Reach reach = Reach::local;
  std::shared_ptr<const std::vector<Index>> members;

  std::size_t count() const { return members->size(); }
};

/// Whether the entries of a vector may have steps of their own; a later value is stricter.
enum class StepGranularity : std::uint8_t {
  free,
  costly,  ///< they may, but some block is then slower
  tied,
};

/// The slots that stand for one variable, or one lifted term, all over the network.
struct VariableGroup {
  std::string name;
  std::size_t size = 0;
  StepGranularity granularity = StepGranularity::free;
};

/// What a field is of, in the same words all over the network: a variable or a lifted term.
struct VariablePart {
  std::string name;
  std::size_t whole_size = 0;
  std::size_t offset = 0;
};

/// `size` slots for each member, member after member.
struct SlotField {
  std::size_t start = 0;
  std::size_t size = 0;
  std::vector<Index> entry;  ///< for each member, the entry that its first slot copies
  Index variable_group = 0;
  std::uint64_t key = 0;  ///< tells the fields of one place apart, on every rank and in every run
  VariablePart part;

  std::size_t start_of(std::size_t member) const { return entry[member]; }
};

/// Entries offset ... offset + size - 1 of a variable that has `stride` entries for each member.
struct EntryField {
  std::size_t start = 0;  ///< of the variable of member 0
  std::size_t stride = 0;
  std::size_t offset = 0;
  std::size_t size = 0;
  std::size_t first_cell = 0;          ///< member m's variable is cell first_cell + m in Copies
  std::vector<Index> variable_groups;  ///< of its copies
  bool has_partial_copies = false;
  VariablePart part;

  std::size_t start_of(std::size_t member) const { return start + member * stride + offset; }
};

template <typename Field>
struct Batch {
  Places places;
  std::unique_ptr<Block> block;
  std::vector<Field> fields;
  std::size_t entries = 0;  ///< of one member
  Form form;                ///< what the block is the prox of
  /// Where one node holds a term of the network, the nodes that it stands for.
  std::size_t multiplicity = 1;
  /// Where its members do nothing but one of the program's `exact_links`, which then stands in for
  /// the block.
  std::optional<std::size_t> exact_link = std::nullopt;
};

/// A form that is part of the merged system. Its fields say where its entries are, and have no
/// slots.
struct MergedBatch : Batch<SlotField> {
  /// The equalities of one term.
  struct Rows {
    std::size_t first = 0;
    std::size_t end = 0;
    bool is_named = false;
    std::string total;  ///< where not empty, only their sum over all places must be 0
  };

  std::vector<Rows> equalities = {};
};

struct MergedSystem;

/// Which of a program's lists a batch is in.
enum class BatchList : std::uint8_t { first_half, second_half, merged };

/// For each cell (one variable at one place), the slots that copy it.
struct Copies {
  struct Part {
    Index slot;
    Index offset;
    Index size;
  };

  std::vector<Index>
      first;  ///< cell c has the whole copies at slots[first[c] ... first[c + 1] - 1]
  std::vector<Index> slots;
  std::vector<Index> first_part;  ///< likewise for `parts`; empty where there are none
  std::vector<Part> parts;
};

/// The entries that go to, and come from, another rank in each round.
struct Neighbour {
  struct Run {
    Index entry;
    Index size;
  };

  int rank = 0;
  std::vector<Run> outgoing;
  std::vector<Run> incoming;
};

/// Terms as the user wrote them, and where their variables are kept: all that the objective and
/// the report need.
struct TermTable {
  /// Entries offset ... offset + size - 1 of the terms' argument.
  struct Piece {
    std::size_t offset = 0;
    std::size_t size = 0;
    std::size_t start = 0;  ///< in x, unless the term table is on slots
    std::size_t batch = 0;  ///< with `field`, a field of the first half-step or of a merged batch
    std::size_t field = 0;
    bool is_own = false;       ///< an edge's own variable, which is reported as z-tilde
    bool is_borrowed = false;  ///< another place's, which a merged batch's field finds
  };
  /// A term counts towards the objective at the reported values, and towards the *split*
  /// objective, in which each is taken at the output of the block that holds it.
  struct Account {
    Term term;
    bool in_reported = true;
    bool in_split = true;
    bool holds_alone = true;  ///< false where only the sum over all edges must hold
  };
  /// A quantity of the report, and the entries or the block's rows that it comes from.
  struct Item {
    Quantity quantity;
    std::size_t from = 0;
    std::size_t size = 0;
    std::optional<std::size_t> batch;  ///< for an output, and a multiplier whose term has variables
    BatchList list = BatchList::second_half;
    bool of_function = false;
    std::size_t block_equalities = 0;
    std::size_t block_function_rows = 0;
  };

  Places places;
  bool is_on_slots = false;
  std::size_t size = 0;
  std::vector<Piece> pieces;
  std::vector<Account> accounts;
  std::vector<Item> items;
  /// Where some variables are whitened, takes what the pieces hold to the user's variables.
  std::optional<Affine> from_bases;
};

/// A row with no variable that does not hold.
struct Contradiction {
  bool at_edge = false;
  Index place = 0;
  Source source;
  std::size_t row = 0;
  double excess = 0;
};

struct Program {
  std::shared_ptr<const Graph> graph;
  std::vector<bool> holds_node;
  std::size_t num_slots = 0;
  std::size_t num_entries = 0;
  std::vector<VariableGroup> variable_groups;  ///< the same on every rank
  std::vector<Batch<SlotField>> first_half;
  std::vector<Batch<EntryField>> second_half;
  /// Where the places are merged, every function is in the first half-step and all else is here.
  /// The second half-step's batches then only list the entries.
  std::vector<MergedBatch> merged;
  std::shared_ptr<const MergedSystem> merged_system;
  Copies copies;
  std::vector<Neighbour> neighbours;
  std::vector<TermTable> term_tables;
  std::vector<Basis> bases;
  std::vector<NetworkLink> exact_links;        ///< the same on every rank
  std::optional<Contradiction> contradiction;  ///< the first of all ranks
  Description description;

  std::string place_name(const Places& places, std::size_t member) const {
    const Index place = (*places.members)[member];
    return places.are_edges ? graph->edge_name(place) : graph->node_name(place);
  }
};

/// Calls visit(batch) for those of both half-steps, and the merged ones.
template <typename Visit>
void for_batches(const Program& program, const Visit& visit) {
  std::ranges::for_each(program.first_half, visit);
  std::ranges::for_each(program.second_half, visit);
  std::ranges::for_each(program.merged, visit);
}

/// Calls visit(slot, the entry that it copies).
template <typename Visit>
void for_copies(const Program& program, const Visit& visit) {
  for (const Batch<SlotField>& batch : program.first_half) {
    for (const SlotField& field : batch.fields) {
      auto slot = static_cast<Index>(field.start);
      for (const Index first : field.entry) {
        for (Index k = 0; k < field.size; ++k) {
          visit(slot++, first + k);
        }
      }
    }
  }
}

/// The entries of x that a member's block works on, or on copies of.
template <typename Field>
void list_entries(const Batch<Field>& batch, std::size_t member, Index* out) {
  for (const Field& field : batch.fields) {
    std::iota(out, out + field.size, static_cast<Index>(field.start_of(member)));
    out += field.size;
  }
}

struct CompileSettings {
  bool lift_all = false;
  /// Each must be of vectors that `agreed_vectors` has found, and the same on every rank.
  std::vector<Basis> bases = {};
  /// For a problem that was rewritten to be merged. The program's system is left to `merge_forms`.
  bool merges = false;
  /// Those to be taken over the whole network in each round, in place of edge by edge.
  std::vector<NetworkLink> exact_links = {};
};

/// The problem must have passed `validate`.
Program compile(const Problem& problem, const CompileSettings& settings, Transport& transport);

}  // namespace netprox
