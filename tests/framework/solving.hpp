#pragma once

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cstdint>
#include <netprox/load.hpp>
#include <netprox/solver.hpp>
#include <random>
#include <span>
#include <string>
#include <vector>

namespace netprox {

using Numbers = std::vector<double>;

/// The problem of a file "model.prox" that holds this text.
inline Problem problem_of(const std::string& text) {
  static const Registry registry = Registry::standard();
  return load_text(text, "model.prox", registry).problem;
}

inline std::string denoising(const std::string& network, int size = 2) {
  return fmt::format(R"(
    network {0}
    data A = randn(num_nodes, {1}, seed = 1)
    node i {{ var x[{1}] cost sum_squares(x - A[index(i), :]) }}
    edge e(i, j) {{ cost l2(i.x - j.x) }})",
                     network, size);
}

inline Solution outcome_of(const std::string& text, const Options& options = {}) {
  return Solver(problem_of(text), options).solve();
}

/// The same, for a problem that must end as `solved`.
inline Solution answer_to(const std::string& text, const Options& options = {.tol = 1e-9}) {
  Solution solution = outcome_of(text, options);
  EXPECT_EQ(to_string(solution.status), "solved") << solution.message << "\n" << text;
  return solution;
}

inline Numbers copy_of(std::span<const double> entries) { return {entries.begin(), entries.end()}; }

inline Numbers at_node(const Solution& solution, Index node, std::string_view name) {
  return copy_of(solution.values.node(node, name));
}

inline Numbers at_edge(const Solution& solution, Index edge, std::string_view name) {
  return copy_of(solution.values.edge(edge, name));
}

inline auto is_near(const Numbers& expected, double tolerance = 1e-6) {
  return testing::Pointwise(testing::DoubleNear(tolerance), expected);
}

inline std::vector<std::string> rules_of(const Solver& solver) {
  std::vector<std::string> rules;
  for (const TermRule& term : solver.describe().rules) {
    rules.push_back(term.rule);
  }
  return rules;
}

/// Draws that are the same with every standard library, as those of its distributions are not.
class Draws {
 public:
  explicit Draws(std::uint32_t seed) : engine_(seed) {}

  /// Both ends included.
  int whole(int least, int most) {
    return least + static_cast<int>(engine_() % (most - least + 1));
  }
  double real(double least, double most) { return least + (most - least) * whole(0, 1000) / 1000; }
  bool chance(double probability) { return real(0, 1) < probability; }

 private:
  std::mt19937 engine_;
};

}  // namespace netprox
