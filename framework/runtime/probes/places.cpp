#include "framework/runtime/probes/places.hpp"

namespace netprox {

PlaceIndex::PlaceIndex(const Program& program)
    : program_(program), nodes_(program.graph->num_nodes()), edges_(program.graph->num_edges()) {
  for (const TermTable& term_table : program.term_tables) {
    const bool is_of_a_lift = !term_table.accounts.empty() && !term_table.accounts[0].in_reported;
    for (std::size_t m = 0; !is_of_a_lift && m < term_table.places.count(); ++m) {
      (term_table.places.are_edges ? edges_ : nodes_)[(*term_table.places.members)[m]] = {
          &term_table, m};
    }
  }
}

std::vector<Index> PlaceIndex::entries(bool is_edge, Index place) const {
  const auto [term_table, member] = find(is_edge, place);
  std::vector<Index> entries(term_table->size, unused);
  for (const TermTable::Piece& piece : term_table->pieces) {
    const std::size_t first =
        is_edge ? program_.first_half[piece.batch].fields[piece.field].entry[member]
                : piece.start + member * piece.size;
    std::iota(&entries[piece.offset], &entries[piece.offset] + piece.size,
              static_cast<Index>(first));
  }
  return entries;
}

std::vector<double> PlaceIndex::read(bool is_edge, Index place, const double* values) const {
  std::vector<double> own;
  for (const Index entry : entries(is_edge, place)) {
    own.push_back(entry == unused ? 0 : values[entry]);
  }
  return own;
}

}  // namespace netprox
