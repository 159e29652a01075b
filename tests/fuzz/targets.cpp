#include "tests/fuzz/targets.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <netprox/error.hpp>
#include <stdexcept>

#include "dsl/data/read.hpp"
#include "dsl/data/text.hpp"
#include "dsl/network/network.hpp"
#include "dsl/syntax/parser.hpp"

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
  if (std::max({table.rows(), table.cols(), table.rows() * table.cols()}) > 10'000) {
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
}

bool is_read(const std::string& bytes, const char* name, const ReadOptions& options = {}) {
  return is_accepted([&] { use(parse_table(bytes, name, options)); });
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

}  // namespace netprox::fuzz
