#include "dsl/elaborate/composition/over_places.hpp"

#include <fmt/format.h>

#include "dsl/elaborate/composition/atoms.hpp"
#include "dsl/elaborate/composition/curvature.hpp"
#include "dsl/elaborate/scope/sweep.hpp"
#include "framework/rewrite/reports.hpp"
#include "framework/support/bytes.hpp"

namespace netprox::elaborate {
namespace {

/// All that the top learns of the items.
struct Tally {
  double count = 0;
  std::optional<Extent> extent;
  bool has_variables = false;
  Curvature curvature = 0;
  Sign sign = 0;
  std::optional<Fault> flaw;

  void add(const Tally& more) {
    if (extent && more.extent && *extent != *more.extent) {
      fail(fmt::format("the items must have one size at all places, but here are {} and {}",
                       extent->describe(), more.extent->describe()));
    }
    count += more.count;
    extent = extent ? extent : more.extent;
    has_variables = has_variables || more.has_variables;
    curvature |= more.curvature;
    sign |= more.sign;
    flaw = flaw ? flaw : more.flaw;
  }

  Tally of_all_ranks(Transport& transport) const {
    ByteWriter out;
    out << count << extent << has_variables << curvature << sign;
    if (flaw) {
      out << flaw->message << flaw->hint << flaw->at;
    }
    Tally all;
    for (const std::string& bytes : transport.all_gather(out.bytes())) {
      ByteReader in(bytes);
      Tally more;
      in >> more.count >> more.extent >> more.has_variables >> more.curvature >> more.sign;
      if (!in.at_end()) {
        Fault& fault = more.flaw.emplace();
        in >> fault.message >> fault.hint >> fault.at;
      }
      all.add(more);
    }
    return all;
  }
};

/// The groups that a loop runs over: this rank's; or, where only columns are needed, one of all
/// places.
class Places {
 public:
  Places(Environment& environment, Group::Kind kind, bool are_own)
      : environment_(environment), kind_(kind), are_own_(are_own) {
    const Graph& graph = environment.graph();
    if (!are_own) {
      all_ = group_of_all(kind, kind == Group::Kind::nodes ? graph.num_nodes() : graph.num_edges());
    }
  }

  std::vector<Group>& groups() { return are_own_ ? environment_.groups(kind_) : all_; }
  Transport& transport() const { return are_own_ ? environment_.transport : single_process(); }

  /// A cut edge is on two ranks, and counts at its first end.
  bool counts(Index place) const {
    const std::vector<int>& ranks = environment_.rank_of_node;
    return !are_own_ || ranks.empty() || kind_ == Group::Kind::nodes ||
           ranks[environment_.graph().edges()[place].from] == transport().rank();
  }

  void sweep(syntax::Span start, const Sweep::Step& step) {
    Sweep sweep(environment_, kind_, transport());
    sweep.agree();
    sweep.for_each(groups(), start, step);
    sweep.agree();
  }

  /// Of items with no variable, which it removes.
  Numbers reduced(std::size_t atom, Atom::Kind kind) {
    std::vector<Addition> parts;
    for (Group& group : groups()) {
      if (const auto item = group.items.extract(atom)) {
        const Numbers numbers = item.mapped().offset.dense();
        Addition& part = parts.emplace_back();
        part.quantity.size = numbers.size();
        for (std::size_t m = 0; m < group.size(); ++m) {
          if (counts(group.shape.members[m])) {
            part.places.push_back(group.shape.members[m]);
            part.numbers.insert(part.numbers.end(), numbers.of(m), numbers.of(m) + numbers.size());
          }
        }
      }
    }
    return Numbers(reduce(reduction_of(kind), parts, transport()).numbers);
  }

 private:
  Environment& environment_;
  Group::Kind kind_;
  bool are_own_;
  std::vector<Group> all_;
};

Atom atom_of(const Tally& tally, Atom::Kind kind, Group::Kind over, std::size_t size,
             syntax::Span span) {
  Atom atom;
  atom.kind = kind;
  atom.over = over;
  atom.size = size;
  atom.call.span = span;
  atom.curvature = static_cast<Curvature>(tally.curvature | (kind == Atom::Kind::max ? convex : 0));
  atom.signs = Numbers(tally.sign);
  if (kind == Atom::Kind::list) {
    atom.flaw = std::make_shared<const Fault>(Fault{
        "this needs the values of the whole network in one place, so only a report can use it",
        "over nodes or edges a cost or a constraint can take sum, mean, max, min and separable "
        "functions such as l1; for a 2-norm, write sum(i.x^2 for i in nodes) <= r^2",
        0, span.begin});
  } else if (tally.flaw) {
    atom.flaw = std::make_shared<const Fault>(*tally.flaw);
  }
  return atom;
}

}  // namespace

std::pair<Value, double> over_places(Context& top, Group::Kind over, bool are_own, Atom::Kind kind,
                                     syntax::Span span, const ItemsAt& items_at) {
  Environment& environment = top.environment;
  Places places(environment, over, are_own);
  const std::size_t number = environment.top.atoms.size();
  Tally own;
  places.sweep(span, [&](Context& place) {
    const std::optional<Items> items = items_at(place);
    if (!items) {
      return;
    }
    const Value value = composed(place, items->combined);
    const Linear item = as_linear(value);
    const auto members =
        std::ranges::count_if(place.group.shape.members, [&](Index k) { return places.counts(k); });
    const std::optional<Extent> extent =
        kind == Atom::Kind::list ? Extent{item.extent().cols, 1} : item.extent();
    own.add({static_cast<double>(members) * static_cast<double>(items->count),
             is_shapeless(value) ? std::nullopt : extent, is<Linear>(value),
             curvature_of(item, place.group), sign_of(item, place.group), flaw_in(item, place)});
    if (!is_shapeless(value) || kind != Atom::Kind::sum) {
      place.group.items.insert_or_assign(number, item);
    }
  });
  top.point_at(span);
  const Tally all = own.of_all_ranks(places.transport());
  Extent extent = all.extent.value_or(Extent());
  if (kind == Atom::Kind::list) {
    extent = {static_cast<std::size_t>(all.count), extent.size()};
  }
  if (all.has_variables) {
    return {add_atom(top, atom_of(all, kind, over, extent.size(), span)).reshaped(extent),
            all.count};
  }
  const Numbers numbers = places.reduced(number, kind);
  return {numbers.size() == extent.size() ? Array(extent, numbers) : shapeless_zero(), all.count};
}

}  // namespace netprox::elaborate
