#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <nlohmann/json.hpp>

#include "cli/io/files.hpp"
#include "tests/cli/sandbox.hpp"

namespace netprox::cli::testing {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;
using ::testing::ContainsRegex;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;

constexpr const char* frozen = NETPROX_SOURCE_DIR "/tests/cli/frozen";

constexpr const char* flow = R"(
  network graph(edges = [["a", "b"], ["b", "c"]])
  node i { port out }
  node i where i == "a" { subject to price: sum(out) == 3 }
  node i where i == "b" { subject to sum(out) == 0 }
  edge e(i, j) { var f  subject to i.out == f  subject to j.out == -f  cost sum_squares(f) })";

Arguments operator+(Arguments first, const Arguments& more) {
  first.insert(first.end(), more.begin(), more.end());
  return first;
}

class Solve : public Sandbox {
 protected:
  Solve() { fs::copy(fs::path(frozen) / "mean.prox", path("mean.prox")); }

  json answer(const Arguments& arguments, int status = 0) {
    const Ended ended = run(arguments + Arguments{"--json"});
    EXPECT_EQ(ended.status, status) << ended.err;
    return json::parse(ended.out);
  }

  static void expect_mean(const json& result, double scale = 1) {
    EXPECT_EQ(result["status"], "solved");
    EXPECT_NEAR(result["objective"].get<double>(), 25 * scale * scale, 1e-3 * scale * scale);
    ASSERT_EQ(result["nodes"].size(), 4);
    for (const json& node : result["nodes"]) {
      EXPECT_NEAR(node["x"][0].get<double>(), 2.5 * scale, 1e-4 * scale);
      EXPECT_NEAR(node["x"][1].get<double>(), 5 * scale, 1e-4 * scale);
    }
  }

  const Arguments mean{"solve", "mean.prox"};
  /// A step this small keeps the run far from the answer however long the test takes to stop it.
  const Arguments endless = mean + Arguments{"--method", "plain",        "--step", "1e-9",  "--tol",
                                             "0",        "--max-rounds", "1e15",   "--out", "out"};
};

TEST_F(Solve, PrintsTheJsonOfTheContract) {
  write("flow.prox", flow);
  const json result = answer({"solve", "flow.prox"});
  EXPECT_EQ(result["format_version"], 1);
  EXPECT_NEAR(result["objective"].get<double>(), 18, 1e-3);
  EXPECT_LT(result["violation"].get<double>(), 1e-4);
  EXPECT_GT(result["rounds"], 0);
  EXPECT_GT(result["seconds"]["compile"], 0);
  EXPECT_GT(result["seconds"]["solve"], 0);
  EXPECT_EQ(result["traffic"]["bytes"], 0);
  EXPECT_NEAR(result["nodes"]["a"]["price"][0].get<double>(), -12, 1e-3);
  EXPECT_EQ(result["nodes"]["c"], json::object());
  const json& edge = result["edges"][1];
  EXPECT_EQ(edge["from"], "b");
  EXPECT_EQ(edge["to"], "c");
  EXPECT_NEAR(edge["from_ports"]["out"][0].get<double>(), 3, 1e-4);
  EXPECT_NEAR(edge["to_ports"]["out"][0].get<double>(), -3, 1e-4);
  EXPECT_NEAR(edge["vars"]["f"][0].get<double>(), 3, 1e-4);
}

TEST_F(Solve, FlagsWinOverTheFile) {
  write("mean.prox", read("mean.prox") + "solve { max_rounds = 3 }");
  const json limited = answer(mean, 1);
  EXPECT_EQ(limited["status"], "max_rounds");
  EXPECT_EQ(limited["rounds"], 3);
  expect_mean(answer({"solve", "--set", "scale=7", "mean.prox", "--max-rounds", "1e5"}), 7);
}

TEST_F(Solve, WarnsOfARelaxationThatHasNoEffect) {
  EXPECT_THAT(run(mean + Arguments{"--relax", "1.5"}).err, HasSubstr("warning: --relax"));
  EXPECT_EQ(run(mean + Arguments{"--relax", "1.5", "--method", "plain"}).err, "");
}

