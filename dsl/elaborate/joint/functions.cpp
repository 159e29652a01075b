// A function of a joint table's rows is the same function at each site, and then a sum or a maximum
// over the network.

#include "dsl/elaborate/joint/functions.hpp"

#include <fmt/format.h>

#include "dsl/elaborate/joint/algebra.hpp"
#include "dsl/elaborate/joint/homes.hpp"
#include "dsl/elaborate/joint/placed.hpp"
#include "dsl/elaborate/joint/sites.hpp"
#include "dsl/elaborate/joint/statistics.hpp"
#include "dsl/elaborate/joint/triangles.hpp"
#include "dsl/elaborate/values/operators.hpp"
#include "dsl/elaborate/values/plugin_calls.hpp"
#include "dsl/syntax/words.hpp"

namespace netprox::elaborate {
namespace {

/// The call's function, to be taken at a site on other arguments.
RowExpression::Operation operation_of(const Call& call) {
  return [&expr = call.expr, named = call.named](Context& site, std::vector<Value> values) {
    return evaluate_call({expr, site, site.environment, site.group, std::move(values), named});
  };
}

Value sum_of(Context& top, const Joint& joint, syntax::Span span) {
  if (auto value = plain_sum(top, joint)) {
    return std::move(*value);
  }
  const Placed placed = Placed::by_row(top, joint, span);
  return over_sites(top, placed.sites(), Atom::Kind::sum, span, [&](Context& site, Index node) {
    return sum_of_entries(as_linear(placed.at(site, node)));
  });
}

/// Whether the call is |x| or a multiple of its square.
bool sees_only_length(const Call& call) {
  const Registry& registry = call.environment.registry;
  const FunctionPtr function = plugin_for_joint(call.expr, registry);
  if (!call.named.empty()) {
    return false;
  }
  if (function) {
    return function == bundled_function(registry, "l2") ||
           (function->is_separable() && function->is_rotation_invariant() &&
            function->gives_quadratic());
  }
  const auto is_two = [](const Value& p) {
    return is<Array>(p) && extent_of(p).is_scalar() && std::get<Array>(p).dense().are_all(2);
  };
  return call.expr.word == "norm" && (call.unnamed.size() == 1 || is_two(call[1]));
}

/// A call that each of some sites takes on its own rows.
class SiteCalls {
 public:
  /// Unless it may go `by_row`, on its first argument, one site takes all rows.
  SiteCalls(const Call& call, bool by_row) : call_(call) {
    Context& top = call.context;
    if (by_row) {
      const auto& joint = std::get<Joint>(call[0]);
      triangles_ = sees_only_length(call) ? Triangles::of(top, joint) : std::nullopt;
      if (!triangles_) {
        placed_.push_back(Placed::by_row(top, joint, call.expr.span));
      }
      return;
    }
    std::vector<Joint> joints;
    for (const Value& argument : call.unnamed) {
      if (is<Joint>(argument)) {
        joints.push_back(settled_for_homes(top, std::get<Joint>(argument)));
      }
    }
    const Index home = home_for_all(top, joints);
    for (const Joint& joint : joints) {
      placed_.emplace_back(top, joint, std::vector(joint.extent().rows, home), call.expr.span);
    }
  }

  const std::set<Index>& sites() const {
    return triangles_ ? triangles_->sites() : placed_.front().sites();
  }

  Value at(Context& site, Index node) const {
    std::vector<Value> arguments = call_.unnamed;
    auto next = placed_.begin();
    for (Value& argument : arguments) {
      if (is<Joint>(argument)) {
        argument = triangles_ ? triangles_->at(site, node) : (next++)->at(site, node);
      } else if (is<Linear>(argument)) {
        argument = imported(site, std::get<Linear>(argument));
      }
    }
    return operation_of(call_)(site, std::move(arguments));
  }

  /// Of finish(node, its result) over the sites.
  template <typename Finish>
  Value combined(Atom::Kind kind, const Finish& finish) const {
    return over_sites(
        call_.context, sites(), kind, call_.expr.span,
        [&](Context& site, Index node) { return finish(node, composed(site, at(site, node))); });
  }

