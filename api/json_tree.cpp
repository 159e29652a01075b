#include "api/json_tree.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <utility>

namespace netprox {
namespace {

class TreeBuilder final : public nlohmann::json::json_sax_t {
 public:
  using Kind = JsonTree::Kind;

  JsonTree document;

  bool null() override { return add(Kind::null); }
  bool boolean(bool value) override { return add(Kind::number, value ? 1 : 0); }
  bool number_integer(number_integer_t value) override {
    // Only "-0" is a signed whole number that is not negative.
    return add(Kind::number, value == 0 ? -0.0 : static_cast<double>(value));
  }
  bool number_unsigned(number_unsigned_t value) override {
    return add(Kind::number, static_cast<double>(value));
  }
  bool number_float(number_float_t value, const string_t& /*text*/) override {
    return add(Kind::number, value);
  }
  bool string(string_t& value) override { return add(Kind::text, NAN, std::move(value)); }
  bool binary(binary_t& /*value*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return open(Kind::object); }
  bool end_object() override { return close(); }
  bool start_array(std::size_t /*size*/) override { return open(Kind::list); }
  bool end_array() override { return close(); }
  bool key(string_t& name) override {
    key_ = std::move(name);
    return true;
  }
  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const nlohmann::json::exception& /*error*/) override {
    return false;
  }

 private:
  /// Destroying a tree takes a stack frame for each level.
  static constexpr std::size_t deepest = 32;

  bool add(Kind kind, double number = NAN, std::string text = {}) {
    open_.back()->items.push_back({kind, number, std::exchange(key_, {}), std::move(text), {}});
    return true;
  }

  bool open(Kind kind) {
    add(kind);
    open_.push_back(&open_.back()->items.back());
    return open_.size() <= deepest;
  }

  bool close() {
    open_.pop_back();
    return true;
  }

  std::vector<JsonTree*> open_{&document};
  std::string key_;
};

}  // namespace

const JsonTree& JsonTree::operator[](std::string_view name) const {
  static const JsonTree absent;
  const auto found = std::ranges::find(items, name, &JsonTree::key);
  return found != items.end() ? *found : absent;
}

JsonTree parse_json_tree(const std::string& json) {
  TreeBuilder builder;
  return nlohmann::json::sax_parse(json, &builder) ? std::move(builder.document.items.front())
                                                   : JsonTree();
}

}  // namespace netprox
