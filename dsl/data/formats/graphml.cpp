#include <fmt/format.h>

#include <array>
#include <map>
#include <netprox/error.hpp>
#include <set>
#include <utility>

#include "dsl/data/formats/formats.hpp"
#include "dsl/data/formats/loose_table.hpp"
#include "dsl/data/formats/xml.hpp"
#include "dsl/data/text/text.hpp"

namespace netprox {
namespace {

class GraphmlReader {
 public:
  explicit GraphmlReader(const std::string& file)
      : file_(file), tables_{LooseTable(file, {"id"}), LooseTable(file, {"from", "to"})} {}

  Table read(std::string_view text) && {
    walk_xml(
        text, file_, [this](const XmlTag& tag) { start(tag); },
        [this](std::string_view name, std::string_view inside) { end(name, inside); });
    Cells cells = std::move(tables_[edge]).finish();
    cells.nodes = Table(std::move(tables_[node]).finish());
    return Table(std::move(cells));
  }

 private:
  enum Kind : std::uint8_t { node, edge, other };

  /// The column of an attribute, among nodes and among edges.
  using Key = std::array<std::optional<std::size_t>, 2>;

  /// An element that is open.
  struct Element {
    Kind kind = other;
    std::size_t row = 0;
  };

  [[noreturn]] void refuse(const XmlTag& tag, const std::string& why) const {
    throw Error(fmt::format("{}, line {}: {}", file_, tag.line, why));
  }

  std::string_view required(const XmlTag& tag, const char* attribute) const {
    if (tag[attribute].empty()) {
      refuse(tag, fmt::format("this <{}> has no '{}'", tag.name, attribute));
    }
    return tag[attribute];
  }

  void declare_key(const XmlTag& tag) {
    const std::string id(required(tag, "id"));
    const std::string_view owner = tag.find("for").value_or("all");
    key_ = &keys_[id];
    for (const Kind kind : {node, edge}) {
      // yEd's keys hold drawings.
      if ((owner == "all" || owner == (kind == node ? "node" : "edge")) &&
          !tag.find("yfiles.type")) {
        key_->at(kind) = tables_.at(kind).column(tag.find("attr.name").value_or(id));
      }
    }
  }

  Element add(Kind kind, const XmlTag& tag) {
    LooseTable& table = tables_.at(kind);
    const std::size_t row = table.add_row(tag.line);
    table.set(row, 0, required(tag, kind == node ? "id" : "source"));
    if (kind == edge) {
      table.set(row, 1, required(tag, "target"));
    }
    for (const auto& [col, text] : defaults_.at(kind)) {
      table.set(row, col, text);
    }
    return {kind, row};
  }

  void start_data(const XmlTag& tag) {
    const std::string id(required(tag, "key"));
    const Kind kind = open_.back().kind;
    if (kind == other) {
      return;
    }
    // Gephi uses some keys, such as "label", without declaring them.
    const auto [found, is_new] = keys_.try_emplace(id);
    if (is_new) {
      undeclared_.insert(id);
    }
    key_ = &found->second;
    if (undeclared_.contains(id)) {
      key_->at(kind) = tables_.at(kind).column(id);
    }
  }

  void start(const XmlTag& tag) {
    if (open_.empty() && tag.name != "graphml") {
      refuse(tag, fmt::format("the only XML that is read is GraphML, but this starts with {}",
                              excerpt(tag.name)));
    }
    Element element;
    if (depth_in_value_ > 0 || tag.name == "data" || tag.name == "default") {
      if (depth_in_value_++ == 0 && tag.name == "data") {
        start_data(tag);
      }
    } else if (tag.name == "key") {
      declare_key(tag);
    } else if (tag.name == "node" || tag.name == "edge") {
      element = add(tag.name == "node" ? node : edge, tag);
    } else if (tag.name == "hyperedge") {
      refuse(tag, "a hyperedge cannot be read; make it a node with an edge to each of its ends");
    } else if (tag.name == "graph" && open_.size() == 1 && std::exchange(has_graph_, true)) {
      refuse(tag, "this is a second graph; save each in a file of its own");
    }
    open_.push_back(element);
  }

  void end(std::string_view name, std::string_view text) {
    open_.pop_back();
    const bool ends_value = depth_in_value_ == 1;
    depth_in_value_ -= depth_in_value_ > 0 ? 1 : 0;
    if (!ends_value || key_ == nullptr) {
      return;
    }
    text.remove_prefix(std::min(text.find_first_not_of(" \t\n"), text.size()));
    text = text.substr(0, text.find_last_not_of(" \t\n") + 1);
    for (const Kind kind : {node, edge}) {
      const std::optional<std::size_t> col = key_->at(kind);
      if (col && name == "default") {
        defaults_.at(kind)[*col] = text;
      } else if (col && open_.back().kind == kind) {
        tables_.at(kind).set(open_.back().row, *col, text);
      }
    }
  }

  const std::string& file_;
  std::array<LooseTable, 2> tables_;
  std::array<std::map<std::size_t, std::string>, 2> defaults_;  ///< by column
  std::map<std::string, Key> keys_;
  std::set<std::string> undeclared_;
  Key* key_ = nullptr;  ///< of the open <key> or <data>
  std::vector<Element> open_;
  std::size_t depth_in_value_ = 0;  ///< elements open from a <data> or <default> inwards
  bool has_graph_ = false;
};

}  // namespace

Table parse_graphml(std::string_view text, const std::string& file) {
  return GraphmlReader(file).read(text);
}

}  // namespace netprox
