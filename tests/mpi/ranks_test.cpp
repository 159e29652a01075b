#include <csignal>
#include <netprox/load.hpp>

#include "framework/compile/program.hpp"
#include "framework/runtime/parallel/wavefront.hpp"
#include "tests/dsl/thread_ranks.hpp"
#include "tests/mpi/cluster.hpp"

namespace netprox::cli::testing {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;

constexpr const char* smoothing = R"(
  param n = 12
  param weight = 3
  network path(n)
  node i { var x[2]  cost sum_squares(x - [index(i) ^ 2, 1 / index(i)]) }
  edge e(i, j) { cost weight * l2(i.x - j.x) })";

constexpr const char* own_files = R"(
  network graph(nodes = read("nodes.csv"), edges = [[1, 2], [2, 3]])
  node i { data a = read("a{i}.csv")  var x  cost sum_squares(x - a) }
  edge e(i, j) { cost consensus(i.x, j.x) })";

Arguments plain_rounds(int rounds) {
  return {"--method", "plain", "--tol", "0", "--max-rounds", std::to_string(rounds)};
}

TEST_F(Cluster, PlainMatchesOneProcessOnTheWholeGallery) {
  for (const auto& entry : std::filesystem::directory_iterator(gallery)) {
    if (entry.path().extension() == ".prox") {
      SCOPED_TRACE(entry.path());
      const Arguments arguments = Arguments{entry.path()} + plain_rounds(40);
      expect_same_answer(solve_on(3, arguments), solve_on(0, arguments), 1e-10);
    }
  }
}

class Sites : public Cluster {
 protected:
  /// Gives each site of the diabetes study a folder with no other site's file.
  std::vector<std::string> deal_out(const std::string& problem) {
    const Json alone = solve_on(0, {gallery + problem, "--max-rounds", "1"});
    std::vector<std::string> sites;
    for (const auto& node : alone["nodes"].items()) {
      const std::string& site = sites.emplace_back(node.key());
      std::filesystem::create_directories(path(site) / "diabetes");
      for (const std::string& file :
           Arguments{problem, "diabetes/links.csv", "diabetes/" + site + ".csv"}) {
        std::filesystem::copy_file(gallery + file, path(site) / file);
      }
    }
    return sites;
  }
};

TEST_F(Sites, OpenOnlyTheirOwnPartsOfAJointTable) {
  const std::vector<std::string> sites = deal_out("sparse_fit.prox");
  const Ended ended = run_in(sites, {"solve", "sparse_fit.prox", "--json"});
  ASSERT_EQ(ended.status, 0) << ended.err;
  const Json central =
      Json::parse(read(NETPROX_SOURCE_DIR "/tests/gallery/answers/sparse_fit.json"));
  expect_close(Json::parse(ended.out)["globals"]["beta"], central["globals"]["beta"], 1e-2);
}

TEST_F(Sites, AllLearnOfAFaultInOneCell) {
  write("1.csv", "id,x\na,1\n");
  write("2.csv", "id,x\nb,-1\n");
  write(
      "p.prox",
      R"(network path(2) data D = joint("{i}.csv" for i in nodes, key = "id") report m = mean(sqrt(D.x)))");
  const Ended ended = run_on(2, {"solve", "p.prox"});
  EXPECT_EQ(ended.status, 2);
  EXPECT_THAT(ended.err, HasSubstr("the key 'b'"));
}

TEST_F(Sites, KeepTheirFilesAndAllGetTheCentralAnswer) {
  const std::vector<std::string> sites = deal_out("diabetes.prox");
  const Ended ended = run_in(sites, {"solve", "diabetes.prox", "--json"});
  ASSERT_EQ(ended.status, 0) << ended.err;
  const Json answer = Json::parse(ended.out);
  const Json central = Json::parse(read(NETPROX_SOURCE_DIR "/tests/gallery/answers/diabetes.json"));
  EXPECT_EQ(answer["ranks"], 6);
  expect_close(answer["objective"], central["objective"], 1e-4);
  Json betas;
  for (const std::string& site : sites) {
    for (const Json& entry : answer["nodes"][site]["beta"]) {
      betas.push_back(entry);
    }
  }
  expect_close(betas, central["nodes"]["beta"], 1e-2);
}

TEST_F(Cluster, StandardizesAcrossRanksAsOneProcessDoes) {
  const Arguments arguments =
      Arguments{gallery + "diabetes.prox", "--set", "standardize=true", "--set", "eps=15"} +
      plain_rounds(20);
  expect_same_answer(solve_on(2, arguments), solve_on(0, arguments), 1e-10);
}

