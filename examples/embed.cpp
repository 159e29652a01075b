// Denoises a short signal by total variation; or, given a problem file, solves that.
#include <iostream>
#include <netprox/netprox.hpp>
#include <vector>

netprox::Problem denoising() {
  const std::vector<double> signal{1.1, 0.9, 1.0, 3.1, 2.9, 3.0};
  netprox::Builder builder(netprox::Graph(6, {{0, 1}, {1, 2}, {2, 3}, {3, 4}, {4, 5}}));
  for (netprox::Index i = 0; i < builder.graph().num_nodes(); ++i) {
    const auto node = builder.node(i);
    node.cost("sum_squares", {node.var("x") - signal[i]});
  }
  for (netprox::Index e = 0; e < builder.graph().num_edges(); ++e) {
    const auto edge = builder.edge(e);
    edge.cost("l1", {edge.from("x") - edge.to("x")}, {.weight = 0.6});
  }
  return builder.build();
}

netprox::Solution solve(const netprox::Problem& problem, const netprox::Options& options = {}) {
  netprox::Hooks hooks;
  hooks.on_progress = [](const netprox::Progress& progress) {
    if (progress.rounds % 500 == 0) {
      std::cerr << "round " << progress.rounds << ": " << progress.residuals.primal << '\n';
    }
    return true;  // false would stop the run
  };
  netprox::Solution solution = netprox::Solver(problem, options).solve(hooks);
  std::cout << to_string(solution.status) << ", objective " << solution.objective.value_or(0)
            << '\n';
  return solution;
}

int main(int argc, char** argv) try {
  std::cout.precision(4);
  if (argc > 1) {
    const auto loaded = netprox::load_file(argv[1], netprox::Registry::standard());
    return solve(loaded.problem, loaded.options).status == netprox::Status::solved ? 0 : 1;
  }
  const netprox::Values values = solve(denoising()).values;
  std::cout << "x falls into two levels: " << values.node(0, "x")[0] << " and "
            << values.node(5, "x")[0] << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
