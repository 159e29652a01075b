#include "dsl/elaborate/joint/statistics.hpp"

#include <fmt/format.h>

#include "dsl/data/formats/alike_ids.hpp"
#include "dsl/data/formats/loose_table.hpp"
#include "dsl/data/table/cells.hpp"
#include "dsl/elaborate/joint/algebra.hpp"
#include "dsl/elaborate/joint/sites.hpp"
#include "dsl/elaborate/values/operators.hpp"

namespace netprox::elaborate {
namespace {

/// A call's table, column by column. An ordinary one is the case where everyone holds every cell.
class Columns {
 public:
  explicit Columns(const Call& call)
      : context_(call.context),
        joint_(std::get_if<Joint>(call.unnamed.data())),
        rows_(extent_of(call[0]).rows) {
    if (joint_ == nullptr) {
      const Table table = as_table(call[0]);
      all = public_columns(table);
      names = table.names();
      rows_ = table.rows();
      return;
    }
    require_top(context_);
    names = joint_->names;
    for (const RowPtr& column : joint_->columns) {
      all.push_back(as_column(context_, *column, *joint_->rows));
    }
  }

  Spread spread() const {
    return joint_ != nullptr ? begin_sums(context_)
                             : Spread{context_.environment.joints.sets, {}, single_process()};
  }
  bool is_joint() const { return joint_ != nullptr; }

  std::vector<double> means() const {
    std::ranges::for_each(all, [](const ColumnPtr& column) { require_numbers(*column); });
    if (is_joint()) {
      context_.environment.joints.disclose_statistics();
    }
    return column_means(all, spread());
  }

  /// A table of the same kind.
  Value table() const {
    if (is_joint()) {
      Joint joint{std::vector<RowPtr>(all.size()), names, joint_->rows};
      std::ranges::transform(all, joint.columns.begin(), RowExpression::of_column);
      return joint;
    }
    std::vector<double> numbers(rows_ * all.size());
    for (std::size_t k = 0; k < numbers.size(); ++k) {
      numbers[k] = all[k % all.size()]->values[k / all.size()];
    }
    return TableView(Table::of_numbers(rows_, all.size(), std::move(numbers), names));
  }

  std::vector<ColumnPtr> all;
  std::vector<std::string> names;

