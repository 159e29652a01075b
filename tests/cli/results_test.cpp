#include <linux/capability.h>
#include <sys/prctl.h>
#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <csignal>

#include "framework/io/files.hpp"
#include "framework/io/state_format.hpp"
#include "tests/cli/solve_fixture.hpp"

namespace netprox::cli::testing {
namespace {

namespace fs = std::filesystem;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;

TEST_F(Solve, TablesHoldTheVeryNumbersOfTheJson) {
  write("flow.prox", flow);
  const json result = answer({"solve", "flow.prox", "--out", "a/b"});
  EXPECT_EQ(json::parse(read("a/b/solution.json")), result);
  const CsvRow price = read_csv("a/b/nodes.csv").at(0);
  EXPECT_EQ(price.at("kind"), "multiplier");
  EXPECT_EQ(std::stod(price.at("value")), result["nodes"]["a"]["price"][0]);
  const std::map<std::string, std::string> keys{
      {"from_port", "from_ports"}, {"to_port", "to_ports"}, {"variable", "vars"}};
  const std::vector<CsvRow> rows = read_csv("a/b/edges.csv");
  EXPECT_EQ(rows.size(), 6);
  for (const CsvRow& row : rows) {
    const json& edge = result["edges"][std::stoi(row.at("edge")) - 1];
    EXPECT_EQ(row.at("from"), edge["from"].get<std::string>());
    EXPECT_EQ(std::stod(row.at("value")), edge[keys.at(row.at("kind"))][row.at("name")][0]);
  }
  const CsvRow last = read_csv("a/b/history.csv").back();
  EXPECT_EQ(std::stoi(last.at("round")), result["rounds"]);
  EXPECT_EQ(std::stod(last.at("objective")), result["objective"]);
  EXPECT_THAT(read("a/b/report.html"), HasSubstr("flow.prox"));
}

TEST_F(Solve, OddIdsStayText) {
  write("ids.csv",
        "from,to\n007,=1+1\n=1+1,\"a,\"\"b\"\"\"\n-5,<b>é\\</b>\n'x,\"two\nlines\"\n@a,-5\n");
  write("ids.prox", R"(network graph(edges = read("ids.csv"))
    node i { var x  cost sum_squares(x - 1) })");
  const json result = answer({"solve", "ids.prox", "--out", "out"});
  for (const char* id : {"007", "=1+1", "a,\"b\"", "-5", "<b>é\\</b>", "'x", "two\nlines", "@a"}) {
    EXPECT_TRUE(result["nodes"].contains(id)) << id;
  }
  std::vector<std::string> cells;
  for (const CsvRow& row : read_csv("out/nodes.csv")) {
    cells.push_back(row.at("node"));
  }
  EXPECT_THAT(cells, ElementsAre("007", "'=1+1", "a,\"b\"", "-5", "<b>é\\</b>", "''x", "two\nlines",
                                 "'@a"));
  EXPECT_THAT(read("out/report.html"), Not(HasSubstr("<b>é")));
}

TEST_F(Solve, RefusesABadFolderBeforeSolving) {
  write("out", "a file");
  expect_refused(endless, "cannot create the folder out");
  fs::remove(path("out"));
  fs::create_directories(path("out/nodes.csv"));
  expect_refused(endless, "nodes.csv");
  fs::remove(path("out/nodes.csv"));
  const OutputFolder in_use(path("out"));
  expect_refused(endless, "another netprox");
}

TEST_F(Solve, RefusesAnUnwritableFolderBeforeSolving) {
  fs::create_directory(path("out"));
  fs::permissions(path("out"), fs::perms::owner_read | fs::perms::owner_exec);
  // Root may write anywhere, unless it gives that up.
  const Ended ended = run(endless + Arguments{"--max-rounds", "10"},
                          [] { ::prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE); });
  if (exists("out/state.bin")) {
    GTEST_SKIP() << "permissions do not hold this user back";
  }
  EXPECT_EQ(ended.status, 2);
  EXPECT_EQ(ended.out, "");
  EXPECT_THAT(ended.err, HasSubstr("cannot write to the folder out: Permission denied"));
}

TEST_F(Solve, NeverWritesOverAnInput) {
  write("edges.csv", "1,2\n2,3\n");
  write("own.prox", R"(network graph(edges = read("edges.csv"))  node i { var x  cost l1(x) })");
  expect_refused({"solve", "own.prox", "--out", "."}, "edges.csv");
  expect_refused(mean + Arguments{"--out", "."}, "did not write");
  EXPECT_EQ(read("edges.csv"), "1,2\n2,3\n");
}

std::function<void()> limit_files_to(rlim_t bytes) {
  return [bytes] {
    const rlimit limit{bytes, bytes};
    ::setrlimit(RLIMIT_FSIZE, &limit);
  };
}

TEST_F(Solve, AFullDiskLosesNothing) {
  const Ended early = run(endless, limit_files_to(1000));
  EXPECT_EQ(early.status, 2);
  EXPECT_THAT(early.err, HasSubstr("cannot write to the folder out"));

  run(mean + Arguments{"--out", "out"});
  const std::string before = read("out/nodes.csv");
  write("long.prox", "network path(2000)  node i { var x  cost sum_squares(x - 1 / 3) }");
  const Ended late = run({"solve", "long.prox", "--out", "out"}, limit_files_to(8000));
  EXPECT_EQ(late.status, 1);
  EXPECT_THAT(late.err, HasSubstr("cannot write out/nodes.csv"));
  EXPECT_THAT(late.out, HasSubstr("solved"));
  EXPECT_EQ(read("out/nodes.csv"), before);
  EXPECT_EQ(std::distance(fs::directory_iterator(path("out")), {}), 7);
}

TEST_F(Solve, AWarmStartGoesOnWithTheSameIterates) {
  const Arguments plain = mean + Arguments{"--method", "plain", "--step", "0.02", "--tol", "0"};
  const json whole = answer(plain + Arguments{"--max-rounds", "40"}, 1);
  const json half = answer(plain + Arguments{"--max-rounds", "20", "--out", "out"}, 1);
  const json rest = answer(plain + Arguments{"--max-rounds", "20", "--warm-start", "out"}, 1);
  const auto entry = [](const json& result) { return result["nodes"]["1"]["x"][0].get<double>(); };
  EXPECT_NEAR(entry(rest), entry(whole), 1e-12);
  EXPECT_GT(std::abs(entry(half) - entry(whole)), 0.01);
}

TEST_F(Solve, ResumesAfterAKill) {
  start(endless + Arguments{"--checkpoint", "0.01"});
  wait_until([&] { return exists("out/state.bin"); });
  EXPECT_EQ(finish(SIGKILL).status, -SIGKILL);
  EXPECT_FALSE(exists("out/solution.json"));

  const std::int64_t saved = parse_state(read("out/state.bin"), "state.bin").rounds;
  const json whole =
      answer(endless + Arguments{"--max-rounds", std::to_string(saved + 5), "--out", "whole"}, 1);
  const json resumed = answer(endless + Arguments{"--max-rounds", "5", "--warm-start", "out"}, 1);
  for (const char* node : {"1", "2", "3", "4"}) {
    const double wanted = whole["nodes"][node]["x"][0];
    EXPECT_NEAR(resumed["nodes"][node]["x"][0].get<double>() / wanted, 1, 1e-10);
  }
  expect_mean(answer(mean + Arguments{"--warm-start", "out"}));
}

TEST_F(Solve, ASignalLeavesResultsAndAState) {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU}) {
    fs::remove_all(path("out"));
    start(endless + Arguments{"--checkpoint", "0.01", "--json"},
          [] { std::signal(SIGHUP, SIG_DFL); });
    wait_until([&] { return exists("out/state.bin"); });
    const Ended ended = finish(signal);
    EXPECT_EQ(ended.status, 1);
    EXPECT_EQ(json::parse(ended.out)["status"], "interrupted");
    EXPECT_EQ(read("out/solution.json"), ended.out);
    expect_mean(answer(mean + Arguments{"--warm-start", "out"}));
  }
}

