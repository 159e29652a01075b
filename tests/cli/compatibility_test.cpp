// frozen/release-0.1 has what that release's own program read and wrote: its gallery, states of
// `plain` with the objectives 20 rounds later, and a batch that was killed half-way.
#include "tests/cli/solve_fixture.hpp"

namespace netprox::cli::testing {
namespace {

class Release01 : public Solve {
 protected:
  Release01() {
    using enum std::filesystem::copy_options;
    std::filesystem::copy(NETPROX_SOURCE_DIR "/problems", path("."), recursive);
    std::filesystem::copy(std::filesystem::path(frozen) / "release-0.1", path("."),
                          recursive | overwrite_existing);
  }
};

TEST_F(Release01, ItsProblemFilesGiveItsObjectives) {
  const std::vector<CsvRow> rows = read_csv("objectives.csv");
  ASSERT_EQ(rows.size(), 11);
  for (const CsvRow& row : rows) {
    const json result = answer({"solve", row.at("file")});
    EXPECT_NEAR(result["objective"].get<double>() / std::stod(row.at("objective")), 1, 1e-4)
        << row.at("file");
  }
}

TEST_F(Release01, ItsStatesGoOnAsTheyWouldHave) {
  const std::vector<CsvRow> rows = read_csv("states/objectives.csv");
  ASSERT_FALSE(rows.empty());
  for (const CsvRow& row : rows) {
    const Arguments start{"solve", row.at("name") + ".prox", "--warm-start",
                          "states/" + row.at("name")};
    const Arguments plain{"--method", "plain", "--tol", "0", "--max-rounds", "20"};
    EXPECT_NEAR(
        answer(start + plain, 1)["objective"].get<double>() / std::stod(row.at("objective")), 1,
        1e-9)
        << row.at("name");
    EXPECT_EQ(answer(start)["status"], "solved");
  }
}

TEST_F(Release01, ItsHalfFinishedBatchIsFinished) {
  EXPECT_EQ(read_csv("batch/summary.csv").back().at("status"), "pending");
  const Ended ended = run({"batch", "mean.prox", "--sweep", "scale=1:4", "--out", "batch"});
  ASSERT_EQ(ended.status, 0) << ended.err;
  const std::vector<CsvRow> rows = read_csv("batch/summary.csv");
  ASSERT_EQ(rows.size(), 4);
  for (const CsvRow& row : rows) {
    expect_mean(json::parse(read("batch/" + row.at("folder") + "/solution.json")),
                std::stod(row.at("scale")));
  }
}

/// frozen/joint has a state from before intercepts were substituted, and with other slots.
TEST_F(Solve, AJointFitGoesOnFromAStateWithItsTiesInPlace) {
  std::filesystem::copy(std::filesystem::path(frozen) / "joint", path("."),
                        std::filesystem::copy_options::recursive);
  const Arguments start{"solve", "fit.prox", "--warm-start", "state"};
  const Arguments plain{"--method", "plain", "--tol", "0", "--max-rounds", "20"};
  EXPECT_NEAR(answer(start + plain, 1)["objective"].get<double>(), 6.935937707441194, 1e-8);
  EXPECT_NEAR(answer(start)["objective"].get<double>(), 6.840516, 1e-4);
}

}  // namespace
}  // namespace netprox::cli::testing