TEST_F(Cluster, WhitensAndGoesOnFromAStateOfOtherRanks) {
  write("p.prox", R"(network path(3)
    node i {
      data t = 2000 + index(i) + [0, 0.25, 0.5]
      var b[2]
      cost sum_squares(t * b[1] + b[2] - (3 * t - 5000))
    }
    edge e(i, j) { cost consensus(i.b, j.b) })");
  const Json cold = solve_on(3, {"p.prox", "--out", "out", "--max-rounds", "300"});
  EXPECT_EQ(cold["status"], "solved");
  const Json warm = solve_on(2, {"p.prox", "--warm-start", "out"});
  EXPECT_LT(warm["rounds"], cold["rounds"]);
  expect_close(warm["nodes"]["3"]["b"], {3, -5000}, 1e-4);
}

TEST_F(Cluster, StartsAfreshFromTheStateOfAMergedRun) {
  write("p.prox", R"(network path(3)
    node i { var x  cost sum_squares(x - index(i)) }
    edge e(i, j) { cost consensus(i.x, j.x) })");
  const Json merged = solve_on(0, {"p.prox", "--merge", "always", "--out", "out"});
  EXPECT_EQ(merged["merged"], true);
  const Json apart = solve_on(2, {"p.prox", "--merge", "always", "--warm-start", "out"});
  EXPECT_EQ(apart["merged"], false);
  EXPECT_EQ(apart["warnings"].size(), 1);
  expect_same_answer(apart, merged, 1e-4);
}

TEST_F(Cluster, EachLevelOfScalingGivesTheSameAnswer) {
  write("p.prox", smoothing);
  const Json alone = solve_on(0, {"p.prox"});
  for (const char* level : {"full", "diagonal", "none"}) {
    expect_same_answer(solve_on(3, {"p.prox", "--scaling", level}), alone, 1e-3);
  }
}

TEST_F(Cluster, WorksOutSumsAndReportsAcrossRanks) {
  write("p.prox", R"(network ring(7) var level[2]
    edge e(i, j) { var f  cost index(e) * f^2 }
    node i {
      var x
      cost (x - index(i))^2 + sum_squares(level - x) + abs(sum(x - j.x for j in neighbors(i)))
      subject to sum(e.f for e in edges(i)) >= x
      report around = sum(j.x * x for j in neighbors(i)) + max(e.f for e in edges(i))
    }
    edge e(i, j) { report step = j.x - i.x }
    cost 9 * l1(level[2])
    subject to budget: sum(e.f for e in edges) + max(i.x for i in nodes) <= 9
    report all = [i.x for i in nodes])");
  const Json alone = solve_on(0, {"p.prox", "--tol", "1e-8"});
  const Json shared = solve_on(3, {"p.prox", "--tol", "1e-8"});
  ASSERT_EQ(alone["status"], "solved");
  expect_same_answer(shared, alone, 1e-4);
  expect_close(shared["globals"], alone["globals"], 1e-4);
  expect_close(shared["reports"], alone["reports"], 1e-4);
}

TEST_F(Cluster, GathersADirectionFromAllRanks) {
  write("p.prox", R"(network path(3)
    node i { var x  cost -x }
    edge e(i, j) { subject to j.x == 2 * i.x })");
  const Json result = solve_on(3, {"p.prox"});
  ASSERT_EQ(result["status"], "unbounded");
  std::map<std::string, double> rate;
  for (const Json& move : result["certificate"]["direction"]) {
    rate[move["node"]] = move["rate"];
  }
  EXPECT_GT(rate["1"], 0);
  EXPECT_NEAR(rate["3"] / rate["1"], 4, 1e-8);
}

TEST_F(Cluster, PlainSendsOnlyTheCutEdgesToNeighbours) {
  write("p.prox", smoothing);
  const Json few = solve_on(2, Arguments{"p.prox"} + plain_rounds(100))["traffic"];
  const Json many = solve_on(2, Arguments{"p.prox"} + plain_rounds(300))["traffic"];
  const auto more = [&](const char* key) { return many[key].get<int>() - few[key].get<int>(); };
  // One edge is cut: each round, each of two ranks sends two doubles.
  EXPECT_EQ(more("neighbour_messages"), 200 * 2);
  EXPECT_EQ(more("neighbour_bytes"), 200 * 2 * 2 * 8);
  EXPECT_EQ(more("collective_messages"), 0);
}

