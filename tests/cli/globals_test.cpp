// What the commands show of the whole network's values.
#include "tests/cli/solve_fixture.hpp"

namespace netprox::cli::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

constexpr const char* dispatch = R"(param need = 3
network path(2)
var M[2, 2]
node i { var p  cost index(i) * p^2 }
cost sum_squares(M - [[1, 2], [3, 4]])
subject to price: sum(i.p for i in nodes) >= need
report most = max(i.p for i in nodes)
report undefined = log(M[1, 1] - 9))";

TEST_F(Solve, ShowsTheNetworksValuesInEveryForm) {
  write("p.prox", dispatch);
  const json result = answer({"solve", "p.prox", "--out", "out"});
  EXPECT_NEAR(result["globals"]["price"][0].get<double>(), 4, 1e-3);
  EXPECT_NEAR(result["globals"]["M"][1][0].get<double>(), 3, 1e-3);
  EXPECT_NEAR(result["reports"]["most"][0].get<double>(), 2, 1e-3);
  EXPECT_TRUE(result["reports"]["undefined"][0].is_null());
  EXPECT_EQ(result["globals"].size(), 2);
  EXPECT_EQ(result["nodes"]["1"].size(), 1);
  const auto names_all = AllOf(HasSubstr("price"), HasSubstr("most"), HasSubstr("undefined"));
  EXPECT_THAT(read("out/globals.csv"), AllOf(names_all, HasSubstr("price,multiplier")));
  EXPECT_THAT(read("out/report.html"), names_all);
  EXPECT_THAT(run({"solve", "p.prox"}).out, names_all);
  EXPECT_LT(answer({"solve", "p.prox", "--warm-start", "out"})["rounds"], result["rounds"]);
}

TEST_F(Solve, ABatchHasAColumnForEachFigure) {
  write("p.prox", dispatch);
  ASSERT_EQ(run({"batch", "p.prox", "--sweep", "need=3,6", "--out", "out"}).status, 0);
  const std::string summary = read("out/summary.csv");
  EXPECT_THAT(summary.substr(0, summary.find('\n')),
              AllOf(HasSubstr(",price"), HasSubstr(",most"), ::testing::Not(HasSubstr(",M"))));
}

TEST_F(Solve, CheckSaysWhatCrossesAndCountsEachPlaceOnce) {
  write("p.prox",
        "network path(3) var b[4] node i { var x[2] } cost l1(b) + max(norm(i.x, inf) + 1 for i in "
        "nodes)");
  const json result = answer({"check", "p.prox"});
  EXPECT_THAT(result["crossings"].dump(), HasSubstr(R"("edges":2,"entries":4)"));
  for (const json& term : result["terms"]) {
    EXPECT_LE(term["count"], 3) << term;
  }
}

}  // namespace
}  // namespace netprox::cli::testing
