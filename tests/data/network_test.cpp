#include "dsl/network/network.hpp"

#include <cmath>
#include <numeric>

#include "dsl/network/partition.hpp"
#include "dsl/network/random.hpp"
#include "dsl/network/slabs.hpp"
#include "tests/data/support.hpp"

namespace netprox::testing {
namespace {

/// The network as `drawn`, or the message that refuses it.
std::string graph_of(const std::string& edges, const std::string& nodes = "") {
  try {
    return drawn(graph_network(
        table_of(edges), nodes.empty() ? std::nullopt : std::optional(parse_table(nodes, "n.csv")),
        false));
  } catch (const Error& error) {
    return error.what();
  }
}

TEST(Network, GeneratorsFollowTheLanguage) {
  EXPECT_EQ(drawn(path_network(1)), "1:");
  EXPECT_EQ(drawn(ring_network(3)), "1 2 3: 1-2 2-3 3-1");
  EXPECT_EQ(drawn(star_network(3)), "1 2 3: 1-2 1-3");
  EXPECT_EQ(drawn(complete_network(3)), "1 2 3: 1-2 1-3 2-3");
  EXPECT_EQ(drawn(grid_network(2, 3)), "1 2 3 4 5 6: 1-2 1-4 2-3 2-5 3-6 4-5 5-6");
  EXPECT_THAT(fault_of([] { path_network(2.5); }), HasSubstr("whole"));
  EXPECT_THAT(fault_of([] { grid_network(-1, -1); }), HasSubstr("whole"));
  EXPECT_THAT(fault_of([] { complete_network(1e5); }), HasSubstr("limit"));
  EXPECT_THAT(fault_of([] { random_walk_network(HUGE_VAL, 1); }), HasSubstr("limit"));
}

TEST(Network, OrdersAndSpellsIds) {
  EXPECT_EQ(graph_of("10,007\n7.0,-2.5\n1e9,10\n"), "-2.5 007 10 1e9: 10-007 007--2.5 1e9-10");
  EXPECT_EQ(graph_of("from,to\nb,3\n3,a\n"), "b 3 a: b-3 3-a");
  EXPECT_EQ(graph_of("9007199254740993,9007199254740992\n"),
            "9007199254740992 9007199254740993: 9007199254740993-9007199254740992");
  EXPECT_EQ(graph_of("1,3\n", "id\n03\n2\n1\n"), "03 2 1: 1-03");
  EXPECT_EQ(graph_of("from,to\na,b\n", ",level\nb,1\na,1\n"), "b a: a-b");
}

TEST(Network, SimpleKeepsTheFirstEdgeOfEachPair) {
  const Network network = graph_network(table_of("a,b,w\n2,1,5\n3,3,6\n1,2,7\n1,4,8\n"), {}, true);
  EXPECT_EQ(drawn(network), "1 2 3 4: 2-1 1-4");
  EXPECT_EQ(shown(network.edge_table), "a|b|w: 2|1|5 / 1|4|8");
}

TEST(Network, TakesASparseMatrixAsItsStoredEntries) {
  const Network network = graph_network(
      table_of("%%MatrixMarket matrix coordinate real symmetric\n4 4 3\n4 1 2.5\n2 2 1\n2 1 0\n"),
      {}, false);
  EXPECT_EQ(drawn(network), "1 2 3 4: 4-1 2-1");
  EXPECT_EQ(shown(network.edge_table), "from|to|weight: 4|1|2.5 / 2|1|0");
}

TEST(Network, SaysWhyItRefuses) {
  EXPECT_THAT(graph_of("a,b\n1,2\n5,5.0\n"),
              AllOf(HasSubstr("t.csv, line 3"), HasSubstr("'5'"), HasSubstr("simple")));
  EXPECT_THAT(graph_of("1,2\n", "1\n2\n01\n"),
              AllOf(HasSubstr("n.csv, line 3"), HasSubstr("'01'")));
  EXPECT_THAT(graph_of("1,2\n2,14\n", "1\n2\n"),
              AllOf(HasSubstr("t.csv, line 2"), HasSubstr("'14'"), HasSubstr("n.csv")));
  EXPECT_THAT(graph_of("u,v\na,b\n", "a\nb\n"), HasSubstr("header = false"));
  EXPECT_THAT(graph_of("a,b\nb,c\n"), HasSubstr("header = false"));
  EXPECT_THAT(graph_of("a,b,0.5\nc,d,2\n"), HasSubstr("header = false"));
  EXPECT_THAT(graph_of("from,to\nstart,end\n1,2\n2,3\n"), HasSubstr("second header"));
  EXPECT_THAT(graph_of("1,2\n2,\n"), HasSubstr("empty"));
  EXPECT_THAT(graph_of("1,2\n2,NaN\n"), HasSubstr("expected an id"));
  EXPECT_THAT(graph_of("1\n2\n"), HasSubstr("two columns"));
  EXPECT_THAT(graph_of("from,to\n"), HasSubstr("no node"));
}

// Problem files depend on these numbers, so they must never change.
TEST(Random, GivesThePinnedNumbers) {
  EXPECT_EQ(Random(0).bits(), 0xE220A8397B1DCDAF);  // SplitMix64's first output
  EXPECT_THAT(randn(3, 1),
              ElementsAre(-0.15855199083906063, -0.7032460307787808, 0.6741503262813601));
  EXPECT_EQ(drawn(random_walk_network(5, 1)), "1 2 3 4 5: 4-2 2-3 3-4 3-1 1-5");
  EXPECT_THAT(fault_of([] { randn(1, 0.5); }), HasSubstr("seed"));
}

TEST(Random, DrawsFromTheNormalDistribution) {
  std::vector<double> draws = randn(40'000, 7);
  std::ranges::sort(draws);
  double distance = 0;  // Kolmogorov's; its 1% point here is 0.0081
  for (std::size_t k = 0; k < draws.size(); ++k) {
    const double expected = std::erfc(-draws[k] / std::sqrt(2.0)) / 2;
    distance = std::max(distance, std::abs(expected - static_cast<double>(k) / 40'000));
  }
  EXPECT_LT(distance, 0.0081);
  EXPECT_EQ(random_walk_network(500, 7).graph->num_components(), 1);
}

double unit_weight(Index /*node*/) { return 1; }

TEST(Slabs, AreTakenOnlyWhereTheyCutLittleAndBalance) {
  const auto long_grid = grid_network(300, 4).graph;
  const std::vector<int> part = cut_into_slabs(*long_grid, unit_weight, 3).value();
  for (Index node = 0; node < 1200; ++node) {
    ASSERT_EQ(part[node], node / 400);
  }
  EXPECT_FALSE(cut_into_slabs(*grid_network(4, 300).graph, unit_weight, 3));
  EXPECT_FALSE(cut_into_slabs(*long_grid, [](Index node) { return node == 7 ? 900 : 1; }, 3));
}

#ifdef NETPROX_WITH_METIS
struct Cut {
  std::ptrdiff_t edges = 0;
  double heaviest = 0;  ///< part, over the mean
};

Cut cut_of(const Graph& graph, int parts, const std::function<double(Index)>& weight) {
  ::testing::internal::CaptureStdout();
  const std::vector<int> part = partition(graph, weight, parts);
  EXPECT_EQ(::testing::internal::GetCapturedStdout(), "");
  std::vector<double> loads(parts);
  for (Index node = 0; node < graph.num_nodes(); ++node) {
    loads.at(part[node]) += weight(node);
  }
  return {std::ranges::count_if(graph.edges(), [&](Edge e) { return part[e.from] != part[e.to]; }),
          std::ranges::max(loads) * parts / std::accumulate(loads.begin(), loads.end(), 0.0)};
}

TEST(Partition, CutsAGridAlmostStraight) {
  for (const int side : {30, 300}) {  // the larger is clustered first
    const Cut cut = cut_of(*grid_network(side, side).graph, 4, unit_weight);
    EXPECT_LT(cut.edges, 2 * (2 * side));
    EXPECT_LT(cut.heaviest, 1.05);
  }
}

TEST(Partition, BalancesOddGraphs) {
  EXPECT_LT(cut_of(*star_network(60'000).graph, 3, unit_weight).heaviest, 1.05);
  EXPECT_LT(cut_of(Graph(60'000, {}), 3, unit_weight).heaviest, 1.05);
  const auto rising = [](Index node) { return node; };
  EXPECT_LT(cut_of(*path_network(1000).graph, 5, rising).heaviest, 1.05);
  const auto lopsided = [](Index node) { return node == 3 ? 1e9 : 1; };
  for (int parts = 2; parts < 9; ++parts) {
    EXPECT_NEAR(cut_of(*complete_network(9).graph, parts, lopsided).heaviest, parts, 1e-6);
  }
}
#endif

}  // namespace
}  // namespace netprox::testing
