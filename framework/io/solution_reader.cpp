#include "framework/io/solution_reader.hpp"

#include <fmt/format.h>

#include <cmath>
#include <netprox/error.hpp>
#include <nlohmann/json.hpp>
#include <utility>

#include "framework/io/solution_json.hpp"

namespace netprox {
namespace {

/// Keeps the numbers at nodes.ID.NAME, a list or a list of rows, as they stream by. The edges may
/// be millions.
class NodeCollector final : public nlohmann::json::json_sax_t {
 public:
  std::unordered_map<std::string, NodeValues> nodes;
  double version = 1;
  bool is_part = false;

  bool number_integer(number_integer_t value) override { return take(static_cast<double>(value)); }
  bool number_unsigned(number_unsigned_t value) override {
    return take(static_cast<double>(value));
  }
  bool number_float(number_float_t value, const string_t& /*text*/) override { return take(value); }
  bool null() override { return take(NAN); }
  bool boolean(bool /*value*/) override { return !in_nodes(); }
  bool string(string_t& /*value*/) override { return !in_nodes(); }
  bool binary(binary_t& /*value*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return descend(1); }
  bool end_object() override { return descend(-1); }
  bool start_array(std::size_t /*size*/) override { return descend(1); }
  bool end_array() override { return descend(-1); }

  bool key(string_t& name) override {
    if (depth_ == 1) {
      section_ = name;
      is_part = is_part || name == "rank";
    } else if (depth_ == 2 && in_nodes()) {
      node_ = &nodes[name];
      entries_ = nullptr;
    } else if (depth_ == 3 && in_nodes() && node_ != nullptr) {
      entries_ = &(*node_)[name];
    }
    return true;
  }

  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const nlohmann::json::exception& /*error*/) override {
    return false;
  }

 private:
  bool in_nodes() const { return section_ == "nodes"; }

  bool descend(int levels) {
    depth_ += levels;
    return true;
  }

  bool take(double number) {
    if (depth_ == 1 && section_ == "format_version") {
      version = number;
    }
    if (in_nodes() && (depth_ == 4 || depth_ == 5) && entries_ != nullptr) {
      entries_->push_back(number);
      return true;
    }
    return !in_nodes();
  }

  int depth_ = 0;
  std::string section_;
  NodeValues* node_ = nullptr;
  std::vector<double>* entries_ = nullptr;
};

}  // namespace

std::unordered_map<std::string, NodeValues> read_node_values(const std::string& json,
                                                             const std::string& file) {
  NodeCollector collector;
  const bool parsed = nlohmann::json::sax_parse(json, &collector);
  if (collector.version > solution_format_version) {
    throw Error(fmt::format("{} has format version {}, which needs a newer netprox", file,
                            collector.version));
  }
  if (collector.is_part) {
    throw Error(fmt::format("{} holds the nodes of one rank only", file));
  }
  if (!parsed || collector.nodes.empty()) {
    throw Error(fmt::format("{} is damaged, or is not a netprox solution", file));
  }
  return std::move(collector.nodes);
}

}  // namespace netprox
