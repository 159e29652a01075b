#include "dsl/elaborate/builtins/calls.hpp"
#include "dsl/elaborate/scope/compare.hpp"
#include "dsl/elaborate/scope/warnings.hpp"

namespace netprox::elaborate {
namespace {

using Rows = std::vector<std::size_t>;

const TableView& table_argument(const Call& call) {
  if (!is<TableView>(call[0])) {
    fail_expecting("a table for " + call.expr.word, call[0]);
  }
  return std::get<TableView>(call[0]);
}

Value read(const Call& call) {
  const Text name = as_text(call[0], "the file's name");
  const Table table = call.environment.files.read(name, read_options(call));
  if (const auto warnings = table.warnings();
      !warnings.empty() && call.environment.is_first_review(call.expr.span.begin)) {
    for (const std::string& warning : warnings) {
      call.environment.warn(call.expr.span.begin, warning);
    }
  }
  return TableView(table);
}

/// The ranks have worked out every node's summand before the statement started.
Value summand(const Call& call) {
  const auto& summands = call.environment.memory.summands;
  const auto found = summands.find(&call.expr);
  if (found == summands.end()) {
    fail("share can only stand in a node block");
  }
  separate(call.group.size());
  return TableView(found->second.at(call.group.shape.members.front()));
}

Value drop(const Call& call) {
  const auto* joint = std::get_if<Joint>(call.unnamed.data());
  std::vector<bool> is_dropped(joint != nullptr ? joint->columns.size()
                                                : table_argument(call).cols.size);
  for (std::size_t k = 1; k < call.unnamed.size(); ++k) {
    for (const std::string& name : as_names(call[k])) {
      is_dropped[joint != nullptr ? joint->column(name) : table_argument(call).column(name)] = true;
    }
  }
  std::vector<double> kept;
  for (std::size_t c = 0; c < is_dropped.size(); ++c) {
    if (!is_dropped[c]) {
      kept.push_back(static_cast<double>(c));
    }
  }
  const Positions cols = Positions::list(Numbers(std::move(kept)));
  if (joint != nullptr) {
    return joint->take(Positions::run(0, joint->extent().rows), cols);
  }
  const TableView& view = table_argument(call);
  return view.take(Positions::run(0, view.rows.size), cols);
}

/// One `column = value` of select.
class Criterion {
 public:
  Criterion(const Call& call, const TableView& view, const std::string& name, const Value& value)
      : wanted_(value, call.environment.network, call.group) {
    if (!wanted_.extent().is_scalar()) {
      fail_expecting("one value for '" + name + "'", value);
    }
    const std::size_t column = view.cols.at(0, view.column(name));
    auto& known = call.environment.memory.keyed_rows;
    const std::pair key{&view.table.cells(), column};
    if (!known.contains(key)) {
      known[key] = {view.table, view.table.rows_by_key(column)};
    }
    keyed_ = &known[key];
    if (is<Place>(value) && call.named.size() == 1 && view.rows.is_all_of(view.table.rows())) {
      review_selection(*keyed_, column, call.expr.span.begin, call.environment);
    }
  }

  std::size_t members() const { return wanted_.members(); }

  /// The rows of the whole table that meet it, ascending.
  const Rows& rows(std::size_t member) const {
    static const Rows none;
    const auto found = keyed_->rows.find(wanted_.id(member, 0).key());
    return found == keyed_->rows.end() ? none : found->second;
  }

 private:
  Ids wanted_;
  const StatementMemory::KeyedRows* keyed_ = nullptr;
};

/// Appends those of a member's `rows` that are in all of `matches`.
void append_common(const Positions& rows, std::size_t member,
                   const std::vector<const Rows*>& matches, std::vector<double>& common) {
  const auto consider = [&](std::size_t row) {
    if (std::ranges::all_of(matches,
                            [row](const Rows* m) { return std::ranges::binary_search(*m, row); })) {
      common.push_back(static_cast<double>(row));
    }
  };
  if (!rows.is_run) {
    for (std::size_t k = 0; k < rows.size; ++k) {
      consider(rows.at(member, k));
    }
    return;
  }
  // A leapfrog join: each list in turn skips to the least row that all so far might have.
  std::size_t row = rows.at(member, 0);
  const std::size_t end = row + rows.size;
  for (std::size_t k = 0, agreeing = 0; row < end; k = (k + 1) % matches.size()) {
    const auto next = std::ranges::lower_bound(*matches[k], row);
    if (next == matches[k]->end()) {
      return;
    }
    agreeing = *next == row ? agreeing + 1 : 1;
    row = *next;
    if (agreeing == matches.size() && row < end) {
      common.push_back(static_cast<double>(row++));
      agreeing = 0;
    }
  }
}

Value select_rows(const Call& call) {
  TableView view = table_argument(call);
  if (call.named.empty()) {
    fail("select needs a column and its value", "write select(T, site = i)");
  }
  std::vector<Criterion> criteria;
  std::size_t members = view.rows.members();
  for (const auto& [name, value] : call.named) {
    members = std::max(members, criteria.emplace_back(call, view, name, value).members());
  }

  std::vector<double> found;
  std::vector<const Rows*> matches(criteria.size());
  const Numbers counts = Numbers::each(members, [&](std::size_t m) {
    std::ranges::transform(criteria, matches.begin(),
                           [m](const Criterion& c) { return &c.rows(m); });
    const std::size_t before = found.size();
    append_common(view.rows, m, matches, found);
    check_constant_size(static_cast<double>(found.size()));
    return static_cast<double>(found.size() - before);
  });
  const auto size = static_cast<std::size_t>(*counts.uniform().of(0));
  view.rows = Positions::list(Numbers::make(size, members, [&](std::size_t m, double* out) {
    std::copy_n(found.data() + m * size, size, out);
  }));
  view.is_row_as_vector = false;
  // A table of its own, unlike a list of rows, can be keyed for a further select.
  return members == 0 ? TableView(view.to_table()) : view;
}

}  // namespace

ReadOptions read_options(const Call& call) {
  ReadOptions options;
  if (call.find("header") != nullptr) {
    options.header = call.flag("header");
  }
  if (const Value* separator = call.find("separator")) {
    options.separator = as_text(*separator, "'separator'").text;
  }
  if (const Value* decimal = call.find("decimal")) {
    options.decimal = as_text(*decimal, "'decimal'").text;
  }
  if (const Value* sheet = call.find("sheet")) {
    options.sheet = as_text(*sheet, "'sheet'").text;
  }
  return options;
}

std::vector<Builtin> table_builtins() {
  return {
      {"read", "read(\"FILE\")", 1, 1, {"header", "separator", "decimal", "sheet"}, read},
      {"share",
       R"(share("site{i}.csv", key = "COLUMN"))",
       1,
       1,
       {"key", "standardize", "header", "separator", "decimal", "sheet"},
       summand},
      {"drop", "drop(T, \"COLUMN\", ...)", 2, Builtin::any, {}, drop},
      {"select", "select(T, COLUMN = VALUE)", 1, 1, {"*"}, select_rows},
  };
}

}  // namespace netprox::elaborate
