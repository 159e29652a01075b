#include "tests/dsl/loading.hpp"

namespace netprox {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

class UntidyFiles : public Loading {
 protected:
  /// The first edge, as "a-b".
  std::string first_edge(const std::string& text) const {
    const LoadedProblem loaded = load(text);
    const Graph& graph = *loaded.problem.graph;
    return graph.id(graph.edges()[0].from) + "-" + graph.id(graph.edges()[0].to);
  }
};

TEST_F(UntidyFiles, TheEndsFollowTheArgumentsAndWhatTheProblemReads) {
  write("e.csv", "a,b,source,target\n1,2,3,4\n");
  const std::string listed = "data E = read(\"e.csv\")\nnetwork graph(E";
  EXPECT_EQ(first_edge(listed + ", from = \"target\", to = 1)"), "4-1");
  EXPECT_EQ(first_edge(listed + ")\ndata t = E.target"), "3-4");
  EXPECT_EQ(first_edge(listed + ")\nedge road(i, j) { var x cost road.target * x }"), "1-2");
  EXPECT_EQ(first_edge(listed + ")\nnode i { data s = sum(f.source for f in edges(i)) }"), "1-2");
  EXPECT_THAT(refusal(listed + ", from = \"a\", to = \"sorce\")"), HasSubstr("'source'"));
  EXPECT_THAT(refusal(listed + ", from = \"a\")"), HasSubstr("go together"));
  EXPECT_THAT(refusal(listed + ", from = 1, to = 5)"), HasSubstr("from 1 to 4"));
  EXPECT_THAT(refusal(listed + ", adjacency = E)"), HasSubstr("not both"));
}

TEST_F(UntidyFiles, AListOfWholeNumbersOrAMatrixSettlesPandasHeader) {
  write("whole.csv", "0,1,2\n1,2,5\n");
  write("mixed.csv", "0,1,2\n1,2,0.5\n");
  write("square.csv", "0,1,2\n1,0,0.5\n2,0.5,0\n");
  EXPECT_THAT(load("network graph(read(\"whole.csv\"))").warnings, IsEmpty());
  EXPECT_THAT(load("network graph(adjacency = read(\"square.csv\"))").warnings, IsEmpty());
  for (const char* text : {"network graph(read(\"mixed.csv\"))",
                           "network path(3) node i { data Y = read(\"whole.csv\") }"}) {
    EXPECT_THAT(load(text).warnings, ElementsAre(AllOf(HasSubstr("prox:1:"), HasSubstr("pandas"))));
  }
}

TEST_F(UntidyFiles, JointWarnsOfKeysAndFilesInDoubt) {
  std::string rows;
  for (int k = 0; k < 5; ++k) {
    rows += "P" + std::to_string(k) + ",1\n";
  }
  write("s1.csv", "k,x\n" + rows);
  write("s2.csv", "k,x\np1,1\n,\n" + rows);
  EXPECT_THAT(
      load(R"(network path(2) data D = joint("s{i}.csv" for i in nodes, key = "k"))").warnings,
      ElementsAre(HasSubstr("'P1' and 'p1'"), HasSubstr("s2.csv, line 3")));
}

TEST_F(UntidyFiles, DummiesWarnsOfALevelThatIsSpeltInTwoWays) {
  write("s1.csv", "sex\nf\nm\nf\nm\nf\n");
  write("s2.csv", "sex\nF\nm\nF\nm\nF\n");
  EXPECT_THAT(
      load(R"(network path(2) data D = dummies(joint("s{i}.csv" for i in nodes)))").warnings,
      ElementsAre(HasSubstr("the sex levels 'F' and 'f'")));
}

TEST_F(UntidyFiles, SocWarnsOfAVectorForItsBound) {
  const std::string start = "network path(1) node i { var t[2], x[2] cost ";
  EXPECT_THAT(load(start + "soc(t, x) }").warnings, ElementsAre(HasSubstr("one cone")));
  EXPECT_THAT(load(start + "soc(t[1], x) + soc(stack(t, x)) }").warnings, IsEmpty());
}

}  // namespace
}  // namespace netprox
