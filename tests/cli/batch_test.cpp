#include <sys/inotify.h>
#include <unistd.h>

#include <csignal>
#include <netprox/error.hpp>
#include <set>

#include "cli/batch/plan.hpp"
#include "cli/batch/predictor.hpp"
#include "dsl/data/formats/read.hpp"
#include "dsl/data/table/packed_table.hpp"
#include "tests/cli/sandbox.hpp"

namespace netprox::cli::testing {
namespace {

namespace fs = std::filesystem;
using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using Texts = std::vector<std::string>;

Texts values_of(std::string_view sweep) {
  Texts values;
  for (const Texts& row : parse_sweep(sweep).rows) {
    values.push_back(row.at(0));
  }
  return values;
}

TEST(Sweeps, ExpandRanges) {
  EXPECT_THAT(values_of("a=x, 007,C:d"), ElementsAre("x", "007", "C:d"));
  EXPECT_THAT(values_of("a=1:3,10,1:-1"), ElementsAre("1", "2", "3", "10", "1", "0", "-1"));
  EXPECT_THAT(values_of("a=lin:-0.1:0.3:5"), ElementsAre("-0.1", "0", "0.1", "0.2", "0.3"));
  EXPECT_THAT(values_of("a=log:100:0.01:5"), ElementsAre("100", "10", "1", "0.1", "0.01"));
}

TEST(Sweeps, RefuseWhatIsUnclear) {
  for (const char* text : {"a", "=1", "a=", "a=1,,2", "a=0:0.5", "a=1:2:9", "a=lin:0:1", "a=1:1e9",
                           "a=lin:0:1:1", "a=log:0:1:5", "a=lin:0:inf:3", "a=lin:0:1:1e12"}) {
    EXPECT_THROW(parse_sweep(text), Error) << text;
  }
}

TEST(Plans, CutPathsOnlyToKeepEveryWorkerBusy) {
  const Plan plan =
      make_plan({"p.prox"}, {parse_sweep("a=1,2"), parse_sweep("b=1:70"), parse_sweep("c=1")});
  for (const auto& [workers, count] :
       std::map<std::size_t, std::size_t>{{1, 2}, {2, 2}, {3, 4}, {6, 6}, {999, 140}}) {
    const std::vector<Chain> chains = make_chains(plan.runs.size(), plan.path_length, workers);
    EXPECT_EQ(chains.size(), count);
    std::size_t next = 0;
    for (const Chain& chain : chains) {
      EXPECT_EQ(chain.begin, next);
      EXPECT_EQ(plan.runs[chain.begin].values[0], plan.runs[chain.end - 1].values[0]);
      next = chain.end;
    }
    EXPECT_EQ(next, 140);
  }
}

TEST(Plans, GiveEachRunASafeFolderOfItsOwn) {
  const Plan plan = make_plan({"p.prox"}, {parse_sweep("a=../x,.._x,../x")});
  std::set<fs::path> folders;
  for (const cli::Run& run : plan.runs) {
    EXPECT_EQ(fs::path(run.folder).parent_path(), "runs");
    folders.insert(run.folder);
  }
  EXPECT_EQ(folders.size(), 3);
}

TEST(PackedTables, KeepTheirTextLinesAndLabels) {
  for (const char* text : {",id,level\nr1,007,1.5\n\nr2,mill,\n",
                           "%%MatrixMarket matrix coordinate real general\n2 2 1\n2 1 4.5\n"}) {
    const Table parsed = parse_table(text, "t.txt");
    const Table unpacked = unpack_table(pack_table(parsed));
    EXPECT_EQ(unpacked.names(), parsed.names());
    EXPECT_EQ(pack_table(unpacked), pack_table(parsed));
    ASSERT_EQ(unpacked.rows(), 2);
    for (const std::size_t cell : {0, 1, 2, 3}) {
      EXPECT_EQ(unpacked.text(cell / 2, cell % 2), parsed.text(cell / 2, cell % 2));
      EXPECT_EQ(unpacked.where(cell / 2, cell % 2), parsed.where(cell / 2, cell % 2));
    }
  }
}

/// Run k has the objective 5 * (scale * a)^2, where a and its tolerance come from k.csv.
class Batch : public Sandbox {
 protected:
  Batch() {
    write("p.prox", R"(param k = 1  param scale = 1
      data T = read("{k}.csv")
      network path(4)
      node i { var x  cost sum_squares(x - scale * index(i) * sum(T.a)) }
      edge e(i, j) { cost consensus(i.x, j.x) }
      solve { tol = sum(T.tol), max_rounds = 1e15 })");
    for (const int k : {1, 2, 3, 4}) {
      write_data(k, k);
    }
  }

