#include "dsl/data/share/joint_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <netprox/error.hpp>
#include <numeric>
#include <unordered_map>
#include <unordered_set>

#include "dsl/data/formats/alike_ids.hpp"
#include "dsl/data/table/cells.hpp"
#include "dsl/data/table/id_numbers.hpp"
#include "dsl/data/text/text.hpp"
#include "framework/model/affine.hpp"
#include "framework/support/bytes.hpp"

namespace netprox {
namespace {

constexpr std::array<std::size_t, 1> only_column{0};

void refuse_repeated_key(const Table& keys) {
  const std::vector<Index> numbers = IdNumbers(keys.rows()).add(keys, only_column);
  for (std::size_t row = 0; row < numbers.size(); ++row) {
    if (numbers[row] != row) {
      throw Error(fmt::format("{}: the key {} is repeated; it first stands at {}", keys.where(row),
                              excerpt(keys.text(row, 0)), keys.where(numbers[row])));
    }
  }
}

void list_columns(const Table& table, std::span<const std::size_t> cols, Holding& holding) {
  std::unordered_set<std::string_view> seen;
  for (const std::size_t col : cols) {
    const std::string& name = table.names()[col];
    if (name.empty()) {
      throw Error(table.file() +
                  " has a column with no name, which cannot be matched with the other files");
    }
    if (!seen.insert(name).second) {
      throw Error(fmt::format("{} has two columns named {}", table.file(), excerpt(name)));
    }
    holding.columns.push_back(name);
  }
}

void list_gaps(const Table& table, std::span<const std::size_t> cols, HoldsCell holds,
               Holding& holding) {
  holding.gaps.resize(cols.size());
  const double* cells = table.cells().values.data();
  for (std::size_t row = 0; row < holding.rows; ++row, cells += table.cols()) {
    for (std::size_t k = 0; k < cols.size(); ++k) {
      if (!std::isfinite(cells[cols[k]]) && !holds(table, row, cols[k])) {
        std::string& bits = holding.gaps[k];
        bits.resize((holding.rows + 7) / 8);
        bits[row / 8] = static_cast<char>(static_cast<std::uint8_t>(bits[row / 8]) | 1U << row % 8);
      }
    }
  }
}

void write_holding(const Holding& holding, ByteWriter& writer) {
  writer << holding.node << holding.key_column << holding.rows << holding.columns << holding.gaps
         << holding.keys.cols() << holding.keys.cells().values;
  std::vector<Index> spelt;
  std::vector<std::string> spellings;
  for (Index row = 0; row < holding.keys.rows(); ++row) {
    if (const auto spelling = holding.keys.cells().spellings.find(row)) {
      spelt.push_back(row);
      spellings.emplace_back(*spelling);
    }
  }
  writer << spelt << spellings;
}

Holding read_holding(ByteReader& reader) {
  Holding holding;
  Cells keys;
  reader >> holding.node >> holding.key_column >> holding.rows >> holding.columns >> holding.gaps >>
      keys.cols >> keys.values;
  keys.rows = keys.values.size();
  const auto spelt = reader.read<std::vector<Index>>();
  const auto spellings = reader.read<std::vector<std::string>>();
  for (std::size_t k = 0; k < spelt.size(); ++k) {
    keys.spellings.add(spelt[k], spellings[k]);
  }
  holding.keys = Table(std::move(keys));
  return holding;
}

std::vector<Holding> of_all_ranks(std::vector<Holding> holdings, Transport& transport) {
  ByteWriter writer;
  for (const Holding& holding : holdings) {
    write_holding(holding, writer);
  }
  std::vector<std::string> messages = transport.all_gather(writer.bytes());
  messages.erase(messages.begin() + transport.rank());
  for (const std::string& bytes : messages) {
    for (ByteReader reader(bytes); !reader.at_end();) {
      holdings.push_back(read_holding(reader));
    }
  }
  std::ranges::sort(holdings, {}, &Holding::node);
  return holdings;
}

/// Numbers the rows in order of first appearance. The holdings' keys are then no longer needed.
void lay_out_rows(JointTable& joint) {
  std::size_t listed = 0;
  for (const Holding& holding : joint.holdings) {
    listed += holding.rows;
  }
  IdNumbers keys(listed);
  std::size_t unkeyed = 0;
  for (Holding& holding : joint.holdings) {
    const Table own = std::exchange(holding.keys, {});
    joint.embeddings.push_back({holding.node, {}, {}});
    joint.embeddings.back().rows =
        own.cols() > 0 ? keys.add(own, only_column) : index_range(unkeyed, unkeyed + holding.rows);
    unkeyed += own.cols() > 0 ? 0 : holding.rows;
  }
  joint.keys = keys.spellings();
  joint.warnings = warnings_of_ids(keys, "keys");
  while (joint.keys.size() < unkeyed) {
    joint.keys.push_back(std::to_string(joint.keys.size() + 1));
  }
}

void lay_out_columns(JointTable& joint) {
  std::unordered_map<std::string_view, Index> known;
  joint.columns.clear();
  for (std::size_t k = 0; k < joint.holdings.size(); ++k) {
    joint.embeddings[k].cols.clear();
    for (const std::string& name : joint.holdings[k].columns) {
      const auto [found, is_new] = known.try_emplace(name, static_cast<Index>(known.size()));
      if (is_new) {
        joint.columns.push_back(name);
      }
      joint.embeddings[k].cols.push_back(found->second);
    }
  }
  check_table_size(joint.keys.size(), joint.columns.size(), "the joint table");
}

bool is_complete(const JointTable& joint, Index col) {
  std::vector<bool> is_held(joint.keys.size());
  for (std::size_t k = 0; k < joint.holdings.size(); ++k) {
    const Embedding& at = joint.embeddings[k];
    const auto own = static_cast<std::size_t>(std::ranges::find(at.cols, col) - at.cols.begin());
    for (std::size_t row = 0; own < at.cols.size() && row < at.rows.size(); ++row) {
      is_held[at.rows[row]] = is_held[at.rows[row]] || joint.holdings[k].holds(row, own);
    }
  }
  return std::find(is_held.begin(), is_held.end(), false) == is_held.end();
}

/// The name to use in place of each that differs from an earlier one only in letter case. Names
/// stay apart where one file has both, or where each is a whole column and nothing else, such as
/// the key's name, suggests that the files merely differ in their use of capitals.
std::map<std::string, std::string> respellings(JointTable& joint) {
  const std::vector<Holding>& holdings = joint.holdings;
  std::map<std::string, std::vector<Index>> alike;
  for (Index col = 0; col < joint.columns.size(); ++col) {
    alike[fold_case(joint.columns[col])].push_back(col);
  }
  const bool keys_differ = std::ranges::any_of(holdings, [&](const Holding& holding) {
    return holding.key_column != holdings.front().key_column;
  });
  std::map<std::string, std::string> respelt;
  for (const auto& group : alike) {
    const std::vector<Index>& cols = group.second;
    const auto has_several = [&](const Embedding& at) {
      return std::ranges::count_if(
                 at.cols, [&](Index col) { return std::ranges::binary_search(cols, col); }) > 1;
    };
    if (cols.size() == 1 || std::ranges::any_of(joint.embeddings, has_several)) {
      continue;
    }
    if (!keys_differ && std::ranges::all_of(cols, [&](Index c) { return is_complete(joint, c); })) {
      joint.warnings.push_back(
          fmt::format("{} and {} count as two columns; spell them alike if they are one",
                      excerpt(joint.columns[cols[0]]), excerpt(joint.columns[cols[1]])));
      continue;
    }
    for (const Index col : cols) {
      respelt[joint.columns[col]] = joint.columns[cols[0]];
    }
  }
  return respelt;
}

}  // namespace

std::vector<std::size_t> describe_holding(const Table& table, const std::optional<std::string>& key,
                                          HoldsCell holds, Holding& holding) {
  std::vector<std::size_t> cols(table.cols());
  std::iota(cols.begin(), cols.end(), 0);
  holding.rows = table.rows();
  if (key) {
    const std::size_t col = table.column(*key);
    holding.key_column = table.names()[col];
    holding.keys = table.take_columns({&col, 1});
    refuse_repeated_key(holding.keys);
    std::erase(cols, col);
  } else if (table.names().size() != table.cols()) {
    throw Error(table.file() + " has no header, but columns are matched by name");
  }
  list_columns(table, cols, holding);
  list_gaps(table, cols, holds, holding);
  return cols;
}

JointTable join_holdings(std::vector<Holding> own, Transport& transport) {
  JointTable joint;
  joint.holdings = of_all_ranks(std::move(own), transport);
  lay_out_rows(joint);
  lay_out_columns(joint);
  if (const auto respelt = respellings(joint); !respelt.empty()) {
    for (Holding& holding : joint.holdings) {
      for (std::string& name : holding.columns) {
        name = respelt.contains(name) ? respelt.at(name) : name;
      }
    }
    lay_out_columns(joint);
  }
  return joint;
}

}  // namespace netprox