TEST_F(Solve, HasNoObjectiveWhenInfeasible) {
  write("clash.prox", R"(network path(2)
    node i { var x  subject to x == index(i) }
    edge e(i, j) { cost consensus(i.x, j.x) })");
  const json result = answer({"solve", "clash.prox"}, 1);
  EXPECT_EQ(result["status"], "infeasible");
  EXPECT_TRUE(result["objective"].is_null());
  const std::string message = result["message"];
  ASSERT_NE(message, "");
  EXPECT_THAT(run({"solve", "clash.prox"}).out, HasSubstr(message.substr(0, 20)));
}

TEST_F(Solve, SummaryShowsAgreedValuesOnce) {
  const std::string summary = run(mean + Arguments{"--tol", "1e-9"}).out;
  EXPECT_THAT(summary, ContainsRegex("status +solved\nobjective +25\n"));
  EXPECT_THAT(summary, ContainsRegex("x \\(the same at 4 nodes[^\n]*\n  \\[1\\] +2.5 +5\n$"));
}

TEST_F(Solve, SummaryIsShortAndTellsOfComponents) {
  write("many.prox", R"(network graph(nodes = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13],
                                      edges = [[1, 2], [2, 3]])
    node i { var x[500]  cost sum_squares(x - index(i)) })");
  const std::string summary = run({"solve", "many.prox"}).out;
  EXPECT_THAT(summary, HasSubstr("11 components"));
  EXPECT_THAT(summary, HasSubstr("and 3 more"));
  EXPECT_LT(summary.size(), 2000);
}

TEST_F(Solve, ShowsColumnNames) {
  write("T.csv", "age,body mass\n1,0\n0,2\n");
  write("fit.prox", R"(network path(1)
    node i { data T = read("T.csv")  var beta[cols(T)]  cost sum_squares(T * beta - [3, 8]) })");
  EXPECT_THAT(run({"solve", "fit.prox", "--out", "out", "--tol", "1e-9"}).out,
              ContainsRegex("age +3\n  body mass +4\n"));
  EXPECT_EQ(read_csv("out/nodes.csv").at(1).at("label"), "body mass");
  EXPECT_EQ(json::parse(read("out/solution.json"))["labels"]["beta"][0], "age");
}

TEST_F(Solve, ShowsProgressOnATerminal) {
  const int terminal = ::posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  ASSERT_TRUE(terminal >= 0 && ::grantpt(terminal) == 0 && ::unlockpt(terminal) == 0);
  const int screen = ::open(::ptsname(terminal), O_WRONLY | O_NOCTTY | O_CLOEXEC);
  start(endless, [&] { ::dup2(screen, STDERR_FILENO); });
  std::string shown;
  wait_until([&] {
    for (char byte = 0; ::read(terminal, &byte, 1) == 1;) {
      shown += byte;
    }
    return shown.find("tol") != std::string::npos;
  });
  EXPECT_THAT(finish(SIGINT).out, HasSubstr("interrupted"));
  EXPECT_THAT(shown, ContainsRegex("^\rround [0-9]+0, "));
  ::close(screen);
  ::close(terminal);
}

TEST_F(Solve, CheckGivesSizesAndRules) {
  const Ended ended = run({"check", "mean.prox"});
  EXPECT_EQ(ended.status, 0);
  EXPECT_THAT(ended.out, HasSubstr("4 nodes, 3 edges"));
  EXPECT_THAT(ended.out, ContainsRegex("mean.prox:11:[0-9]+: consensus[^\n]*\n  at 3 edges: ."));
  const json result = answer({"check", "mean.prox"});
  EXPECT_EQ(result["unknowns"], 8);
  EXPECT_EQ(result["terms"][0]["line"], 8);
}

