#include <fcntl.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>

#include "tests/cli/solve_fixture.hpp"

namespace netprox::cli::testing {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

/// In u.prox the plugin goes wrong at k = 3. At any other k the objective is 2 k^2.
class Stops : public Solve {
 protected:
  Stops() {
    write("one.csv", "a\n1\n");
    write("u.prox", "plugin \"" NETPROX_BUILD_DIR R"(/cli_fixtures/unruly"
      param k = 3  param fault = 1  param after = 0
      data T = read("one.csv")
      network path(3)
      node i {
        var x
        cost unruly(x - k * index(i) * sum(T.a), fault = fault * (k == 3), after = after)
      }
      edge e(i, j) { cost consensus(i.x, j.x) })");
    // Some 10^14 steps of work on line 2, in little memory.
    write("slow.prox", R"(param n = 1  network path(2)
      data A = randn(1500, 1500, seed = 1)  data s = sum(sum(A * (A + k)) for k in 1:30000)
      node i { var x  cost sum_squares(x - s) })");
  }

  std::vector<std::string> column(const std::string& name) const {
    std::vector<std::string> cells;
    for (const CsvRow& row : read_csv("out/summary.csv")) {
      cells.push_back(row.at(name));
    }
    return cells;
  }

  void expect_only_row_3_lost(const Ended& ended, const std::string& status,
                              const std::string& words) const {
    EXPECT_EQ(ended.status, 1);
    ASSERT_THAT(column("status"), ElementsAre("solved", "solved", status, "solved", "solved"));
    EXPECT_THAT(column("message")[2], HasSubstr(words));
    for (const int k : {1, 2, 4, 5}) {
      EXPECT_NEAR(std::stod(column("objective")[k - 1]), 2 * k * k, 1e-3);
    }
  }

  static void expect_no_values(const json& result, const std::string& status) {
    EXPECT_EQ(result["status"], status);
    EXPECT_EQ(result["rounds"], 0);
    EXPECT_TRUE(result["objective"].is_null());
    EXPECT_EQ(result["nodes"], json::object());
    EXPECT_EQ(result["edges"], json::array());
  }

