#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <memory>
#include <netprox/registry.hpp>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "dsl/data/formats/read.hpp"
#include "dsl/elaborate/scope/far_ends.hpp"
#include "dsl/elaborate/scope/joint_records.hpp"
#include "dsl/elaborate/scope/stand_ins.hpp"
#include "dsl/elaborate/values/value.hpp"
#include "dsl/syntax/source_file.hpp"
#include "framework/rewrite/derived_functions.hpp"

namespace netprox::elaborate {

/// The files that a load reads.
class Files {
 public:
  /// `cache` may be null.
  Files(const std::filesystem::path& problem_file, std::shared_ptr<DataCache> cache);

  /// The file that the problem calls `name`.
  std::filesystem::path path(const std::string& name) const { return folder_ / name; }
  void note_input(const std::filesystem::path& file);
  /// Reads a file once; but a node's own is not kept, unless the caller gave a cache.
  Table read(const Text& name, const ReadOptions& options);

  StandIns& stand_ins() { return stand_ins_; }
  DataCache* callers_cache() const { return callers_cache_.get(); }
  const std::vector<std::filesystem::path>& inputs() const { return inputs_; }

 private:
  std::filesystem::path folder_;
  std::shared_ptr<DataCache> callers_cache_;
  DataCache own_cache_;
  StandIns stand_ins_;
  std::vector<std::filesystem::path> inputs_;
  std::set<std::string> noted_;
};

/// What the groups of one statement have in common, and that is forgotten after it.
struct StatementMemory {
  struct KeyedRows {
    Table table;  ///< keeps its address taken
    std::unordered_map<std::string, std::vector<std::size_t>> rows;
  };
  /// For select, by table and column.
  std::map<std::pair<const Cells*, std::size_t>, KeyedRows> keyed_rows;
  /// The values of Usage::invariant.
  std::map<const syntax::Expr*, Value> invariants;
  /// Each node's result for each call of share.
  std::map<const syntax::Expr*, std::unordered_map<Index, Table>> summands;
};

/// What a reading of the blocks tells before any of them runs.
struct Usage {
  /// For each name that the blocks use, where the last statement that does so starts.
  std::map<std::string, std::size_t> last_use;
  /// The largest expressions that have the same value at every node and edge.
  std::set<const syntax::Expr*> invariant;
  /// The blocks whose condition needs nothing that another block defines.
  std::set<const syntax::Statement*> self_contained;
  /// The names of all variables and ports.
  std::set<std::string> variables;
  /// The statements and blocks' conditions that loop over a node's edges or neighbours.
  std::set<const syntax::Statement*> reaching;
};

/// The top's atoms, by their numbers, whose values nodes or edges use.
struct Wanted {
  std::set<std::size_t> in_terms;
  std::set<std::size_t> in_reports;
};

/// All that an expression can see, but for its own group.
struct Environment {
  struct Global {
    Value value;
    std::size_t defined_at = 0;
  };

  Environment(const syntax::SourceFile& problem, Registry functions,
              std::shared_ptr<DataCache> cache, Transport& ranks)
      : source(problem),
        registry(std::move(functions)),
        files(problem.name(), std::move(cache)),
        transport(ranks) {
    top.shape.members = {0};
  }

  const Graph& graph() const { return *network.graph; }
  /// The node table, or the edge table.
  const Table& table(Place place) const {
    return place.is_edge() ? network.edge_table : network.node_table;
  }
  bool has_column(Place place, const std::string& name) const;
  std::vector<Group>& groups(Group::Kind kind) {
    return kind == Group::Kind::edges ? edges : nodes;
  }
  /// A Fault unless the graph is connected; `what` needs that.
  void require_connected(const std::string& what);
  /// Whether this place in the text has not yet had its warning, which it now has.
  bool is_first_review(std::size_t at) { return reviewed.insert(at).second; }
  /// Adds "FILE:LINE:COLUMN: `message`" to the warnings.
  void warn(std::size_t at, const std::string& message);

  const syntax::SourceFile& source;
  Registry registry;
  Files files;
  Transport& transport;
  DerivedFunctions derived;
  std::map<std::string, Global> globals;
  Network network;
  bool is_connected = false;  ///< once that has been checked
  std::vector<int> rank_of_node;
  Group top;
  std::vector<Group> nodes;  ///< this rank's
  std::vector<Group> edges;
  Wanted wanted;
  JointRecords joints;
  std::vector<Report> reports;
  std::set<std::string> block_names;  ///< all that blocks define
  Usage usage;
  FarEnds far_ends;
  FarEnds edge_names;
  StatementMemory memory;
  double total_size = 0;  ///< of all variables so far
  std::vector<std::string> warnings;
  std::set<std::size_t> reviewed;  ///< the places in the text that have had their warning, if any
};

/// The keys of a map.
template <typename Map>
std::vector<std::string> names_in(const Map& map) {
  std::vector<std::string> names;
  names.reserve(map.size());
  for (const auto& entry : map) {
    names.push_back(entry.first);
  }
  return names;
}

}  // namespace netprox::elaborate
