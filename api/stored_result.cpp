// From a folder of results back to a Result.
#include <fmt/format.h>

#include <map>
#include <unordered_map>

#include "api/json_tree.hpp"
#include "api/result_parts.hpp"
#include "dsl/data/formats/read.hpp"
#include "framework/io/names.hpp"
#include "framework/io/solution_json.hpp"
#include "framework/support/read_bytes.hpp"

namespace netprox {
namespace {

/// The JSON does not tell variables from multipliers and reports; the tables do.
using KindsByName = std::map<std::string, Quantity::Kind>;

KindsByName kinds_in(const Result& result, std::string_view name) {
  KindsByName kinds;
  if (std::ranges::count(result.files(), name) == 0) {
    return kinds;
  }
  ReadOptions options;
  options.header = true;
  options.separator = ",";
  options.decimal = ".";
  options.refuses_totals = false;
  const Table table = parse_table(result.file(name), std::string(name), options);
  const std::size_t name_column = table.column("name");
  const std::size_t kind_column = table.column("kind");
  for (std::size_t row = 0; row < table.rows(); ++row) {
    for (const auto kind : {Quantity::Kind::multiplier, Quantity::Kind::report}) {
      if (table.text(row, kind_column) == word_for(kind)) {
        kinds[table.text(row, name_column)] = kind;
      }
    }
  }
  return kinds;
}

class SolutionReader {
 public:
  SolutionReader(const Result& stored, std::string file)
      : stored_(stored),
        file_(std::move(file)),
        json_(parse_json_tree(stored.file(solution_file))) {
    if (const double version = json_["format_version"].number; version > solution_format_version) {
      throw Error(
          fmt::format("{} has format version {}, which needs a newer netprox", file_, version));
    }
    if (json_["rank"].kind != Json::null) {
      throw Error(fmt::format("{} holds the nodes of one rank only", file_));
    }
    require(json_["nodes"].kind == Json::object && json_["edges"].kind == Json::list);
  }

  Outcome outcome() const {
    Outcome outcome;
    outcome.solution = figures();
    outcome.solution.values = values();
    outcome.compile_seconds = json_["seconds"]["compile"].number;
    outcome.ranks = static_cast<int>(whole(json_["ranks"]));
    outcome.has_values = !json_["nodes"].items.empty();
    return outcome;
  }

 private:
  using Json = JsonTree::Kind;

  void require(bool holds) const {
    if (!holds) {
      throw Error(fmt::format("{} is damaged, or is not a netprox solution", file_));
    }
  }

  /// A key that an older release did not write counts as 0.
  std::int64_t whole(const JsonTree& json) const {
    require(json.kind == Json::null || (json.number >= 0 && json.number < 0x1p63));
    return json.kind == Json::null ? 0 : static_cast<std::int64_t>(json.number);
  }

  Status status() const {
    using enum Status;
    for (const Status status :
         {solved, max_rounds, time_limit, infeasible, unbounded, interrupted}) {
      if (json_["status"].text == to_string(status)) {
        return status;
      }
    }
    require(json_["status"].text == to_string(numerical_error));
    return numerical_error;
  }

  Solution figures() const {
    Solution solution;
    solution.status = status();
    solution.message = json_["message"].text;
    if (json_["objective"].kind == Json::number) {
      solution.objective = json_["objective"].number;
    }
    solution.violation = json_["violation"].number;
    const JsonTree& residuals = json_["residuals"];
    solution.residuals.primal = residuals["primal"].number;
    solution.residuals.dual = residuals["dual"].number;
    solution.residuals.gap = residuals["gap"].number;
    solution.rounds = whole(json_["rounds"]);
    solution.seconds = json_["seconds"]["solve"].number;
    solution.is_merged = json_["merged"].number == 1;
    solution.network_sums = whole(json_["network_sums"]);
    const JsonTree& traffic = json_["traffic"];
    solution.traffic.neighbour_messages = whole(traffic["neighbour_messages"]);
    solution.traffic.neighbour_bytes = whole(traffic["neighbour_bytes"]);
    solution.traffic.collective_messages = whole(traffic["collective_messages"]);
    solution.traffic.collective_bytes = whole(traffic["collective_bytes"]);
    for (const JsonTree& warning : json_["warnings"].items) {
      solution.warnings.push_back(warning.text);
    }
    return solution;
  }

  std::shared_ptr<const Graph> graph() const {
    std::vector<std::string> ids;
    std::unordered_map<std::string_view, Index> numbers;
    for (const JsonTree& node : json_["nodes"].items) {
      require(numbers.emplace(node.key, static_cast<Index>(ids.size())).second);
      ids.push_back(node.key);
    }
    std::vector<Edge> edges;
    for (const JsonTree& edge : json_["edges"].items) {
      const auto from = numbers.find(edge["from"].text);
      const auto to = numbers.find(edge["to"].text);
      require(from != numbers.end() && to != numbers.end() && from != to);
      edges.push_back({from->second, to->second});
    }
    return std::make_shared<Graph>(numbers.size(), std::move(edges), std::move(ids));
  }

