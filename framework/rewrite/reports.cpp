#include "framework/rewrite/reports.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <netprox/error.hpp>
#include <numeric>
#include <utility>

#include "framework/model/affine.hpp"
#include "framework/rewrite/inputs.hpp"
#include "framework/rewrite/records.hpp"
#include "framework/support/bytes.hpp"

namespace netprox {
namespace {

/// An answer may be just outside a domain, as -1e-9 is for a root. So where a function has no
/// value, it is tried again with entries of at most this size taken as 0.
constexpr double near_miss = 1e-6;

Quantity::Kind kind_of(const Report& report) {
  constexpr std::array kinds{Quantity::Kind::report, Quantity::Kind::variable,
                             Quantity::Kind::multiplier};
  return kinds.at(static_cast<std::size_t>(report.role));
}

void add_step(const Term& step, std::size_t member, std::vector<double>& x) {
  std::vector<double> argument(step.map.rows());
  for (std::size_t r = 0; r < argument.size(); ++r) {
    argument[r] = apply_row(step.map, member, r, x.data());
  }
  const InstanceBatch instances(step, member);
  netprox_batch one = instances.get();
  one.count = 1;
  for (std::size_t k = 0; k < instances.get().count; ++k) {
    const std::span<double> entries(argument.data() + k * one.size, one.size);
    double& value = x.emplace_back(NAN);
    if (std::ranges::any_of(entries, [](double entry) { return std::isnan(entry); })) {
      continue;
    }
    try {
      step.function->value(one, entries.data(), &value);
      if (!std::isfinite(value)) {
        std::ranges::replace_if(
            entries, [](double entry) { return std::abs(entry) <= near_miss; }, 0.0);
        step.function->value(one, entries.data(), &value);
      }
    } catch (const PluginError&) {
      value = NAN;
    }
  }
}

Addition work_out(const Formula& formula, const Report& report, const Inputs& inputs,
                  const Values& values) {
  const Shape& shape = formula.shape;
  Addition results{{report.name, kind_of(report), 0, formula.result.rows(), formula.labels,
                    formula.cols, formula.is_keyed},
                   {},
                   {}};
  const std::vector<bool> is_used = used_inputs(formula);
  const bool at_edges = report.over == Report::Over::edges;
  std::vector<double> x;
  for (std::size_t m = 0; m < shape.members.size(); ++m) {
    const Index place = shape.members[m];
    if (report.over != Report::Over::network &&
        !(at_edges ? values.edges : values.nodes).holds(place)) {
      continue;
    }
    x.resize(shape_entries(shape));
    for (std::size_t v = 0, first = 0; v < is_used.size();
         first += shape.entries(shape.variables[v++])) {
      if (is_used[v]) {
        inputs.read(shape.variables[v], at_edges, place, x.data() + first);
      }
    }
    for (const Term& step : shape.terms) {
      add_step(step, m, x);
    }
    results.places.push_back(place);
    for (std::size_t r = 0; r < formula.result.rows(); ++r) {
      results.numbers.push_back(apply_row(formula.result, m, r, x.data()));
    }
  }
  return results;
}

void combine(Report::Reduction reduction, std::span<const double> more,
             std::vector<double>& so_far) {
  for (std::size_t k = 0; k < more.size(); ++k) {
    if (k == so_far.size()) {
      so_far.push_back(more[k]);
    } else if (reduction == Report::Reduction::sum) {
      so_far[k] += more[k];
    } else if (std::isnan(more[k]) || more[k] > so_far[k]) {
      so_far[k] = more[k];
    }
  }
}

}  // namespace

Global reduce(Report::Reduction reduction, const std::vector<Addition>& results,
              Transport& transport) {
  Quantity quantity = results.empty() ? Quantity() : results[0].quantity;
  const bool is_list = reduction == Report::Reduction::list;
  std::map<Index, std::vector<double>> parts;
  for (const Addition& some : results) {
    for (std::size_t m = 0; m < some.places.size(); ++m) {
      combine(reduction,
              std::span(some.numbers).subspan(m * some.quantity.size, some.quantity.size),
              parts[is_list ? some.places[m] : 0]);
    }
  }
  ByteWriter out;
  for (const auto& [place, numbers] : std::exchange(parts, {})) {
    out << place << numbers << quantity.cols << quantity.labels;
  }
  for (const std::string& bytes : transport.all_gather(out.bytes())) {
    for (ByteReader in(bytes); !in.at_end();) {
      std::vector<double>& so_far = parts[in.read<Index>()];
      combine(reduction, in.read<std::vector<double>>(), so_far);
      in >> quantity.cols >> quantity.labels;
    }
  }
  Global global{std::move(quantity), {}};
  for (const auto& [place, numbers] : parts) {
    global.numbers.insert(global.numbers.end(), numbers.begin(), numbers.end());
  }
  global.quantity.size = global.numbers.size();
  return global;
}

InstanceBatch::InstanceBatch(const Term& term, std::size_t member) {
  for (const Constants& argument : term.arguments) {
    arguments_.push_back({argument.of(member), argument.size(), 0});
  }
  const std::size_t size = std::reduce(term.part_sizes.begin(), term.part_sizes.end());
  batch_ = {sizeof(netprox_batch),  term.map.rows() / size, size,
            term.part_sizes.size(), term.part_sizes.data(), arguments_.data()};
}

void add_report(const Report& report, const std::vector<int>& rank_of_node, Values& values,
                Transport& transport) {
  const Inputs inputs(report, values, rank_of_node, transport);
  std::vector<Addition> results;
  results.reserve(report.formulas.size());
  for (const Formula& formula : report.formulas) {
    results.push_back(work_out(formula, report, inputs, values));
  }
  if (report.over == Report::Over::network) {
    values.globals.push_back({std::move(results.at(0).quantity), std::move(results[0].numbers)});
  } else if (report.reduction == Report::Reduction::none) {
    append(results, report.over == Report::Over::edges ? values.edges : values.nodes,
           *values.graph);
  } else {
    Quantity& quantity =
        values.globals.emplace_back(reduce(report.reduction, results, transport)).quantity;
    quantity.name = report.name;
    quantity.kind = kind_of(report);
  }
}

}  // namespace netprox