  void write_data(int k, int a, const std::string& tol = "1e-8") const {
    write(std::to_string(k) + ".csv", "a,tol\n" + std::to_string(a) + ',' + tol + '\n');
  }

  static Arguments sweep(const std::string& out, const Arguments& more = {}) {
    Arguments arguments{"batch", "p.prox", "--out", out, "--sweep", "k=1:4"};
    arguments.insert(arguments.end(), more.begin(), more.end());
    return arguments;
  }

  Texts column(const std::string& out, const std::string& name) const {
    Texts cells;
    for (const CsvRow& row : read_csv(out + "/summary.csv")) {
      cells.push_back(row.at(name));
    }
    return cells;
  }

  void expect_same_answers(const std::string& one, const std::string& other) const {
    for (const char* name : {"status", "objective", "rounds", "start", "folder"}) {
      EXPECT_EQ(column(one, name), column(other, name));
    }
    for (const std::string& folder : column(one, "folder")) {
      EXPECT_EQ(read(fs::path(one) / folder / "nodes.csv"),
                read(fs::path(other) / folder / "nodes.csv"));
    }
  }

  /// Signals a batch in its third run, which tolerance 0 makes endless, and then mends that run.
  Ended stop_midway(int signal) {
    EXPECT_EQ(run(sweep("whole")).status, 0);
    write_data(3, 3, "0");
    start(sweep("out"));
    wait_until([&] { return exists("out/" + column("whole", "folder").at(2)); });
    Ended ended = finish(signal);
    write_data(3, 3);
    return ended;
  }
};

TEST_F(Batch, SweepsMultiplyInAFixedOrder) {
  EXPECT_EQ(run(sweep("out", {"--sweep", "scale=1,10"})).status, 0);
  EXPECT_THAT(column("out", "k"), ElementsAre("1", "1", "2", "2", "3", "3", "4", "4"));
  for (const CsvRow& row : read_csv("out/summary.csv")) {
    const double size = std::stod(row.at("k")) * std::stod(row.at("scale"));
    EXPECT_EQ(row.at("file"), "p.prox");
    EXPECT_NEAR(std::stod(row.at("objective")) / (size * size), 5, 1e-5);
    EXPECT_EQ(row.at("start"), row.at("scale") == "1" ? "cold" : "warm");
    EXPECT_THAT(read("out/" + row.at("folder") + "/solution.json"), HasSubstr(row.at("objective")));
  }
  EXPECT_THAT(read("out/report.html"), HasSubstr("scale"));
}

TEST_F(Batch, JobsChangeNoAnswer) {
  run(sweep("one", {"--sweep", "scale=1:3", "--jobs", "1"}));
  EXPECT_EQ(run(sweep("three", {"--sweep", "scale=1:3", "--jobs", "3"})).status, 0);
  expect_same_answers("one", "three");
}

TEST_F(Batch, JobsShareASingleSweep) {
  EXPECT_EQ(run(sweep("out", {"--jobs", "2"})).status, 0);
  EXPECT_THAT(column("out", "start"), ElementsAre("cold", "warm", "cold", "warm"));
  EXPECT_NEAR(std::stod(column("out", "objective").at(3)), 80, 1e-4);
}

TEST_F(Batch, WarmStartsSaveRoundsWhereSizesAgree) {
  write("n.prox", R"(param n = 1  network path(n)
    node i { var x  cost sum_squares(x - index(i)) }  edge e(i, j) { cost consensus(i.x, j.x) })");
  EXPECT_EQ(run({"batch", "n.prox", "--sweep", "n=9,9,10,8", "--out", "warm"}).status, 0);
  EXPECT_THAT(column("warm", "start"), ElementsAre("cold", "warm", "cold", "cold"));
  run({"batch", "n.prox", "--sweep", "n=9,9,10,8", "--out", "cold", "--cold"});
  EXPECT_THAT(column("cold", "start"), Each("cold"));
  EXPECT_LT(std::stoi(column("warm", "rounds").at(1)), std::stoi(column("cold", "rounds").at(1)));
}

TEST_F(Batch, PredictsAPathThatIsLinear) {
  run({"batch", "p.prox", "--sweep", "scale=1,2,3.5,6,4", "--out", "out", "--method", "plain"});
  const Texts rounds = column("out", "rounds");
  ASSERT_THAT(column("out", "status"), Each("solved"));
  for (const std::size_t predicted : {2, 3}) {
    EXPECT_LT(2 * std::stoi(rounds.at(predicted)), std::stoi(rounds.at(1)));
  }
  EXPECT_NEAR(std::stod(column("out", "objective").at(3)), 180, 1e-4);
}

TEST_F(Batch, PredictsALassoPathOverSeveralNodes) {
  write("lasso.prox", R"(param lambda = 1  network ring(6)  var b[30]
    node i {
      data own = 5 * index(i) - 4 : 5 * index(i)
      cost sum_squares(b[own] - [0.5, 0, 0, -0.05, 0.001] * index(i))
    }
    cost lambda * l1(b))");
  // No coefficient leaves 0 on this stretch, though a node's share of their costs may be used up.
  run({"batch", "lasso.prox", "--sweep", "lambda=log:0.9:0.7:20", "--out", "out"});
  ASSERT_THAT(column("out", "status"), Each("solved"));
  const Texts rounds = column("out", "rounds");
  for (std::size_t predicted = 2; predicted < rounds.size(); ++predicted) {
    EXPECT_LE(std::stoi(rounds[predicted]), 20) << predicted;
  }
}

TEST(Predictor, FollowsOneNumberThatGoesOnAlike) {
  const auto reach = [](const Texts& first, const Texts& second, const Texts& third) {
    const cli::Run second_last{"p", first, ""};
    const cli::Run last{"p", second, ""};
    return secant_reach({&last, &second_last}, {"p", third, ""});
  };
  EXPECT_EQ(reach({"a", "8"}, {"a", "4"}, {"a", "2"}), 0.5);
  EXPECT_EQ(reach({"1"}, {"2"}, {"1.5"}), std::nullopt);
  EXPECT_EQ(reach({"1"}, {"1"}, {"2"}), std::nullopt);
  EXPECT_EQ(reach({"1"}, {"10"}, {"100"}), std::nullopt);
  EXPECT_EQ(reach({"a"}, {"b"}, {"c"}), std::nullopt);
  EXPECT_EQ(reach({"1", "1"}, {"2", "2"}, {"3", "3"}), std::nullopt);
}

TEST_F(Batch, AWarmStartThatFailsIsMadeUpForCold) {
  // A fixed step gains digits at a fixed rate: enough for 8 of them, but not for 108.
  const Ended ended = run({"batch", "p.prox", "--sweep", "scale=1e100,1", "--out", "out",
                           "--method", "plain", "--max-rounds", "400"});
  EXPECT_EQ(ended.status, 0) << ended.out;
  EXPECT_THAT(column("out", "start"), Each("cold"));
  EXPECT_NEAR(std::stod(column("out", "objective").at(1)), 5, 1e-5);
}

TEST_F(Batch, ReadsItsDataOnceHoweverManyRuns) {
  const int watch = ::inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
  // Closings are watched too, since two like events in a row would be merged.
  ASSERT_GE(::inotify_add_watch(watch, path("1.csv").c_str(), IN_OPEN | IN_CLOSE), 0);
  EXPECT_EQ(run({"batch", "p.prox", "--sweep", "scale=1:8", "--out", "out"}).status, 0);
  int openings = 0;
  for (inotify_event event{}; ::read(watch, &event, sizeof event) > 0;) {
    openings += (event.mask & IN_OPEN) != 0 ? 1 : 0;
  }
  ::close(watch);
  EXPECT_EQ(openings, 2) << "once for its table, and once for its checksum";
}

TEST_F(Batch, ABadRunDoesNotStopTheRest) {
  fs::remove(path("2.csv"));
  EXPECT_EQ(run(sweep("out")).status, 1);
  EXPECT_THAT(column("out", "status"), ElementsAre("solved", "error", "solved", "solved"));
  EXPECT_THAT(column("out", "message").at(1), HasSubstr("2.csv"));
  write_data(2, 2);
  const Ended again = run(sweep("out"));
  EXPECT_EQ(again.status, 0);
  EXPECT_THAT(again.err, HasSubstr("kept 3 runs"));
}

TEST_F(Batch, TellsOnceOfAFaultThatAllRunsShare) {
  const Ended ended = run({"batch", "p.prox", "--sweep", "scael=1:3", "--out", "out"});
  EXPECT_EQ(ended.status, 1);
  EXPECT_THAT(column("out", "status"), ElementsAre("error", "error", "error"));
  EXPECT_THAT(ended.err, HasSubstr("error: "));
  EXPECT_EQ(ended.err.find("error: "), ended.err.rfind("error: "));
}

TEST_F(Batch, TakesRunsFromATable) {
  write("runs.csv", "k;scale\n2;0,5\n3;\n");
  EXPECT_EQ(run({"batch", "p.prox", "--runs", "runs.csv", "--out", "out"}).status, 0);
  const Texts objectives = column("out", "objective");
  ASSERT_EQ(objectives.size(), 2);
  EXPECT_NEAR(std::stod(objectives[0]), 5, 1e-4);
  EXPECT_NEAR(std::stod(objectives[1]), 45, 1e-4);
}

TEST(Sweeps, ReadATablesNumbersAsItsFileMeansThem) {
  EXPECT_THAT(parse_runs_table("a;b;c\n1.250,5;1.200;007\n", "runs.csv").rows.at(0),
              ElementsAre("1250.5", "1200", "007"));
  EXPECT_THAT(parse_runs_table("a,b\n1,2\n,\n3,4\n,\n", "runs.csv").rows,
              ElementsAre(ElementsAre("1", "2"), ElementsAre("", ""), ElementsAre("3", "4")));
  EXPECT_THROW(parse_runs_table("a;b\n1,5;1.200\n", "runs.csv"), Error);
}

TEST_F(Batch, KeepsOddParamsApartFromItsOwnColumns) {
  write("f.prox", R"(param file = "a"  network path(1)  node i { var x  cost l1(x) })");
  run({"batch", "f.prox", "--sweep", "file==SUM(A1)", "--out", "out"});
  EXPECT_THAT(column("out", "file"), ElementsAre("f.prox"));
  EXPECT_THAT(column("out", "param.file"), ElementsAre("'=SUM(A1)"));
}

TEST_F(Batch, GoesOnAfterAKill) {
  EXPECT_EQ(stop_midway(SIGKILL).status, -SIGKILL);
  const Ended resumed = run(sweep("out"));
  EXPECT_EQ(resumed.status, 0);
  EXPECT_THAT(resumed.err, HasSubstr("kept 2 runs"));
  expect_same_answers("whole", "out");
}

TEST_F(Batch, GoesOnAfterCtrlC) {
  EXPECT_EQ(stop_midway(SIGINT).status, 1);
  EXPECT_THAT(column("out", "status"), ElementsAre("solved", "solved", "interrupted", "pending"));
  EXPECT_EQ(run(sweep("out")).status, 0);
  expect_same_answers("whole", "out");
}

TEST_F(Batch, RedoesJustWhatChanged) {
  const auto kept = [&](const Arguments& more = {}) {
    const Ended ended = run(sweep("out", more));
    EXPECT_EQ(ended.status, 0) << ended.err;
    const std::size_t place = ended.err.find("kept ");
    return place == std::string::npos ? 0 : std::stoi(ended.err.substr(place + 5));
  };
  EXPECT_EQ(kept(), 0);
  write_data(2, 2);
  EXPECT_EQ(kept({"--threads", "1", "--jobs", "2"}), 4);

  const fs::file_time_type date = fs::last_write_time(path("2.csv"));
  write_data(2, 7);
  fs::last_write_time(path("2.csv"), date);
  EXPECT_EQ(kept(), 3);
  EXPECT_NEAR(std::stod(column("out", "objective").at(1)), 245, 1e-3);

  write("out/" + column("out", "folder").at(0) + "/run.json", "{");
  fs::remove(path("out/" + column("out", "folder").at(3) + "/nodes.csv"));
  EXPECT_EQ(kept(), 2);
  write("p.prox", read("p.prox") + "\n# changed");
  EXPECT_EQ(kept(), 0);
  EXPECT_EQ(kept({"--tol", "1e-7"}), 0);
  EXPECT_EQ(kept({"--tol", "1e-7", "--set", "scale=2"}), 0);

  fs::create_directory(path("mine"));
  fs::copy(NETPROX_BUILD_DIR "/plugins/l1.so", path("mine"));
  EXPECT_EQ(kept({"--plugin-path", "mine"}), 0);
  EXPECT_EQ(kept({"--plugin-path", "mine"}), 4);
  write("mine/l1.so", read("mine/l1.so") + "rebuilt");
  EXPECT_EQ(kept({"--plugin-path", "mine"}), 0);
}

TEST_F(Batch, RefusesBadUsage) {
  expect_refused({"batch", "p.prox"}, "--out");
  expect_refused(sweep("out", {"--sweep", "k=5"}), "twice");
  expect_refused(sweep("out", {"--set", "k=5"}), "--set");
  expect_refused(sweep("out", {"--sweep", "scale=1:50000"}), "limit");
  expect_refused(sweep("out", {"--sweep", "scale=log:-2:2:5"}), "above 0");
  expect_refused(sweep("out", {"--runs", "absent.csv"}), "absent.csv");
  expect_refused(sweep("p.prox"), "folder");
  EXPECT_FALSE(exists("out"));
  write("data/summary.csv", "site,patients\n1,20\n");
  expect_refused(sweep("data"), "did not write");
}

}  // namespace
}  // namespace netprox::cli::testing
