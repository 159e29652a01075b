// Loading on several ranks.
#include "tests/dsl/loading.hpp"
#include "tests/dsl/thread_ranks.hpp"

namespace netprox {
namespace {

using Ranks = Loading;

TEST_F(Ranks, OpenOnlyTheirOwnNodesFilesAndLearnTheFarEndsSizes) {
  write("y1.csv", "1\n");
  write("y2.csv", "1\n2\n");
  write("y3.csv", "1\n2\n3\n");
  on_ranks([&](Transport& transport) {
    const LoadedProblem loaded = load(R"(
        network path(3)
        node i { data y = read("y{i}.csv")  var x[len(y)]  cost l1(x - y) }
        edge e(i, j) { cost l1(i.x, j.x) })",
                                      transport);
    const int rank = transport.rank();
    EXPECT_THAT(loaded.inputs,
                testing::ElementsAre(folder / ("y" + std::to_string(rank + 1) + ".csv")));
    ASSERT_EQ(loaded.problem.node_shapes.size(), 1);
    EXPECT_THAT(loaded.problem.node_shapes[0].members, testing::ElementsAre(rank));
    EXPECT_EQ(last_term(loaded.problem.edge_shapes, 0).size(), rank == 2 ? 0 : 3);
    EXPECT_EQ(last_term(loaded.problem.edge_shapes, 1).size(), rank == 0 ? 0 : 5);
  });
}

TEST_F(Ranks, AllTellTheFaultThatOneProcessTells) {
  write("n.csv", "id,host\n1,2\n2,1\n3,0\n4,2\n5,0\n");
  settings.place_column = "host";
  for (const char* blocks : {
           "node i { data a = 1 / (index(i) - 3)  var x[1]  cost l1(x[index(i)]) }",
           "node i where i > 3 { data y = read(\"absent{i}.csv\") }",
           "node i where i != 3 { var x } edge e(i, j) { cost l1(i.x - j.x) }",
           "node i { data secret = 1 } edge e(i, j) where i == 4 { cost j.secret }",
       }) {
    const std::string text =
        R"(network graph(nodes = read("n.csv"), edges = [[1, 2], [2, 3], [3, 4], [4, 5]]) )" +
        std::string(blocks);
    const std::string alone = refusal(text);
    EXPECT_THAT(alone, testing::HasSubstr("\n  at "));
    on_ranks([&](Transport& transport) { EXPECT_EQ(refusal(text, transport), alone); });
  }
}

TEST_F(Ranks, RefuseToLoadDifferentProblems) {
  on_ranks([&](Transport& transport) {
    EXPECT_THAT(refusal(transport.rank() == 2 ? "network path(4)" : "network path(5)", transport),
                testing::HasSubstr("ranks 0 and 2 differ"));
  });
}

}  // namespace
}  // namespace netprox