TEST_F(Cluster, WavesMeetAtTheBorders) {
  const std::string text = R"(data A = randn(7000, 100, seed = 1)
                     network path(7000)
                     node i { var x[100]  cost sum_squares(x - A[index(i), :]) }
                     edge e(i, j) { cost 5 * l2(i.x - j.x) })";
  const Registry registry = Registry::standard();
  on_ranks([&](Transport& transport) {
    const Program part =
        compile(load_text(text, "p.prox", registry, {}, transport).problem, {}, transport);
    Workers workers(1);
    EXPECT_GT(Wavefront(part, Schedules(part), workers, transport).most_rounds(), 1);
  });
  write("p.prox", text);
  const auto objective_on = [&](int ranks) {
    const std::string out =
        run_on(ranks, Arguments{"solve", "p.prox", "--json"} + plain_rounds(23)).out;
    return std::stod(out.substr(out.find(':', out.find("\"objective\"")) + 1, 40));
  };
  const double alone = objective_on(1);
  EXPECT_NEAR(objective_on(num_ranks), alone, 1e-12 * alone);
}

TEST_F(Cluster, SolvesWithMoreRanksThanNodes) {
  write("p.prox", smoothing);
  const Arguments arguments{"p.prox", "--set", "n=2", "--set", "weight=1", "--tol", "1e-9"};
  const Json answer = solve_on(4, arguments);
  EXPECT_EQ(answer["status"], "solved");
  expect_same_answer(answer, solve_on(0, arguments), 1e-6);
}

TEST_F(Cluster, AllRanksFindAConflictAcrossTheCut) {
  write("p.prox", R"(network path(2)
                     node i { var x  subject to x == index(i) }
                     edge e(i, j) { cost consensus(i.x, j.x) })");
  EXPECT_EQ(solve_on(2, {"p.prox"})["status"], "infeasible");
}

TEST_F(Cluster, BadInputOnSomeRanksEndsAllWithTheFirstFault) {
  write("p.prox", own_files);
  write("nodes.csv", "id,rank,far\n1,0,0\n2,2,3\n3,1,0\n");
  write("a1.csv", "1\n");
  write("a2.csv", "a\noops\n");
  const Ended ended = run_on(3, {"solve", "p.prox", "--place", "rank"});
  EXPECT_EQ(ended.status, 2);
  EXPECT_EQ(ended.out, "");
  EXPECT_THAT(ended.err, AllOf(HasSubstr("a2.csv, line 2"), Not(HasSubstr("a3.csv"))));
  EXPECT_EQ(ended.err.find("error:"), ended.err.rfind("error:")) << ended.err;

  const Ended misplaced = run_on(3, {"solve", "p.prox", "--place", "far"});
  EXPECT_EQ(misplaced.status, 2);
  EXPECT_THAT(misplaced.err, AllOf(HasSubstr("nodes.csv, line 3"), HasSubstr("0 to 2")));
}

TEST_F(Cluster, RefusesRanksWithDifferentProblems) {
  write("a/p.prox", smoothing);
  write("b/p.prox", std::string(smoothing) + " node i { cost l1(x) }");
  const Ended ended = run_in({"a", "b"}, {"solve", "p.prox"});
  EXPECT_EQ(ended.status, 2);
  EXPECT_THAT(ended.err, HasSubstr("differ"));
}

TEST_F(Cluster, KeepLocalLeavesEachRankItsOwnNodes) {
  for (const std::string folder : {"a", "b"}) {
    write(folder + "/p.prox", own_files);
    write(folder + "/nodes.csv", "id,rank\n1,1\n2,0\n3,1\n");
  }
  write("b/a1.csv", "1\n");
  write("a/a2.csv", "2\n");
  write("b/a3.csv", "9\n");
  const Ended ended =
      run_in({"a", "b"}, {"solve", "p.prox", "--place", "rank", "--out", "out", "--keep-local"});
  ASSERT_EQ(ended.status, 0) << ended.err;
  const auto nodes_in = [&](const std::string& folder) {
    std::vector<std::string> nodes;
    for (const CsvRow& row : read_csv(folder + "/nodes.csv")) {
      nodes.push_back(row.at("node"));
      EXPECT_NEAR(std::stod(row.at("value")), 4, 1e-4);
    }
    return nodes;
  };
  EXPECT_THAT(nodes_in("a/out/rank-0"), ElementsAre("2"));
  EXPECT_THAT(nodes_in("b/out/rank-1"), ElementsAre("1", "3"));
  EXPECT_FALSE(exists("a/out/rank-1") || exists("a/out/solution.json"));
}

TEST_F(Cluster, PlainGoesOnExactlyOnAnotherNumberOfRanks) {
  write("p.prox", smoothing);
  const Json unbroken = solve_on(0, Arguments{"p.prox"} + plain_rounds(12));
  solve_on(2, Arguments{"p.prox", "--out", "run", "--keep-local"} + plain_rounds(5));
  expect_same_answer(solve_on(3, Arguments{"p.prox", "--warm-start", "run"} + plain_rounds(7)),
                     unbroken, 1e-10);
}