TEST_F(Solve, RefusesAStateThatIsMissingDamagedOrAnothers) {
  const Arguments resume = mean + Arguments{"--warm-start", "out"};
  expect_refused(resume, "no saved state in out");
  run(mean + Arguments{"--out", "out"});
  std::string state = read("out/state.bin");
  state[state.size() / 2] ^= 1;
  write("out/state.bin", state);
  expect_refused(resume, "damaged");

  const std::string text = read("mean.prox");
  for (const char* network : {"path(3)", "path(5)", "star(4)"}) {
    SCOPED_TRACE(network);
    write("other.prox", std::string(text).replace(text.find("path(4)"), 7, network));
    run({"solve", "other.prox", "--out", "out"});
    expect_refused(resume, "does not match");
  }
}

TEST_F(Solve, KeepLocalLeavesOnePartToResumeFrom) {
  const Arguments local = mean + Arguments{"--out", "out", "--keep-local"};
  const json cold = answer(local);
  const json warm = answer(local + Arguments{"--warm-start", "out"});
  expect_mean(warm);
  EXPECT_LT(warm["rounds"], cold["rounds"]);
  EXPECT_EQ(std::distance(fs::directory_iterator(path("out/rank-0")), {}), 7);
}

TEST_F(Solve, OpensTheFilesOfFormatVersion1) {
  const json warm =
      answer(mean + Arguments{"--warm-start", frozen, "--reference", frozen, "--out", "out"});
  expect_mean(warm);
  EXPECT_LT(std::stod(read_csv("out/history.csv").at(0).at("reference_error")), 1e-6);
}

