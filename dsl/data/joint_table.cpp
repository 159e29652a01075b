#include "dsl/data/joint_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <netprox/error.hpp>
#include <numeric>
#include <unordered_map>
#include <unordered_set>

#include "dsl/data/cells.hpp"
#include "dsl/data/text.hpp"
#include "framework/model/bytes.hpp"

namespace netprox {
namespace {

void list_keys(const Table& table, std::size_t key, Holding& holding) {
  std::unordered_map<std::string, std::size_t> row_of;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const Id id = table.id(row, key);
    if (const auto [first, is_new] = row_of.try_emplace(id.key(), row); !is_new) {
      throw Error(fmt::format("{}: the key {} is repeated; it first stands at {}", table.where(row),
                              excerpt(id.spelling()), table.where(first->second)));
    }
    holding.keys.push_back(id.spelling());
    holding.identities.push_back(id.key());
  }
}

void list_columns(const Table& values, Holding& holding) {
  holding.columns = values.names();
  std::unordered_set<std::string_view> seen;
  for (const std::string& name : values.names()) {
    if (name.empty()) {
      throw Error(values.file() +
                  " has a column with no name, which cannot be matched with the other files");
    }
    if (!seen.insert(name).second) {
      throw Error(fmt::format("{} has two columns named {}", values.file(), excerpt(name)));
    }
  }
}

std::vector<Holding> of_all_ranks(const std::vector<Holding>& own, Transport& transport) {
  ByteWriter writer;
  for (const Holding& holding : own) {
    writer << holding.node << holding.key_column << holding.keys << holding.identities
           << holding.columns << holding.held;
  }
  std::vector<Holding> all;
  for (const std::string& bytes : transport.all_gather(writer.bytes())) {
    for (ByteReader reader(bytes); !reader.at_end();) {
      Holding& holding = all.emplace_back();
      reader >> holding.node >> holding.key_column >> holding.keys >> holding.identities >>
          holding.columns >> holding.held;
    }
  }
  std::ranges::sort(all, {}, &Holding::node);
  return all;
}

/// Numbers things in order of first appearance, and keeps the words they first came in.
class Numbering {
 public:
  std::vector<Index> add(const std::vector<std::string>& things,
                         const std::vector<std::string>& words) {
    std::vector<Index> numbers;
    for (std::size_t k = 0; k < things.size(); ++k) {
      const auto [found, is_new] = known_.try_emplace(things[k], static_cast<Index>(words_.size()));
      if (is_new) {
        words_.push_back(words[k]);
      }
      numbers.push_back(found->second);
    }
    return numbers;
  }

  std::vector<std::string> words() && { return std::move(words_); }

 private:
  std::unordered_map<std::string, Index> known_;
  std::vector<std::string> words_;
};

JointTable laid_out(const std::vector<Holding>& holdings) {
  JointTable joint;
  Numbering keys;
  Numbering columns;
  for (const Holding& holding : holdings) {
    joint.embeddings.push_back({holding.node, keys.add(holding.identities, holding.keys),
                                columns.add(holding.columns, holding.columns)});
  }
  joint.keys = std::move(keys).words();
  joint.columns = std::move(columns).words();
  check_table_size(joint.keys.size(), joint.columns.size(), "the joint table");
  joint.holders.resize(joint.keys.size() * joint.columns.size());
  for (std::size_t k = 0; k < holdings.size(); ++k) {
    const Embedding& at = joint.embeddings[k];
    for (std::size_t row = 0; row < at.rows.size(); ++row) {
      for (std::size_t col = 0; col < at.cols.size(); ++col) {
        joint.holders[at.rows[row] * joint.columns.size() + at.cols[col]] +=
            holdings[k].holds(row, col) ? 1 : 0;
      }
    }
  }
  return joint;
}

bool is_complete(const JointTable& joint, std::size_t col) {
  for (std::size_t row = 0; row < joint.keys.size(); ++row) {
    if (joint.holders[row * joint.columns.size() + col] == 0) {
      return false;
    }
  }
  return true;
}

/// The name to use in place of each that differs from an earlier one only in letter case. Names
/// stay apart where one file has both, or where each is a whole column and nothing else, such as
/// the key's name, suggests that the files merely differ in their use of capitals.
std::map<std::string, std::string> respellings(const std::vector<Holding>& holdings,
                                               JointTable& joint) {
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

Table describe_holding(const Table& table, const std::optional<std::string>& key, HoldsCell holds,
                       Holding& holding) {
  Table values = table;
  if (key) {
    const std::size_t col = table.column(*key);
    holding.key_column = table.names()[col];
    list_keys(table, col, holding);
    std::vector<std::size_t> others(table.cols());
    std::iota(others.begin(), others.end(), 0);
    std::erase(others, col);
    values = table.take_columns(others);
  } else if (table.names().size() != table.cols()) {
    throw Error(table.file() + " has no header, but columns are matched by name");
  } else {
    holding.keys.resize(table.rows());
    for (std::size_t row = 0; row < table.rows(); ++row) {
      holding.identities.push_back(fmt::format("{} {}", holding.node, row));
    }
  }
  list_columns(values, holding);
  holding.held.resize((values.rows() * values.cols() + 7) / 8);
  for (std::size_t row = 0, cell = 0; row < values.rows(); ++row) {
    for (std::size_t col = 0; col < values.cols(); ++col, ++cell) {
      holding.held[cell / 8] |= holds(values, row, col) ? 1U << (cell % 8) : 0;
    }
  }
  return values;
}

JointTable join_holdings(const std::vector<Holding>& own, Transport& transport) {
  std::vector<Holding> holdings = of_all_ranks(own, transport);
  JointTable joint = laid_out(holdings);
  if (const auto respelt = respellings(holdings, joint); !respelt.empty()) {
    for (Holding& holding : holdings) {
      for (std::string& name : holding.columns) {
        name = respelt.contains(name) ? respelt.at(name) : name;
      }
    }
    std::vector<std::string> warnings = std::move(joint.warnings);
    joint = laid_out(holdings);
    joint.warnings = std::move(warnings);
  }
  joint.holdings = std::move(holdings);
  return joint;
}

}  // namespace netprox