 private:
  Context& context_;
  const Joint* joint_;
  std::size_t rows_;
};

Value column_means_of(const Call& call) { return Array(Numbers(Columns(call).means())); }

Value column_stds_of(const Call& call) {
  const Columns columns(call);
  const std::vector<double> means = columns.means();
  return Array(Numbers(column_deviations(columns.all, means, columns.spread())));
}

Value standardized(const Call& call) {
  Columns columns(call);
  const std::vector<double> means = columns.means();
  const std::vector<double> deviations = column_deviations(columns.all, means, columns.spread());
  for (std::size_t c = 0; c < means.size(); ++c) {
    JointColumn column = *columns.all[c];
    for (double& value : column.values.stored()) {
      value =
          centred(value, means[c], deviations[c]) / (deviations[c] > 0 ? deviations[c] : HUGE_VAL) +
          0.0;
    }
    columns.all[c] = std::make_shared<const JointColumn>(std::move(column));
  }
  return columns.table();
}

/// Sites may spell one level in two ways, as f and F.
std::vector<std::string> warnings_of_levels(const std::vector<std::string>& levels,
                                            const std::string& column) {
  LooseTable table(column, {"level"});
  for (const std::string& level : levels) {
    table.set(table.add_row(1), 0, level);
  }
  IdNumbers ids(levels.size());
  ids.add(Table(std::move(table).finish()), std::array<std::size_t, 1>{0});
  return warnings_of_ids(ids, column + " levels");
}

Value with_dummies(const Call& call) {
  Columns columns(call);
  const bool has_names = !columns.names.empty();
  const std::vector<ColumnPtr> given = std::exchange(columns.all, {});
  const std::vector<std::string> names = std::exchange(columns.names, {});
  for (std::size_t c = 0; c < given.size(); ++c) {
    const std::string name = has_names ? names[c] : std::to_string(c + 1);
    if (!given[c]->is_text()) {
      columns.all.push_back(given[c]);
      columns.names.push_back(name);
      continue;
    }
    const std::vector<std::string> levels = column_levels(*given[c], columns.spread());
    check_table_size(given[c]->values.size(), columns.all.size() + levels.size(),
                     "the table of dummies");
    if (columns.is_joint()) {
      call.environment.joints.to_all.insert(
          fmt::format("the {} levels of {}", levels.size(), name));
    }
    // One slip, such as "12 kg", makes a column of numbers text.
    if (2 * std::ranges::count_if(levels,
                                  [](const std::string& level) { return Id(level).is_number(); }) >
        std::ssize(levels)) {
      call.environment.warn(
          call.expr.span.begin,
          fmt::format("the column '{}' is mostly numbers, but counts as text because of {}", name,
                      given[c]->first_text));
    }
    for (const std::string& warning : warnings_of_levels(levels, name)) {
      call.environment.warn(call.expr.span.begin, warning);
    }
    for (std::size_t k = 1; k < levels.size(); ++k) {
      columns.all.push_back(indicator_of(*given[c], levels[k]));
      columns.names.push_back(name + "=" + levels[k]);
    }
  }
  return columns.table();
}

}  // namespace

std::vector<Builtin> joint_builtins() {
  return {
      // The evaluator takes this one itself, since its loop runs at the sites.
      {"joint",
       R"(joint("site{i}.csv" for i in nodes, key = "COLUMN"))",
       1,
       1,
       {"key", "columns", "missing", "header", "separator", "decimal", "sheet"},
       nullptr,
       Builtin::yields},
      {"dummies", "dummies(T)", 1, 1, {}, with_dummies, Builtin::yields},
      {"standardize", "standardize(T)", 1, 1, {}, standardized, Builtin::yields},
      {"column_means", "column_means(T)", 1, 1, {}, column_means_of, Builtin::yields},
      {"column_stds", "column_stds(T)", 1, 1, {}, column_stds_of, Builtin::yields},
  };
}

std::optional<Value> plain_sum(Context& top, const Joint& joint) {
  if (!std::ranges::all_of(joint.columns, &RowExpression::is_sum)) {
    return std::nullopt;
  }
  Sum total;
  total.add(Linear::constant(Array(0.0)));
  for (const RowPtr& sum : joint.columns) {
    std::ranges::for_each(sum->columns, [](const ColumnPtr& column) { require_numbers(*column); });
    const Array sums(Numbers(column_sums(sum->columns, begin_sums(top))));
    total.add(scaled(sum_of_entries(scaled(sum->coefficients, sums)), Array(sum->factor)));
    total.add(sum_of_entries(sum->rest.spread_to({joint.extent().rows, 1})));
  }
  top.environment.joints.disclose_statistics();
  const Linear x = as_linear(std::move(total).total());
  return std::ranges::all_of(joint.columns, &RowExpression::is_constant) ? Value(x.offset)
                                                                         : Value(x);
}

std::optional<Joint> compared_with_text(Context& top, const Joint& joint, const syntax::Word& sign,
                                        const std::string& text) {
  require_top(top);
  if (joint.columns.size() != 1 || !joint.columns[0]->is_one_column() ||
      !joint.columns[0]->columns[0]->is_text()) {
    return std::nullopt;
  }
  if (sign.text != "==" && sign.text != "!=") {
    fail("a joint column of text can be compared by == and != only");
  }
  const ColumnPtr matches = indicator_of(*joint.columns[0]->columns[0], text);
  top.environment.joints.disclose_statistics();
  if (column_sums({&matches, 1}, begin_sums(top))[0] == 0) {
    top.environment.warn(sign.span.begin, fmt::format("no row has \"{}\" in the column '{}'", text,
                                                      *matches->sources.begin()));
  }
  const Joint equal{{RowExpression::of_column(matches)}, {}, joint.rows};
  return sign.text == "==" ? equal : joint_sum(top, Array(1.0), opposite(top, equal));
}

}  // namespace netprox::elaborate
