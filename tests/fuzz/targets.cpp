#include "tests/fuzz/targets.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <netprox/error.hpp>
#include <stdexcept>

#include "dsl/data/formats/read.hpp"
#include "dsl/data/table/cells.hpp"
#include "dsl/data/text/text.hpp"
#include "dsl/network/adjacency.hpp"
#include "dsl/network/network.hpp"
#include "dsl/syntax/parser.hpp"
#include "tests/data/packing.hpp"

namespace netprox::fuzz {
namespace {

void require(bool holds, const char* what) {
  if (!holds) {
    throw std::logic_error(what);
  }
}

template <typename Work>
bool is_accepted(const Work& work) {
  try {
    work();
    return true;
  } catch (const Error& error) {
    require(*error.what() != 0, "an Error has a message");
    return false;
  }
}

void use_as_edges(const Table& table) {
  const Network network = graph_network(table, std::nullopt, true);
  for (Index node = 0; node < network.graph->num_nodes(); ++node) {
    require(network.find(network.id(node)) == node, "a node is found by its id");
  }
}

/// Uses a table in each way that a problem may.
void use(const Table& table) {
  require(table.names().empty() || table.names().size() == table.cols(), "a name for each column");
  const std::size_t nodes = table.cells().nodes ? table.cells().nodes->rows() : 0;
  if (std::max({nodes, table.rows(), table.cols(), table.rows() * table.cols()}) > 10'000) {
    return;
  }
  for (std::size_t row = 0; row < table.rows(); ++row) {
    for (std::size_t col = 0; col < table.cols(); ++col) {
      require(table.text(row, col).empty() == table.is_empty(row, col), "only empty has no text");
      require(!table.is_number(row, col) || !std::isnan(table.number(row, col)), "no NaN");
    }
  }
  require(is_accepted([&] { table.numbers(); }) == table.all_numbers(), "numbers or an Error");
  is_accepted([&] { table.column("a"); });
  is_accepted([&] { use_as_edges(table); });
  is_accepted([&] { graph_network(table, table, false); });
  is_accepted([&] { use_as_edges(edges_of_adjacency(table, std::nullopt)); });
}

bool is_read(const std::string& bytes, const char* name, const ReadOptions& options = {}) {
  return is_accepted([&] { use(parse_table(bytes, name, options)); });
}

/// A file may count a hundred million nodes in a line, which then rightly take gigabytes.
bool is_read_unless_vast(const std::string& bytes, const char* name) {
  constexpr std::ptrdiff_t vast_digits = 8;
  const auto is_like = [](char c, char /*digit*/) { return c >= '0' && c <= '9'; };
  return std::search_n(bytes.begin(), bytes.end(), vast_digits, '0', is_like) == bytes.end() &&
         is_read(bytes, name);
}

/// Checksums would stop nearly every change to an archive, so this packs one from loose parts,
/// each "@part NAME", a line break, and its bytes.
std::string packed(std::string_view bytes) {
  constexpr std::string_view mark = "@part ";
  std::vector<testing::ZipPart> parts;
  while (bytes.starts_with(mark)) {
    const std::string_view part = bytes.substr(0, bytes.find(mark, 1)).substr(mark.size());
    parts.push_back({std::string(part.substr(0, part.find('\n'))),
                     std::string(part.substr(part.find('\n') + 1))});
    bytes.remove_prefix(mark.size() + part.size());
  }
  return testing::zipped(parts);
}

}  // namespace

bool problem(const std::string& bytes) {
  return is_accepted(
      [&] { syntax::parse(syntax::SourceFile("a.prox", decode_text(bytes, "a.prox"))); });
}

bool delimited(const std::string& bytes) {
  const std::array<ReadOptions, 5> told{
      {{true, "", ""}, {false, "", ""}, {{}, "", ","}, {{}, " ", "."}, {true, "tab", ""}}};
  is_read(bytes, "a.csv", told[bytes.size() % told.size()]);
  return is_read(bytes, "a.csv");
}

bool npy(const std::string& bytes) { return is_read(bytes, "a.npy"); }

bool matrix_market(const std::string& bytes) { return is_read(bytes, "a.mtx"); }

bool gzip(const std::string& bytes) { return is_read(bytes, "a.csv.gz"); }

bool zip(const std::string& bytes) { return is_read(bytes, "a.zip"); }

bool npz(const std::string& bytes) { return is_read(packed(bytes), "a.npz"); }

bool xlsx(const std::string& bytes) {
  is_read(packed(bytes), "a.xlsx", {{}, "", "", "b"});
  return is_read(packed(bytes), "a.xlsx");
}

bool graphml(const std::string& bytes) { return is_read(bytes, "a.graphml"); }

bool networkx(const std::string& bytes) { return is_read(bytes, "a.edgelist"); }

bool tntp(const std::string& bytes) { return is_read_unless_vast(bytes, "a.tntp"); }

bool dimacs(const std::string& bytes) { return is_read_unless_vast(bytes, "a.gr"); }

}  // namespace netprox::fuzz
