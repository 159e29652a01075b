#pragma once

#include <nlohmann/json.hpp>

#include "tests/cli/sandbox.hpp"

namespace netprox::cli::testing {

using nlohmann::json;

inline constexpr const char* frozen = NETPROX_SOURCE_DIR "/tests/cli/frozen";

inline constexpr const char* flow = R"(
  network graph(edges = [["a", "b"], ["b", "c"]])
  node i { port out }
  node i where i == "a" { subject to price: sum(out) == 3 }
  node i where i == "b" { subject to sum(out) == 0 }
  edge e(i, j) { var f  subject to i.out == f  subject to j.out == -f  cost sum_squares(f) })";

/// Calendar years beside an intercept, which `auto` whitens. The answer is b = (3, -5000).
inline constexpr const char* years = R"(
  network path(3)
  node i {
    data t = 2000 + index(i) + [0, 0.25, 0.5]
    var b[2]
    cost sum_squares(t * b[1] + b[2] - (3 * t - 5000))
  }
  edge e(i, j) { cost consensus(i.b, j.b) })";

inline Arguments operator+(Arguments first, const Arguments& more) {
  first.insert(first.end(), more.begin(), more.end());
  return first;
}

/// A sandbox that holds frozen/mean.prox.
class Solve : public Sandbox {
 protected:
  Solve() { std::filesystem::copy(std::filesystem::path(frozen) / "mean.prox", path("mean.prox")); }

  json answer(const Arguments& arguments, int status = 0) {
    const Ended ended = run(arguments + Arguments{"--json"});
    EXPECT_EQ(ended.status, status) << ended.err;
    return json::parse(ended.out);
  }

  static void expect_mean(const json& result, double scale = 1) {
    EXPECT_EQ(result["status"], "solved");
    EXPECT_NEAR(result["objective"].get<double>(), 25 * scale * scale, 1e-3 * scale * scale);
    ASSERT_EQ(result["nodes"].size(), 4);
    for (const json& node : result["nodes"]) {
      EXPECT_NEAR(node["x"][0].get<double>(), 2.5 * scale, 1e-4 * scale);
      EXPECT_NEAR(node["x"][1].get<double>(), 5 * scale, 1e-4 * scale);
    }
  }

  const Arguments mean{"solve", "mean.prox"};
  /// A step this small keeps the run far from the answer however long the test takes to stop it.
  const Arguments endless = mean + Arguments{"--method", "plain",        "--step", "1e-9",  "--tol",
                                             "0",        "--max-rounds", "1e15",   "--out", "out"};
};

}  // namespace netprox::cli::testing
