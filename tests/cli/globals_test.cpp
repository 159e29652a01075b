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

TEST_F(Solve, ABatchAveragesOverFoldsAndMarksTheBest) {
  write("p.prox", R"(param fold = 1  param k = 1  network path(1)  var x
    cost (x - k)^2  subject to k + fold <= 7  report held_out = (k - 4.5)^2 + fold)");
  const Ended ended =
      run({"batch", "p.prox", "--sweep", "fold=1:3", "--sweep", "k=2,4,4.5", "--out", "out"});
  // One fold of the last is infeasible, so it has no mean.
  EXPECT_THAT(
      read("out/folds.csv"),
      AllOf(HasSubstr("file,k,folds,best,x.mean,x.std,held_out.mean,held_out.std\n"),
            HasSubstr(",8.25,1\np.prox,4,3,yes,"), HasSubstr(",2.25,1\np.prox,4.5,3,,,,,\n")));
  EXPECT_THAT(ended.out, HasSubstr("best: p.prox k=4, with a mean held_out of 2.25"));
  EXPECT_THAT(read("out/report.html"), HasSubstr("best: p.prox k=4"));
}

TEST_F(Solve, ShowsAJointTableByItsNamesAndKeys) {
  write("1.csv", "id,age\nann,1\n\"b\"\"b\",2\n");
  write("2.csv", "id,y\n\"b\"\"b\",6\nann,3\n");
  write("p.prox", R"(network path(2)  data D = joint("{i}.csv" for i in nodes, key = "id")
    var b[cols(D.age)]  cost sum_squares(D.age * b - D.y)  report fit = D.age * b)");
  const json result = answer({"solve", "p.prox", "--out", "out"});
  EXPECT_NEAR(result["nodes"]["1"]["fit"]["b\"b"].get<double>(), 6, 1e-3);
  EXPECT_THAT(read("out/globals.csv"), HasSubstr(",age,"));
  EXPECT_THAT(read("out/nodes.csv"), HasSubstr(",ann,"));
  EXPECT_THAT(run({"check", "p.prox"}).out, HasSubstr("node 1\n  holds 2 rows of age\n  sends "));
  EXPECT_EQ(answer({"check", "p.prox"})["sites"][1]["holds"][0], "2 rows of y");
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
