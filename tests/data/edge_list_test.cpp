#include "dsl/data/text/text.hpp"
#include "dsl/network/adjacency.hpp"
#include "tests/data/support.hpp"

namespace netprox::testing {
namespace {

/// The network as `drawn` and then its doubts, or the message that refuses it.
std::string listed(const std::string& edges, const EndHints& hints = {}) {
  std::string text;
  const std::string fault = fault_of([&] {
    const Network network = graph_network(table_of(edges), {}, false, hints);
    text = with_hints(drawn(network), network.warnings);
  });
  return text.empty() ? fault : text;
}

std::string adjacent(const std::string& matrix, const std::optional<Table>& nodes = {}) {
  std::string text;
  const std::string fault = fault_of([&] {
    const Network network =
        graph_network(edges_of_adjacency(table_of(matrix), nodes), nodes, false);
    text = drawn(network);
    for (std::size_t row = 0; row < network.edge_table.rows(); ++row) {
      text += " " + network.edge_table.text(row, 2);
    }
  });
  return text.empty() ? fault : text;
}

TEST(EdgeList, FindsTheEndsByTheirNames) {
  using ::testing::StartsWith;
  const auto reads_all = [](const std::string& /*column*/) { return true; };
  EXPECT_EQ(listed("id,From,TO\n1,2,3\n"), "2 3: 2-3");
  EXPECT_EQ(listed("target,w,source\n1,2,3\n"), "1 3: 3-1");
  EXPECT_EQ(listed("source,target,from,to\n1,2,3,4\n"), "1 2: 1-2");
  EXPECT_THAT(listed("a,b,from,to\n1,2,3,4\n"),
              AllOf(StartsWith("3 4: 3-4"), HasSubstr(R"(from = "a", to = "b")")));
  EXPECT_EQ(listed("a,b,from,to\n1,2,3,4\n", {{}, reads_all}), "1 2: 1-2");
  EXPECT_THAT(listed("id,from,to\n1,2,3\n", {{}, reads_all}),
              AllOf(StartsWith("1 2: 1-2"), HasSubstr("as data")));
  EXPECT_THAT(listed("to,from\n1,2\n"), AllOf(StartsWith("1 2: 1-2"), HasSubstr("from =")));
  EXPECT_EQ(listed("to,from,c\n1,2,3\n", {EndColumns{2, 0}}), "1 3: 3-1");
}

TEST(EdgeList, WarnsOfOtherShapes) {
  for (const char* matrix :
       {"0 2 3\n2 0 4\n3 4 0\n", "0 1 5\n2 0 6\n3 4 0\n", "0 0 1\n0 0 1\n1 1 0\n",
        ",a,b\na,1,2\nb,3,4\n", "id,a,b\na,1,2\nb,3,4\n"}) {
    EXPECT_THAT(listed(matrix), HasSubstr("adjacency =")) << matrix;
  }
  EXPECT_THAT(listed("1 2 3 4\n2 3 4 5\n"), HasSubstr("transpose"));
  for (const char* list :
       {"id,u,v\n1,7,8\n2,8,9\n", "7,1,2\n8,2,3\n9,3,1\n", "1,2,3\n2,3,1\n3,1,2\n4,2,1\n",
        "name,bus0,bus1\nL1,a,b\n", "weight,from_node,to_node\n1.5,a,b\n1.5,b,c\n",
        "osmid,u,v,key\n5,1,2,0\n5,2,3,0\n", "road,here,there\nA1,a,b\nA2,b,c\nA3,c,a\n"}) {
    EXPECT_THAT(listed(list), HasSubstr("own id")) << list;
  }
  EXPECT_THAT(listed("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 5\n2 1 5\n"),
              HasSubstr("both triangles"));
  EXPECT_THAT(listed("u,v\na,b\nB,c\n"), HasSubstr("'b' and 'B'"));
  EXPECT_THAT(listed("ann bob\ncy dan\n"), HasSubstr("may be an edge"));
  EXPECT_THAT(listed("1.1,2\n1.10,3\n"), HasSubstr("'1.1' and '1.10'"));
  for (const char* plain :
       {"1 2\n2 1\n", "1 2 3\n2 3 1\n3 4 2\n", "1 2 5\n2 3 4\n", "2 1 3\n3 1 2\n4 2 7\n5 2 9\n",
        "2 1 5\n3 1 5\n4 1 5\n", "id,parent,size\n2,1,3\n3,1,2\n", "7,1\n7.0,2\n",
        "V1,V2,V3\n1,2,3\n1,3,4\n", "u v\nann bob\n", "id,boss,mentor\nb,a,c\nc,a,b\nd,b,c\n",
        "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 5\n2 3 5\n"}) {
    EXPECT_THAT(listed(plain), AllOf(HasSubstr("-"), ::testing::Not(HasSubstr("hint")))) << plain;
  }
}

TEST(Adjacency, GivesAnEdgeForEachPairOrEachEntry) {
  EXPECT_EQ(adjacent("9 2 0\n2 9 0\n0 0 9\n"), "1 2 3: 1-2 2");
  EXPECT_EQ(adjacent("0 0.3\n0.30000000000000004 0\n"), "1 2: 1-2 0.3");
  EXPECT_EQ(adjacent("0 2 0\n3 0 0\n4 0 0\n"), "1 2 3: 1-2 2-1 3-1 2 3 4");
  EXPECT_EQ(adjacent("%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 5\n3 1 0\n"),
            "1 2 3: 1-2 5");
  EXPECT_THAT(adjacent("1 2 3\n4 5 6\n"), HasSubstr("2 x 3"));
  EXPECT_THAT(adjacent("a,b\n0,\n1,0\n"), HasSubstr("line 2, column 2"));
}

TEST(Adjacency, TakesItsIdsFromLabelsOrFromTheNodes) {
  for (const char* matrix :
       {",b,a\nb,0,2\na,3,0\n", ",a,b\nb,2,0\na,0,3\n", "town,b,a\nb,,2\na,3,\n", "b,a\n0,2\n3,0\n",
        "b a\n1 0 2\n2 3 0\n", "V1 V2\nb 0 2\na 3 0\n"}) {
    EXPECT_EQ(adjacent(matrix), "b a: b-a a-b 2 3") << matrix;
  }
  EXPECT_EQ(adjacent(",9,7\n7,2,0\n9,0,3\n"), "7 9: 7-9 9-7 2 3");
  EXPECT_EQ(adjacent("0,1\n0,2\n0,0\n"), "0 1: 0-1 2");
  EXPECT_EQ(adjacent("0 2\n0 0\n", table_of("id\nx\ny\n")), "x y: x-y 2");
  EXPECT_EQ(adjacent("0 2\n0 0\n", table_of("id\n2\n1\n")), "2 1: 1-2 2");
  EXPECT_THAT(adjacent(",a,b\na,0,1\nc,1,0\n"), HasSubstr("same labels"));
  EXPECT_THAT(adjacent("0 2\n0 0\n", table_of("id\nx\n")), HasSubstr("'nodes' has 1"));
}

}  // namespace
}  // namespace netprox::testing