TEST_F(Solve, KeepsTheKeysAndColumnsOfFormatVersion1) {
  fs::copy(frozen, path("old"));
  const json now = answer(mean + Arguments{"--out", "out"}).flatten();
  const json then = json::parse(read("old/solution.json")).flatten();
  for (const auto& item : then.items()) {
    EXPECT_TRUE(now.contains(item.key())) << item.key();
  }
  for (const std::string table : {"nodes.csv", "edges.csv", "history.csv"}) {
    const std::string old = read("old/" + table);
    ASSERT_NE(old, "");
    EXPECT_THAT(read("out/" + table), ::testing::StartsWith(old.substr(0, old.find('\n'))));
  }
}

TEST_F(Solve, HistoryHasTheWorstErrorEveryTenRounds) {
  write("ref/solution.json", R"({"nodes": {"pooled": {"x": [2.5, 5]}}})");
  const json result = answer(mean + Arguments{"--method", "plain", "--step", "0.001", "--out",
                                              "out", "--max-rounds", "995", "--reference", "ref"},
                             1);
  double worst = 0;
  for (const json& node : result["nodes"]) {
    const std::vector<double> x = node["x"];
    worst = std::max(worst, std::hypot(x[0] - 2.5, x[1] - 5) / std::hypot(2.5, 5));
  }
  const std::vector<CsvRow> rows = read_csv("out/history.csv");
  ASSERT_EQ(rows.size(), 100);
  EXPECT_EQ(rows[98].at("round"), "990");
  EXPECT_NEAR(std::stod(rows[99].at("reference_error")), worst, 1e-14);
}

TEST_F(Solve, RefusesAReferenceThatDoesNotFit) {
  const Arguments compare = endless + Arguments{"--reference", "ref"};
  expect_refused(compare, "ref/solution.json");
  for (const auto& [text, words] : std::map<std::string, std::string>{
           {R"({"nodes": {"1": {"x": [1]}}})", "size"},
           {R"({"nodes": {"1": {"y": [1]}}})", "none of"},
           {R"({"nodes": {"1": {"x": [1, 2]}, "2": {"x": [1, 2]}}})", "node 3"},
           {R"({"nodes": {"1": {"x": [1, )", "damaged"},
           {R"({"rank": 0, "nodes": {"1": {"x": [1, 2]}}})", "one rank"},
           {R"({"format_version": 2})", "newer"}}) {
    write("ref/solution.json", text);
    expect_refused(compare, words);
  }
}

TEST_F(Solve, HistoryStaysShort) {
  run(endless + Arguments{"--max-rounds", "20000"});
  const std::vector<CsvRow> rows = read_csv("out/history.csv");
  EXPECT_LT(rows.size(), 200);
  EXPECT_EQ(rows.back().at("round"), "20000");
}

}  // namespace
}  // namespace netprox::cli::testing