TEST_F(Cluster, ResumesFromACheckpointAfterARankIsKilled) {
  write("p.prox", smoothing);
  launch(Arguments{"-n", "2", "sh", "-c", R"(echo $$ > pid$OMPI_COMM_WORLD_RANK; exec "$0" "$@")",
                   program, "solve", "p.prox", "--out", "run", "--checkpoint", "0.2"} +
         plain_rounds(2'000'000'000));
  ASSERT_NO_FATAL_FAILURE(wait_until([&] { return exists("run/state.bin"); }));
  ::kill(std::stoi(read("pid1")), SIGKILL);
  EXPECT_NE(finish().status, 0);

  // One more round from the checkpoint, and from the start, tell that the state was used.
  const Arguments resume{"p.prox", "--warm-start", "run"};
  const Json next = solve_on(3, resume + plain_rounds(1));
  expect_same_answer(next, solve_on(0, resume + plain_rounds(1)), 1e-10);
  EXPECT_NE(next["objective"], solve_on(0, Arguments{"p.prox"} + plain_rounds(1))["objective"]);
  expect_close(solve_on(3, resume)["objective"], solve_on(0, {"p.prox"})["objective"], 1e-5);
}

const std::string unruly = "plugin \"" NETPROX_BUILD_DIR R"(/cli_fixtures/unruly"
  param fault = 6  network path(2)
  node i { var x  cost unruly(x - index(i), fault = fault) }
  edge e(i, j) { cost consensus(i.x, j.x) })";

TEST_F(Cluster, SavesAStateOnASchedulersWarningHoweverSlowTheRounds) {
  write("p.prox", unruly);
  launch({"-n", "2", program, "solve", "p.prox", "--out", "run", "--method", "plain", "--step",
          "1e-6"});
  ASSERT_NO_FATAL_FAILURE(wait_until([&] { return exists("reached"); }));
  EXPECT_EQ(finish(SIGUSR1).status, 1);
  EXPECT_EQ(Json::parse(read("run/solution.json"))["status"], "interrupted");
  EXPECT_EQ(solve_on(0, {"p.prox", "--set", "fault=0", "--warm-start", "run"})["status"], "solved");
}

TEST_F(Cluster, StopsBeforeTheFirstRoundWhileOneRankIsBusy) {
  write("p.prox", R"(network path(2)
    node i { var x  cost sum_squares(x - 1) }
    node i where i == 2 {
      data A = randn(1500, 1500, seed = 1)
      cost sum_squares(x - sum(sum(A * (A + k)) for k in 1:30000))
    })");
  const Json result = solve_on(2, {"p.prox", "--time-limit", "0.3"});
  EXPECT_EQ(result["status"], "time_limit");
  EXPECT_EQ(result["rounds"], 0);
  write("p.prox", smoothing);
  EXPECT_EQ(solve_on(2, {"p.prox", "--time-limit", "1e-9"})["rounds"], 0);
}

TEST_F(Cluster, LosesOneRowOfABatchToACrash) {
  write("p.prox", unruly);
  EXPECT_EQ(run_on(2, {"batch", "p.prox", "--sweep", "fault=0,1", "--out", "out"}).status, 1);
  const std::vector<CsvRow> rows = read_csv("out/summary.csv");
  EXPECT_EQ(rows.at(0).at("status"), "solved");
  EXPECT_THAT(rows.at(1).at("message"), ::testing::HasSubstr("'unruly' crashed"));
}

TEST_F(Cluster, DealsOutTheRunsOfABatch) {
  write("p.prox", smoothing);
  const Arguments batch{"batch", "p.prox", "--sweep", "n=3,4,5", "--sweep", "weight=1,2", "--out"};
  const Ended ended = run_on(2, batch + Arguments{"ranks"});
  ASSERT_EQ(ended.status, 0) << ended.err;
  ASSERT_EQ(run(batch + Arguments{"alone"}).status, 0);
  const std::vector<CsvRow> rows = read_csv("ranks/summary.csv");
  const std::vector<CsvRow> expected = read_csv("alone/summary.csv");
  ASSERT_EQ(rows.size(), 6);
  for (std::size_t k = 0; k < rows.size(); ++k) {
    EXPECT_EQ(rows[k].at("status"), "solved");
    expect_close(std::stod(rows[k].at("objective")), std::stod(expected[k].at("objective")), 1e-5);
  }
}

}  // namespace
}  // namespace netprox::cli::testing
