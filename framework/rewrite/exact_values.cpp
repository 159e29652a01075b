#include "framework/rewrite/exact_values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "framework/model/affine.hpp"
#include "framework/model/made_up.hpp"
#include "framework/rewrite/records.hpp"
#include "framework/rewrite/rules.hpp"
#include "framework/support/bytes.hpp"

namespace netprox {
namespace {

bool is_bounds(const Function& function) { return function.is_set() && function.is_separable(); }

bool has_no_offset(const Term& term, std::size_t members) {
  const Constants& offset = term.map.offset;
  return std::all_of(offset.of(0), offset.of(members - 1) + offset.size(),
                     [](double b) { return b == 0; });
}

/// Quadratics and linear sets put no entry anywhere in particular.
bool may_pin(const Term& term, std::size_t members) {
  return term.kind == Term::Kind::function && !term.function->gives_quadratic() &&
         !term.function->gives_equalities() &&
         (term.function->is_set() || has_no_offset(term, members));
}

/// Empty unless each row has at most one entry, and that of a variable of the network.
std::vector<Watched::Entry> entries_under(const Affine& map, const Shape& shape,
                                          const Shape& network) {
  std::vector<Watched::Entry> entries;
  for (std::size_t r = 0; r < map.rows(); ++r) {
    const std::span<const Index> columns = row_columns(map, r);
    if (columns.empty()) {
      continue;
    }
    const auto [variable, entry] = variable_at(shape, columns[0]);
    if (columns.size() > 1 || variable->owner != Variable::Owner::network ||
        is_made_up(variable->name)) {
      return {};
    }
    const auto own = std::ranges::find(network.variables, variable->name, &Variable::name);
    entries.push_back({r, static_cast<std::size_t>(own - network.variables.begin()), entry});
  }
  return entries;
}

/// An entry's value in some prox's output.
struct Pin {
  std::size_t variable = 0;
  std::size_t entry = 0;
  double value = 0;
  bool is_exact = false;  ///< else it is merely within its bounds
  Index node = 0;
};

using Pins = std::map<std::pair<std::size_t, std::size_t>, Pin>;

void keep_better(Pins& pins, const Pin& pin) {
  Pin& known = pins.try_emplace({pin.variable, pin.entry}, pin).first->second;
  if (std::pair(!pin.is_exact, pin.node) < std::pair(!known.is_exact, known.node)) {
    known = pin;
  }
}

void add_pins(const Watched& watched, const Records& nodes, Pins& pins) {
  const Term& term = watched.term;
  for (std::size_t m = 0; m < watched.members.size(); ++m) {
    const Index node = watched.members[m];
    const auto quantities = nodes.quantities(node);
    const auto output = std::ranges::find(quantities, term.output, &Quantity::name);
    for (std::size_t k = 0; output != quantities.end() && k < watched.entries.size(); ++k) {
      const auto [row, variable, entry] = watched.entries[k];
      const double before = nodes.entries(node, *output)[row];
      const double after = nodes.entries(node, *output)[term.map.rows() + row];
      const double a = term.map.coefficients.of(m)[k];
      const bool is_exact = after == 0 || (is_bounds(*term.function) && after != before);
      if (a != 0 && (is_exact || is_bounds(*term.function))) {
        keep_better(pins, {variable, entry, (after - term.map.offset.of(m)[row]) / a + 0.0,
                           is_exact, node});
      }
    }
  }
}

}  // namespace

void watch_exact_values(Problem& problem, Recovery& recovery) {
  for (Shape& shape : problem.node_shapes) {
    for (std::size_t t = 0; t < shape.terms.size(); ++t) {
      Term& term = shape.terms[t];
      if (!may_pin(term, shape.members.size())) {
        continue;
      }
      if (auto entries = entries_under(term.map, shape, problem.network); !entries.empty()) {
        term.output = made_up(fmt::format("the output of term {}", t));
        recovery.watched.push_back({shape.members, term, std::move(entries)});
      }
    }
  }
}

void take_exact_values(const std::vector<Watched>& watched, const Shape& network, Values& values,
                       Transport& transport) {
  Pins pins;
  for (const Watched& term : watched) {
    add_pins(term, values.nodes, pins);
  }
  ByteWriter out;
  for (const auto& [place, pin] : pins) {
    out << pin;
  }
  for (const std::string& bytes : transport.all_gather(out.bytes())) {
    for (ByteReader in(bytes); !in.at_end();) {
      keep_better(pins, in.read<Pin>());
    }
  }
  for (const auto& [place, pin] : pins) {
    numbers_of(values, network.variables[pin.variable].name)[pin.entry] = pin.value;
  }
}

}  // namespace netprox
