#include "dsl/elaborate/joint/reading.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "dsl/elaborate/joint/sites.hpp"
#include "dsl/elaborate/values/row_expression.hpp"
#include "dsl/syntax/suggest.hpp"
#include "dsl/syntax/words.hpp"

namespace netprox::elaborate {
namespace {

/// Sums over fewer rows than this say too much of each. It is a usual least cell count for
/// published tables.
constexpr std::size_t fewest_rows = 5;

JoinOptions options_of(const Call& call) {
  JoinOptions options;
  if (const Value* key = call.find("key")) {
    options.key = as_text(*key, "'key'").text;
  }
  if (const Value* columns = call.find("columns")) {
    options.columns = as_names(*columns);
  }
  if (const Value* missing = call.find("missing")) {
    const std::vector<std::string> ways{"error", "drop", "mean"};
    const std::string way = as_text(*missing, "'missing'").text;
    if (!syntax::is_among(way, ways)) {
      fail(fmt::format("'missing' cannot be \"{}\"", syntax::shortened(way)),
           syntax::suggest(way, ways, "it can be"));
    }
    options.missing =
        static_cast<JoinOptions::Missing>(std::ranges::find(ways, way) - ways.begin());
  }
  return options;
}

}  // namespace

Joint joint_of(const Call& call, const std::map<Index, Table>& files) {
  Environment& environment = call.environment;
  const JoinOptions options = options_of(call);
  environment.require_connected("joint");
  const Spread spread = begin_sums(call.context);
  Joined joined =
      join(files, options, environment.joints.sets, spread.rank_of_node, spread.transport);
  for (const std::string& warning : joined.warnings) {
    environment.warn(call.expr.span.begin, warning);
  }
  environment.joints.to_all.insert(options.key
                                       ? "the keys, the columns' names, and which cells are held"
                                       : "the columns' names, and which cells are held");
  if (options.missing == JoinOptions::Missing::mean) {
    environment.joints.disclose_statistics();
  }
  for (const Joined::Site& site : joined.sites) {
    environment.joints.held[site.node].insert(
        fmt::format("{} rows of {}", site.rows, fmt::join(site.columns, ", ")));
    if (site.rows > 0 && site.rows < fewest_rows && joined.sites.size() > 1) {
      environment.warn(
          call.expr.span.begin,
          fmt::format("{} holds only {} row{}, so the sums that leave it can give away its cells",
                      environment.graph().node_name(site.node), site.rows,
                      site.rows == 1 ? "" : "s"));
    }
  }
  Joint joint{std::vector<RowPtr>(joined.columns.size()), std::move(joined.names),
              std::make_shared<const JointRows>(std::move(joined.rows))};
  std::ranges::transform(joined.columns, joint.columns.begin(), RowExpression::of_column);
  return joint;
}

}  // namespace netprox::elaborate