 private:
  const Call& call_;
  std::vector<Placed> placed_;
  std::optional<Triangles> triangles_;  ///< in place of those
};

Value extreme_of_rows(const Call& call) {
  const auto signed_as = [&](Index /*node*/, const Value& value) {
    return call.expr.word == "min" ? negate(value) : value;
  };
  return signed_as(0, SiteCalls(call, true).combined(Atom::Kind::max, signed_as));
}

/// A norm is the norm of the sites' norms.
Value norm_of_rows(const Call& call) {
  const SiteCalls calls(call, true);
  const std::set<Index>& sites = calls.sites();
  std::vector<Value> arguments = call.unnamed;
  arguments[0] = calls.combined(Atom::Kind::sum, [&](Index node, const Value& norm) {
    const auto place = static_cast<Index>(std::distance(sites.begin(), sites.find(node)));
    const Linear spread_out = scattered(as_linear(norm), {&place, 1}, sites.size());
    return is<Array>(norm) ? Value(spread_out.offset) : Value(spread_out);
  });
  return sites.size() == 1 ? arguments[0] : operation_of(call)(call.context, std::move(arguments));
}

Cost set_on_rows(const Call& call, const FunctionPtr& set, bool by_row) {
  Cost cost;
  cost.function = set;
  cost.span = call.expr.span;
  cost.at_sites = [&expr = call.expr, unnamed = call.unnamed, named = call.named, by_row](
                      Context& top, const Cost::Add& add) {
    const Call again{expr, top, top.environment, top.group, unnamed, named};
    const SiteCalls calls(again, by_row);
    at_each(top, Group::Kind::nodes, calls.sites(), expr.span, [&](Context& site, Index node) {
      add(site, std::get<Costs>(calls.at(site, node)).front());
    });
  };
  return cost;
}

Joint side_by_side(const Call& call) {
  const std::vector<Joint> parts = on_same_rows(call.context, call.unnamed);
  const bool are_spelt = std::ranges::none_of(call.expr.operands, [](const syntax::Expr& part) {
    return part.kind == syntax::Expr::Kind::comprehension;
  });
  Joint whole{{}, {}, parts[0].rows};
  for (std::size_t k = 0; k < parts.size(); ++k) {
    const Joint& part = parts[k];
    for (std::size_t c = 0; c < part.columns.size(); ++c) {
      whole.columns.push_back(part.columns[c]);
      const std::string spelling =
          are_spelt && part.columns.size() == 1
              ? call.environment.source.spelling(call.expr.operands[k].span)
              : std::to_string(whole.columns.size());
      whole.names.push_back(part.names.empty() ? spelling : part.names[c]);
    }
  }
  return whole;
}

Value reduced(const Call& call, const FunctionPtr& function) {
  const std::string& name = call.expr.word;
  const Registry& registry = call.environment.registry;
  const bool is_norm = function ? function == bundled_function(registry, "l2") ||
                                      function == bundled_function(registry, "linf")
                                : name == "norm";
  const bool is_extreme = !function && (name == "max" || name == "min");
  const bool is_separable = function && function->is_separable() &&
                            std::ranges::all_of(call.named, [](const auto& named) {
                              return extent_of(named.second).is_scalar();
                            });
  const bool may_split = is<Joint>(call[0]) && (!function || call.unnamed.size() == 1);
  if (function && function->is_set()) {
    return Costs{set_on_rows(call, function, may_split && is_separable)};
  }
  if (may_split && (is_norm || is_extreme)) {
    return is_norm ? norm_of_rows(call) : extreme_of_rows(call);
  }
  return SiteCalls(call, may_split && is_separable)
      .combined(Atom::Kind::sum, [](Index /*node*/, const Value& value) { return value; });
}

}  // namespace

Value call_on_joint(const Call& given) {
  const std::string& name = given.expr.word;
  const FunctionPtr function = plugin_for_joint(given.expr, given.environment.registry);
  if (!function && syntax::is_among(name, {"rows", "cols", "len", "drop", "dummies", "standardize",
                                           "column_means", "column_stds"})) {
    return evaluate_call(given);
  }
  Call call = given;
  Context& top = call.context;
  require_top(top);
  std::ranges::transform(call.unnamed, call.unnamed.begin(),
                         [&](const Value& value) { return composed(top, value); });
  if (!function && (syntax::is_among(name, {"abs", "sqrt", "exp", "log", "floor", "ceil", "round",
                                            "mod", "inv_pos", "kl_div"}) ||
                    (call.unnamed.size() > 1 && (name == "max" || name == "min")))) {
    return by_entry(top, call.unnamed, operation_of(call));
  }
  if (name == "hcat" && !function) {
    return side_by_side(call);
  }
  if (name == "dot" && !function) {
    return sum_of(
        top, joint_product(top, call[0], ".*", call[1], {call.expr.span, call.expr.span.begin}),
        call.expr.span);
  }
  if (std::ranges::any_of(call.unnamed, [](const Value& value) {
        return is<Joint>(value) && extent_of(value).size() == 0;
      })) {
    fail(fmt::format("{} needs at least one row and one column of the joint table", name));
  }
  if (!function && (name == "sum" || name == "mean")) {
    const Value sum = sum_of(top, std::get<Joint>(call[0]), call.expr.span);
    return name == "sum"
               ? sum
               : multiply(sum, "/", Array(static_cast<double>(extent_of(call[0]).size())));
  }
  if (!function && !syntax::is_among(name, {"norm", "max", "min", "geo_mean"})) {
    fail(fmt::format("{} cannot take a joint table", name), "it would move cells from their sites");
  }
  return reduced(call, function);
}

}  // namespace netprox::elaborate
