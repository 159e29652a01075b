#include "framework/blocks/plugin_call.hpp"

#include <fmt/format.h>

#include <netprox/error.hpp>

#include "framework/simd/vectors.hpp"

namespace netprox {
namespace {

std::string at_source(const Term& term, const std::string& cause) {
  if (term.source.line == 0) {
    return cause;
  }
  return fmt::format("{} ({}:{})", cause, term.source.file, term.source.line);
}

}  // namespace

PluginCall::PluginCall(const Term& term, Range range, std::size_t size)
    : term_(term), range_(range) {
  auto* arguments = scratch_.take<netprox_argument>(term.arguments.size());
  for (std::size_t k = 0; k < term.arguments.size(); ++k) {
    const Constants& values = term.arguments[k];
    arguments[k] = {values.of(range.first), values.size(), values.stride()};
  }
  batch_ = {sizeof(netprox_batch),  range.count, term.map.rows(), term.part_sizes.size(),
            term.part_sizes.data(), arguments};
  if (size != 0) {
    batch_.size = size;
    batch_.num_parts = 1;
    batch_.part_sizes = &batch_.size;
  }
}

void PluginCall::unchecked_prox(const double* v, const double* step, bool step_per_entry,
                                double* out) const {
  try {
    term_.function->prox(batch_, v, step, step_per_entry, out);
  } catch (const PluginError& error) {
    blame(v, step, step_per_entry, error.what());
  }
}

void PluginCall::prox(const double* v, const double* step, bool step_per_entry, double* out) const {
  unchecked_prox(v, step, step_per_entry, out);
  if (!all_finite(out, batch_.count * batch_.size)) {
    blame(v, step, step_per_entry,
          fmt::format("the prox of {} in {} gave NaN or infinity", term_.function->name(),
                      term_.function->library().string()));
  }
}

void PluginCall::value(const double* x, double* out) const {
  try {
    term_.function->value(batch_, x, out);
  } catch (const PluginError& error) {
    throw BlockFailure(range_.first, at_source(term_, error.what()));
  }
}

/// Finds the member at fault by calling the plugin for one at a time.
void PluginCall::blame(const double* v, const double* step, bool step_per_entry,
                       std::string cause) const {
  const std::size_t size = batch_.size;
  if (range_.count > 1) {
    std::vector<double> out(size);
    for (std::size_t m = 0; m < range_.count; ++m) {
      PluginCall(term_, {range_.first + m, 1}, size == term_.map.rows() ? 0 : size)
          .prox(v + m * size, step + m * (step_per_entry ? size : 1), step_per_entry, out.data());
    }
  } else if (!all_finite(v, size)) {
    cause = fmt::format("the argument of {} overflowed", term_.function->name());
  }
  throw BlockFailure(range_.first, at_source(term_, cause), !all_finite(v, size));
}

void prox_of_lifted(const Term& term, std::size_t member, const double* z, const double* step,
                    double* argument, double* result) {
  Scratch scratch;
  double* scaled_step = scratch.take(term.map.rows());
  for (std::size_t k = 0; k < term.map.rows(); ++k) {
    const double a = term.map.coefficients.of(member)[k];
    argument[k] = a * z[k] + term.map.offset.of(member)[k];
    scaled_step[k] = weight_of(term, member) * a * a * step[k];
  }
  PluginCall(term, {member, 1})
      .prox(argument, scaled_step, term.function->takes_step_per_entry(), result);
}

void nearest_in_domain(const Term& term, std::size_t member, const double* argument,
                       double* nearest) {
  const double step = std::max(1e-24 * dot(argument, argument, term.map.rows()), 1e-30);
  PluginCall(term, {member, 1}).prox(argument, &step, false, nearest);
}

}  // namespace netprox
