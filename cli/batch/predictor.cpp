#include "cli/batch/predictor.hpp"

#include <algorithm>
#include <cmath>

#include "dsl/data/text/number_text.hpp"

namespace netprox::cli {
namespace {

/// A longer move is likely to pass kinks, and magnifies the error of the two answers.
constexpr double longest_reach = 2;

}  // namespace

std::optional<double> secant_reach(const Predecessors& before, const Run& next) {
  if (before.last == nullptr || before.second_last == nullptr) {
    return std::nullopt;
  }
  std::vector<double> reaches;
  for (std::size_t p = 0; p < next.values.size(); ++p) {
    const auto number = [p](const Run& run) {
      return parse_plain_number(run.values[p]).value_or(NAN);
    };
    if (next.values[p] != before.last->values[p] ||
        next.values[p] != before.second_last->values[p]) {
      const double last = number(*before.last);
      reaches.push_back((number(next) - last) / (last - number(*before.second_last)));
    }
  }
  const bool is_fit = reaches.size() == 1 && reaches[0] > 0 && reaches[0] <= longest_reach;
  return is_fit ? std::optional(reaches[0]) : std::nullopt;
}

void extrapolate(State& last, const State& second_last, double reach) {
  if (last.places != second_last.places || last.forms != second_last.forms ||
      last.numbers.size() != second_last.numbers.size() || last.bases != second_last.bases) {
    return;
  }
  // A slot has a value, a dual and a step.
  for (std::size_t slot = 0; slot + 2 < last.numbers.size(); slot += 3) {
    for (const std::size_t k : {slot, slot + 1}) {
      last.numbers[k] += reach * (last.numbers[k] - second_last.numbers[k]);
    }
  }
}

}  // namespace netprox::cli