  /// Appends the entries of a list, a list of rows or an object to `numbers`.
  Quantity read_quantity(const JsonTree& json, const KindsByName& kinds,
                         std::vector<double>& numbers) const {
    require(json.kind == Json::list || json.kind == Json::object);
    Quantity quantity;
    quantity.name = json.key;
    quantity.kind = kinds.contains(json.key) ? kinds.at(json.key) : Quantity::Kind::variable;
    quantity.is_keyed = json.kind == Json::object;
    quantity.cols = json.items.empty() ? 0 : json.items.front().items.size();
    for (const JsonTree& item : json.items) {
      require(item.items.size() == quantity.cols);
      for (const JsonTree& entry : quantity.cols > 0 ? item.items : std::span(&item, 1)) {
        require(entry.kind == Json::number || entry.kind == Json::null);
        numbers.push_back(entry.number);
        ++quantity.size;
      }
      if (quantity.is_keyed) {
        quantity.labels.push_back(item.key);
      }
    }
    if (const auto& labels = json_["labels"][json.key].items;
        !quantity.is_keyed && labels.size() == quantity.size) {
      std::ranges::transform(labels, std::back_inserter(quantity.labels), &JsonTree::text);
    }
    return quantity;
  }

  /// `ports` has the node's ports on each of its edges.
  void add_record(const JsonTree& own, const std::vector<const JsonTree*>& ports,
                  const KindsByName& kinds, Records& records) const {
    const std::size_t start = records.start.emplace_back(records.numbers.size());
    std::vector<Quantity> layout;
    const auto add = [&](const JsonTree& json) -> Quantity& {
      const std::size_t offset = records.numbers.size() - start;
      layout.push_back(read_quantity(json, kinds, records.numbers));
      layout.back().offset = offset;
      return layout.back();
    };
    std::ranges::for_each(own.items, add);
    for (std::size_t p = 0; !ports.empty() && p < ports.front()->items.size(); ++p) {
      Quantity& port = add(ports.front()->items[p]);
      port.kind = Quantity::Kind::port;
      for (const JsonTree* others : std::span(ports).subspan(1)) {
        require(read_quantity((*others)[port.name], kinds, records.numbers).size == port.size);
      }
    }
    const auto are_alike = [](const Quantity& a, const Quantity& b) {
      return std::tie(a.name, a.kind, a.offset, a.size, a.cols, a.labels) ==
             std::tie(b.name, b.kind, b.offset, b.size, b.cols, b.labels);
    };
    if (records.layouts.empty() || !std::ranges::equal(layout, records.layouts.back(), are_alike)) {
      records.layouts.push_back(std::move(layout));
    }
    records.layout.push_back(static_cast<Index>(records.layouts.size() - 1));
  }

  Values values() const {
    Values values;
    values.graph = graph();
    const std::vector<JsonTree>& edges = json_["edges"].items;
    KindsByName kinds = kinds_in(stored_, nodes_file);
    for (Index node = 0; node < values.graph->num_nodes(); ++node) {
      std::vector<const JsonTree*> ports;
      for (const Index edge : values.graph->incident(node)) {
        const bool is_first = values.graph->edges()[edge].from == node;
        ports.push_back(&edges[edge][is_first ? "from_ports" : "to_ports"]);
      }
      add_record(json_["nodes"].items[node], ports, kinds, values.nodes);
    }
    kinds = kinds_in(stored_, edges_file);
    for (const JsonTree& edge : edges) {
      add_record(edge["vars"], {}, kinds, values.edges);
    }
    kinds = kinds_in(stored_, globals_file);
    for (const JsonTree& report : json_["reports"].items) {
      kinds[report.key] = Quantity::Kind::report;
    }
    for (const char* section : {"globals", "reports"}) {
      for (const JsonTree& json : json_[section].items) {
        Global& global = values.globals.emplace_back();
        global.quantity = read_quantity(json, kinds, global.numbers);
      }
    }
    return values;
  }

  const Result& stored_;
  std::string file_;
  JsonTree json_;
};

}  // namespace

Result Result::open(const std::filesystem::path& path) {
  const auto parts = std::make_shared<Parts>();
  const auto keep = [&](std::string_view name, const std::filesystem::path& file) {
    const auto bytes = std::make_shared<const std::string>(read_bytes(file));
    parts->files.push_back({name, [bytes](Writer& out) { out << *bytes; }});
  };
  std::error_code ignored;
  const bool is_folder = std::filesystem::is_directory(path, ignored);
  for (const std::string_view name : result_files) {
    if (is_folder && name != solution_file && std::filesystem::exists(path / name, ignored)) {
      keep(name, path / name);
    }
  }
  const std::filesystem::path json = is_folder ? path / solution_file : path;
  keep(solution_file, json);
  Result result(parts);
  parts->outcome = SolutionReader(result, json.string()).outcome();
  return result;
}

}  // namespace netprox
