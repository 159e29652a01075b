// Each file of problems/ against answers/: what CVXPY and Clarabel found for the same problem,
// posed centrally, at tolerance 1e-10. A variable's entries are listed node after node.
// `most_rounds` is some twice what netprox takes.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <netprox/netprox.hpp>
#include <nlohmann/json.hpp>

namespace netprox {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> problem_names() {
  std::vector<std::string> names;
  for (const auto& entry : fs::directory_iterator(NETPROX_SOURCE_DIR "/problems")) {
    if (entry.path().extension() == ".prox") {
      names.push_back(entry.path().stem());
    }
  }
  std::ranges::sort(names);
  return names;
}

Solution solve(const std::string& name, const LoadSettings& settings = {}) {
  const auto loaded =
      load_file(NETPROX_SOURCE_DIR "/problems/" + name + ".prox", Registry::standard(), settings);
  EXPECT_EQ(loaded.warnings, std::vector<std::string>());
  return Solver(loaded.problem, loaded.options).solve();
}

std::vector<double> all_entries(const Records& records, const std::string& name) {
  std::vector<double> all;
  for (Index place = 0; place < records.layout.size(); ++place) {
    for (const Quantity& quantity : records.quantities(place)) {
      if (quantity.name == name) {
        std::ranges::copy(records.entries(place, quantity), std::back_inserter(all));
      }
    }
  }
  return all;
}

template <typename Find>
void expect_values(const nlohmann::json& answers, const Find& find) {
  for (const auto& answer : answers.items()) {
    const auto expected = answer.value().get<std::vector<double>>();
    const auto found = find(answer.key());
    ASSERT_EQ(found.size(), expected.size()) << answer.key();
    const double scale =
        std::abs(std::ranges::max(expected, {}, [](double x) { return std::abs(x); }));
    for (std::size_t k = 0; k < found.size(); ++k) {
      ASSERT_NEAR(found[k], expected[k], 1e-3 * std::abs(expected[k]) + 3e-5 * scale)
          << answer.key() << ", entry " << k;
    }
  }
}

class Gallery : public testing::TestWithParam<std::string> {};

TEST_P(Gallery, MatchesTheCentralAnswer) {
  std::ifstream file(NETPROX_SOURCE_DIR "/tests/gallery/answers/" + GetParam() + ".json");
  ASSERT_TRUE(file) << "no answer is recorded";
  const auto answer = nlohmann::json::parse(file);
  const Solution solution = solve(GetParam());
  ASSERT_EQ(solution.status, Status::solved) << solution.message;
  EXPECT_LE(solution.rounds, answer.at("most_rounds").get<int>());
  const double objective = answer.at("objective");
  EXPECT_NEAR(solution.objective.value(), objective, 1e-5 * std::abs(objective));
  const Values& values = solution.values;
  expect_values(answer.at("nodes"),
                [&](const auto& name) { return all_entries(values.nodes, name); });
  expect_values(answer.at("edges"),
                [&](const auto& name) { return all_entries(values.edges, name); });
  expect_values(answer.value("globals", nlohmann::json::object()),
                [&](const auto& name) { return values.global(name); });
}

INSTANTIATE_TEST_SUITE_P(, Gallery, testing::ValuesIn(problem_names()),
                         [](const auto& test) { return test.param; });

TEST(GalleryParams, StandardizedDiabetesKeepsFewCoefficients) {
  LoadSettings settings;
  settings.params = {{"standardize", "true"}, {"eps", "15"}};
  const Solution solution = solve("diabetes", settings);
  ASSERT_EQ(solution.status, Status::solved) << solution.message;
  EXPECT_NEAR(solution.objective.value(), 0.85696545, 1e-5);
  const auto is_kept = [](double beta) { return std::abs(beta) > 1e-4; };
  EXPECT_EQ(std::ranges::count_if(solution.values.node(0, "beta"), is_kept), 5);
}

TEST(GalleryParams, DemandBeyondTheGridIsInfeasible) {
  LoadSettings settings;
  settings.params = {{"demand", "2"}};  // 1020 MW of load, 840 MW of capacity
  EXPECT_EQ(solve("power_flow", settings).status, Status::infeasible);
}

}  // namespace
}  // namespace netprox