TEST_F(Solve, RefusesBadUsage) {
  expect_refused({}, "solve");
  expect_refused({"slove", "mean.prox"}, "did you mean solve?");
  expect_refused({"mean.prox"}, "did you mean solve mean.prox?");
  expect_refused({"solve"}, "FILE");
  expect_refused({"solve", "absent.prox"}, "absent.prox");
  expect_refused(mean + Arguments{"--max_rounds=5"}, "did you mean --max-rounds?");
  expect_refused(mean + Arguments{"--tolerance", "1e-3"}, "did you mean --tol?");
  expect_refused(mean + Arguments{"scale=2"}, "did you mean --set scale=2?");
  expect_refused(mean + Arguments{"--method", "plan"}, "did you mean plain?");
  expect_refused(mean + Arguments{"--set", "scale"}, "NAME=VALUE");
  expect_refused(mean + Arguments{"--set", "scael=2"}, "scale");
  expect_refused(mean + Arguments{"--tol", "nan"}, "--tol");
  expect_refused(mean + Arguments{"--relax", "2"}, "--relax");
  expect_refused(mean + Arguments{"--max-rounds", "2.5"}, "--max-rounds");
  expect_refused(mean + Arguments{"--threads", "-1"}, "--threads");
  expect_refused(mean + Arguments{"--checkpoint", "5"}, "--out");
  expect_refused(mean + Arguments{"--plugin-path", "absent"}, "absent");
  write("native.prox", "plugin \"mine\"\n" + read("mean.prox"));
  expect_refused({"solve", "native.prox", "--no-file-plugins"}, "--no-file-plugins");
}

TEST_F(Solve, GivesHelpAndVersion) {
  EXPECT_THAT(run({"--version"}).out, ContainsRegex("^netprox [0-9]+\\.[0-9]+\\.[0-9]+\n$"));
  const Ended help = run({"solve", "--help"});
  EXPECT_EQ(help.status, 0);
  EXPECT_THAT(help.out, HasSubstr("--warm-start DIR"));
  EXPECT_THAT(run({"help", "batch"}).out, HasSubstr("--sweep"));
}

TEST_F(Solve, TellsOfAFullStandardOutput) {
  for (const Arguments& arguments : {mean, Arguments{"--help"}, Arguments{"plugin", "list"}}) {
    const Ended ended =
        run(arguments, [] { ::dup2(::open("/dev/full", O_WRONLY), STDOUT_FILENO); });
    EXPECT_EQ(ended.status, 1);
    EXPECT_THAT(ended.err, HasSubstr("cannot write standard output"));
  }
}

TEST_F(Solve, IsQuietAboutAClosedPipe) {
  const Ended ended = run(mean, [] {
    std::array<int, 2> ends{};
    if (::pipe(ends.data()) != 0) {
      std::abort();
    }
    ::close(ends[0]);
    ::dup2(ends[1], STDOUT_FILENO);
  });
  EXPECT_EQ(ended.status, 0);
  EXPECT_EQ(ended.err, "");
}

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
    EXPECT_EQ(row.at("from"), edge["from"]);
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

TEST_F(Solve, NeverWritesOverAnInput) {
  write("edges.csv", "1,2\n2,3\n");
  write("own.prox", R"(network graph(edges = read("edges.csv"))  node i { var x  cost l1(x) })");
  expect_refused({"solve", "own.prox", "--out", "."}, "edges.csv");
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
  EXPECT_EQ(std::distance(fs::directory_iterator(path("out")), {}), 6);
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
  expect_mean(answer(mean + Arguments{"--warm-start", "out", "--out", "out"}));
}

TEST_F(Solve, ASignalLeavesResultsAndAState) {
  for (const int signal : {SIGINT, SIGTERM}) {
    fs::remove_all(path("out"));
    start(endless + Arguments{"--checkpoint", "0.01", "--json"});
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
  EXPECT_EQ(std::distance(fs::directory_iterator(path("out/rank-0")), {}), 6);
}

TEST_F(Solve, OpensTheFilesOfFormatVersion1) {
  const json warm =
      answer(mean + Arguments{"--warm-start", frozen, "--reference", frozen, "--out", "out"});
  expect_mean(warm);
  EXPECT_LT(warm["rounds"], answer(mean)["rounds"]);
  EXPECT_LT(std::stod(read_csv("out/history.csv").at(0).at("reference_error")), 1e-6);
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
