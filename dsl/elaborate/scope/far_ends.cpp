#include "dsl/elaborate/scope/far_ends.hpp"

#include <set>

#include "framework/support/bytes.hpp"

namespace netprox::elaborate {
namespace {

std::string pack(const Group& group) {
  ByteWriter out;
  for (const auto& [name, local] : group.locals) {
    const Local::Form& form = local.form;
    out << name << form.kind << form.sign << form.size << form.cols;
  }
  return out.bytes();
}

FarEnds::Names unpack(const std::string& packed) {
  FarEnds::Names names;
  for (ByteReader in(packed); !in.at_end();) {
    FarEnds::Name& name = names[in.read<std::string>()];
    in >> name.kind >> name.sign >> name.size >> name.cols;
  }
  return names;
}

}  // namespace

FarEnds::FarEnds(const std::vector<const Group*>& groups, std::size_t count)
    : kind_of_node_(count) {
  for (const Group* group : groups) {
    const Index kind = intern(pack(*group));
    for (const Index place : group->shape.members) {
      kind_of_node_[place] = kind;
    }
  }
}

Index FarEnds::intern(const std::string& packed) {
  const auto [found, is_new] = kind_by_packing_.try_emplace(packed, kinds_.size());
  if (is_new) {
    kinds_.push_back(unpack(packed));
    packed_kinds_.push_back(packed);
  }
  return found->second;
}

void FarEnds::exchange(const Graph& graph, const std::vector<int>& rank_of_node,
                       Transport& transport) {
  // For each other rank: this one's nodes that border on it, by kind.
  std::vector<std::map<Index, std::set<Index>>> borders(transport.size());
  const auto note = [&](Index own, Index other) {
    if (rank_of_node[own] == transport.rank() && rank_of_node[other] != transport.rank()) {
      borders[rank_of_node[other]][kind_of_node_[own]].insert(own);
    }
  };
  for (const Edge& edge : graph.edges()) {
    note(edge.from, edge.to);
    note(edge.to, edge.from);
  }

  std::vector<std::string> outgoing;
  for (const auto& border : borders) {
    ByteWriter out;
    for (const auto& [kind, nodes] : border) {
      out << packed_kinds_[kind] << std::vector<Index>(nodes.begin(), nodes.end());
    }
    outgoing.push_back(out.bytes());
  }
  for (const std::string& message : transport.all_to_all(outgoing)) {
    for (ByteReader in(message); !in.at_end();) {
      const Index kind = intern(in.read<std::string>());
      for (const Index node : in.read<std::vector<Index>>()) {
        kind_of_node_[node] = kind;
      }
    }
  }
}

}  // namespace netprox::elaborate