  const Arguments sweep{"batch", "u.prox", "--sweep", "k=1:5", "--out", "out"};
};

TEST_F(Stops, APluginThatCrashesCostsABatchOneRow) {
  for (const auto& [fault, words] :
       std::map<std::string, std::string>{{"1", "the prox of 'unruly' crashed"},
                                          {"3", "the prox of 'unruly' aborted"},
                                          {"4", "the prox of 'unruly' called exit"},
                                          {"5", "killed"}}) {
    const Arguments batch = sweep + Arguments{"--set", "fault=" + fault};
    expect_only_row_3_lost(run(batch), "error", words);
    EXPECT_THAT(column("start"), ElementsAre("cold", "warm", "", "warm", "warm"));
    const Ended again = run(batch);
    expect_only_row_3_lost(again, "error", words);
    EXPECT_THAT(again.err, HasSubstr("kept 4 runs"));
  }
}

TEST_F(Stops, JobsAndCrashesReadNoFileTwice) {
  const int watch = ::inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
  ASSERT_GE(::inotify_add_watch(watch, path("one.csv").c_str(), IN_OPEN | IN_CLOSE), 0);
  expect_only_row_3_lost(run(sweep + Arguments{"--jobs", "3"}), "error", "crashed");
  int openings = 0;
  for (inotify_event event{}; ::read(watch, &event, sizeof event) > 0;) {
    openings += (event.mask & IN_OPEN) != 0 ? 1 : 0;
  }
  ::close(watch);
  EXPECT_EQ(openings, 2) << "once for its table, and once for its checksum";
}

TEST_F(Stops, APluginThatNeverReturnsCostsABatchOneRow) {
  const Arguments batch = sweep + Arguments{"--set", "fault=2", "--time-limit", "3", "--jobs", "2"};
  expect_only_row_3_lost(run(batch), "time_limit", "the prox of 'unruly' had not returned");
  EXPECT_EQ(column("objective")[2], "");
  std::filesystem::remove(path("reached"));
  start(batch);
  wait_until([&] { return exists("reached"); });
  expect_only_row_3_lost(finish(SIGINT), "interrupted", "stopped");
}

TEST_F(Stops, ASolveNamesAPluginThatCrashesOrNeverReturns) {
  const Ended crashed = run({"solve", "u.prox"});
  EXPECT_EQ(crashed.status, 1);
  EXPECT_THAT(crashed.err, HasSubstr("error: the prox of 'unruly' crashed"));
  std::filesystem::remove(path("reached"));
  start({"solve", "u.prox", "--json", "--set", "fault=2", "--set", "after=3000", "--tol", "0"});
  wait_until([&] { return exists("reached"); });
  const json result = json::parse(finish(SIGINT).out);
  EXPECT_EQ(result["status"], "interrupted");
  EXPECT_GT(result["rounds"], 0);
  EXPECT_THAT(result["message"].get<std::string>(), HasSubstr("the prox of 'unruly'"));
}

TEST_F(Stops, APluginThatEndsItsOwnTestFailsIt) {
  for (const auto& [fault, words] :
       std::map<std::string, std::string>{{"fault=1", "crashed"}, {"fault=4", "called exit"}}) {
    const std::string library = NETPROX_BUILD_DIR "/cli_fixtures/unruly";
    const Ended tested = run({"plugin", "test", library, "--set", fault});
    EXPECT_EQ(tested.status, 1);
    EXPECT_THAT(tested.err, HasSubstr("the prox of 'unruly' " + words));
  }
}

TEST_F(Stops, ASlowPluginIsWaitedFor) {
  start({"solve", "u.prox", "--set", "fault=6", "--method", "plain", "--out", "out"});
  wait_until([&] { return exists("reached"); });
  EXPECT_EQ(finish(SIGUSR1).status, 1);
  EXPECT_EQ(json::parse(read("out/solution.json"))["nodes"].size(), 3);
  EXPECT_TRUE(exists("out/state.bin"));
}

TEST_F(Stops, TheTimeLimitHoldsWhileConstantsAreWorkedOut) {
  run(mean + Arguments{"--out", "out"});
  const std::string state = read("out/state.bin");
  const json result = answer({"solve", "slow.prox", "--time-limit", "0.3", "--out", "out"}, 1);
  expect_no_values(result, "time_limit");
  EXPECT_EQ(json::parse(read("out/solution.json")), result);
  EXPECT_EQ(read_csv("out/nodes.csv").size(), 0);
  EXPECT_EQ(read("out/state.bin"), state);

  write("slow.prox", read("slow.prox") + "\nsolve { time_limit = 0.3 }");
  EXPECT_EQ(run({"batch", "slow.prox", "--sweep", "n=1,2", "--out", "out"}).status, 1);
  EXPECT_THAT(column("status"), ElementsAre("time_limit", "time_limit"));
  EXPECT_THAT(column("rounds"), ElementsAre("0", "0"));
  EXPECT_THAT(column("objective"), ElementsAre("", ""));
}

TEST_F(Stops, ARunStoppedBeforeItKnowsItsInputsReplacesNone) {
  write("history.csv", "a\n1\n");
  write("slow.prox", read("slow.prox") + "\ndata H = read(\"history.csv\")");
  expect_no_values(answer({"solve", "slow.prox", "--time-limit", "0.1", "--out", "."}, 1),
                   "time_limit");
  EXPECT_EQ(read("history.csv"), "a\n1\n");
}

// Reading a pipe that nobody writes to is a step that no poll can end.
TEST_F(Stops, CtrlCEndsAStepThatHeedsNothingAndProgressNamesIt) {
  std::filesystem::remove(path("one.csv"));
  ASSERT_EQ(::mkfifo(path("one.csv").c_str(), 0600), 0);
  const int terminal = ::posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  ASSERT_TRUE(terminal >= 0 && ::grantpt(terminal) == 0 && ::unlockpt(terminal) == 0);
  const int screen = ::open(::ptsname(terminal), O_WRONLY | O_NOCTTY | O_CLOEXEC);
  start({"solve", "u.prox", "--json"}, [&] { ::dup2(screen, STDERR_FILENO); });
  std::string shown;
  wait_until([&] {
    for (char byte = 0; ::read(terminal, &byte, 1) == 1;) {
      shown += byte;
    }
    return shown.find("working out line 3") != std::string::npos;
  });
  const Ended ended = finish(SIGINT);
  EXPECT_EQ(ended.status, 1);
  expect_no_values(json::parse(ended.out), "interrupted");
  ::close(screen);
  ::close(terminal);
}

TEST_F(Stops, AKilledRerunShowsNothingOfTheOlderFile) {
  const Arguments batch{"batch", "u.prox", "--sweep", "fold=1,2", "--out", "out"};
  const std::string text = read("u.prox");
  write("u.prox", "param fold = 1  report held_out = fold\n" + text);
  ASSERT_EQ(run(batch + Arguments{"--set", "fault=0"}).status, 0);
  ASSERT_THAT(read("out/folds.csv"), HasSubstr("yes"));
  write("one.csv", "a\n2\n");
  start(batch + Arguments{"--set", "fault=2"});
  wait_until([&] { return exists("reached"); });
  finish(SIGKILL);
  EXPECT_THAT(column("status"), ElementsAre("pending", "pending"));
  EXPECT_THAT(read("out/folds.csv"), ::testing::Not(HasSubstr("yes")));
  EXPECT_FALSE(exists("out/report.html"));
}

TEST_F(Stops, ResultsSayWhatProducedThem) {
  write("p.prox", R"(param a = 2  param b = a + 1  param site = "=north"  param w = [1, inf]
    param tol = 5  param M = eye(2)
    network graph(nodes = [1, 2, 3], edges = [[1, 2]])
    node i { var x  cost sum_squares(x - a * b) }
    solve { max_rounds = 777 })");
  const json result = answer({"solve", "p.prox", "--set", "a=4", "--tol", "1e-7"});
  EXPECT_EQ(result["params"], json::parse(R"j({"a": 4, "b": 5, "site": "=north", "w": [1, "inf"],
                                              "tol": 5, "M": "eye(2)"})j"));
  EXPECT_EQ(result["options"]["tol"], 1e-7);
  EXPECT_EQ(result["options"]["max_rounds"], 777);
  EXPECT_EQ(result["components"], 2);
  EXPECT_EQ(result["file"], "p.prox");
  for (int command = 0; command < 2; ++command) {
    run({"batch", "p.prox", "--sweep", "a=1,7", "--out", "out", "--tol", "1e-7"});
    using ::testing::Contains;
    using ::testing::Pair;
    EXPECT_THAT(read_csv("out/summary.csv").at(1),
                AllOf(Contains(Pair("b", "8")), Contains(Pair("site", "'=north")),
                      Contains(Pair("tol", "5")), Contains(Pair("option.tol", "1e-07")),
                      Contains(Pair("max_rounds", "777")), Contains(Pair("components", "2"))));
  }
}

TEST_F(Stops, ABatchKeepsRecordsThatLackTheNewerKeys) {
  const Arguments batch = sweep + Arguments{"--set", "fault=0"};
  run(batch);
  const std::string file = "out/" + column("folder").at(0) + "/run.json";
  json record = json::parse(read(file));
  for (const char* key : {"params", "options", "components", "figures"}) {
    ASSERT_EQ(record.erase(key), 1);
  }
  write(file, record.dump());
  EXPECT_THAT(run(batch).err, HasSubstr("kept 5 runs"));
}

}  // namespace
}  // namespace netprox::cli::testing
