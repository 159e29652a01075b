#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <random>

#include "tests/cli/solve_fixture.hpp"

namespace netprox::cli::testing {
namespace {

using ::testing::ContainsRegex;
using ::testing::HasSubstr;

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
  expect_mean(answer({"solve", "--set", "scale = 7", "mean.prox", "--max-rounds", "1e5"}), 7);
}

TEST_F(Solve, WarnsOfARelaxationThatHasNoEffect) {
  EXPECT_THAT(run(mean + Arguments{"--relax", "1.5"}).err, HasSubstr("warning: --relax"));
  EXPECT_EQ(run(mean + Arguments{"--relax", "1.5", "--method", "plain"}).err, "");
}

TEST_F(Solve, TakesTheScalingFromTheFlagOrTheFile) {
  write("years.prox", years);
  write("private.prox", std::string(years) + "solve { scaling = \"diagonal\" }");
  const auto whitened = [&](const Arguments& more) {
    return answer(Arguments{"check"} + more)["whitened"].dump();
  };
  EXPECT_EQ(whitened({"years.prox"}), R"([["b"]])");
  EXPECT_EQ(whitened({"years.prox", "--scaling", "none"}), "[]");
  EXPECT_EQ(whitened({"private.prox"}), "[]");
  EXPECT_EQ(whitened({"private.prox", "--scaling", "full"}), R"([["b"]])");
  EXPECT_EQ(run({"solve", "years.prox", "--scaling", "some"}).status, 2);
}

TEST_F(Solve, MergesAsTheFlagOrTheFileSaysAndTellsOfIt) {
  const std::string chain = R"(network path(150)
    node i { var x  cost sum_squares(x - index(i)) }
    edge e(i, j) { cost consensus(i.x, j.x) }
  )";
  write("chain.prox", chain);
  write("apart.prox", chain + "solve { merge = \"never\" }");
  for (const auto& [arguments, is_merged] :
       std::vector<std::pair<Arguments, bool>>{{{"chain.prox"}, true},
                                               {{"chain.prox", "--merge", "never"}, false},
                                               {{"apart.prox"}, false},
                                               {{"apart.prox", "--merge", "always"}, true}}) {
    for (const char* command : {"solve", "check"}) {
      EXPECT_EQ(answer(Arguments{command} + arguments)["merged"], is_merged);
      EXPECT_EQ(run(Arguments{command} + arguments).out.find("\nmerged ") != std::string::npos,
                is_merged);
    }
  }
  EXPECT_EQ(answer({"solve", "apart.prox"})["options"]["merge"], "never");
  expect_refused({"solve", "chain.prox", "--merge", "allways"}, "always");
}

TEST_F(Solve, SavesItsCoordinatesAndOpensAStateThatHasNone) {
  write("years.prox", years);
  for (const auto& [scaling, version] : {std::pair{"full", 2}, {"diagonal", 1}}) {
    const json cold = answer({"solve", "years.prox", "--scaling", scaling, "--out", "out"});
    EXPECT_EQ(read("out/state.bin").at(8), version);
    const json warm = answer({"solve", "years.prox", "--warm-start", "out"});
    EXPECT_LT(warm["rounds"], cold["rounds"]);
    EXPECT_NEAR(warm["nodes"]["2"]["b"][1].get<double>(), -5000, 0.1);
  }
}

TEST_F(Solve, GivesTheMultipliersOfAConflict) {
  write("p.prox", R"(network path(2)
    node i where i == 1 { var x  subject to 2 * x == 6 }
    node i where i == 2 { var x  subject to x == 1 }
    edge e(i, j) { subject to i.x == j.x })");
  const json certificate = answer({"solve", "p.prox"}, 1)["certificate"];
  std::map<int, double> y;
  for (const json& row : certificate["rows"]) {
    y[row["line"]] = row["multiplier"];
  }
  ASSERT_EQ(y.size(), 3);
  EXPECT_NEAR(2 * y[2] / y[4], -1, 1e-8);
  EXPECT_NEAR(y[3] / y[4], 1, 1e-8);
  EXPECT_NEAR((-6 * y[2] - y[3]) / certificate["margin"].get<double>(), 1, 1e-6);
}

TEST_F(Solve, GivesTheDirectionOfAnEndlessFall) {
  write("p.prox", "network path(1)  node i { var x[2]  cost -x[1]  subject to x[2] == -3 * x[1] }");
  const json result = answer({"solve", "p.prox"}, 1);
  ASSERT_EQ(result["status"], "unbounded");
  std::map<int, double> rate;
  for (const json& move : result["certificate"]["direction"]) {
    rate[move["entry"]] = move["rate"];
  }
  EXPECT_GT(rate[1], 0);
  EXPECT_NEAR(rate[2] / rate[1], -3, 1e-8);
}

TEST_F(Solve, WarnsWhereThereMayBeNoMinimum) {
  write("p.prox", "network path(1)  node i { var w  cost logistic([1, 2, 0.5] * w) }");
  const Ended ended = run({"solve", "p.prox", "--json", "--max-rounds", "3000"});
  EXPECT_THAT(ended.err, HasSubstr("no minimum"));
  EXPECT_THAT(json::parse(ended.out)["warnings"].dump(), HasSubstr("no minimum"));
  EXPECT_EQ(answer(mean)["warnings"], json::array());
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

TEST_F(Solve, SummaryShowsRoundingNoiseAsZero) {
  write("noise.prox", R"(network path(2)
    node i { var x[2]  subject to x == [index(i) - 1 + 1e-13, 1e-13 * index(i)] })");
  EXPECT_THAT(run({"solve", "noise.prox"}).out, ContainsRegex("\n  1 +0 +1e-13\n  2 +1 +2e-13\n"));
  write("tiny.prox", "network path(1)  var w[2]  subject to w == [1, 7e-273]");
  EXPECT_THAT(run({"solve", "tiny.prox"}).out, ContainsRegex("\\[1\\] +1 +0\n"));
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
  EXPECT_THAT(shown, ContainsRegex("\rround [0-9]+0, "));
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

TEST_F(Solve, RefusesAFactorThatWouldNotFitAndNamesItsTerm) {
#if defined(__SANITIZE_ADDRESS__)
  GTEST_SKIP() << "the sanitizer needs more address space than this allows";
#endif
  constexpr unsigned rows = 70'000;
  std::mt19937 random(1);
  std::string matrix = "%%MatrixMarket matrix coordinate real general\n70000 140000 280000\n";
  for (unsigned k = 0; k < 4 * rows; ++k) {
    const auto column = k % 4 * (rows / 2) + random() % (rows / 2);
    matrix += std::to_string(k / 4 + 1) + ' ' + std::to_string(column + 1) + " 1.5\n";
  }
  write("A.mtx", matrix);
  write("big.prox",
        "network path(1) data A = read(\"A.mtx\")\n"
        "node i { var x[cols(A)]  cost 0.1 * l1(x) + sum_squares(A * x - 1) }");
  const Ended ended = run({"solve", "big.prox", "--threads", "1"}, [] {
    const rlimit limit{600'000'000, 600'000'000};
    ::setrlimit(RLIMIT_AS, &limit);
  });
  EXPECT_EQ(ended.status, 2);
  EXPECT_THAT(ended.err, ::testing::HasSubstr("big.prox:2:45: error: 'sum_squares(A * x - 1)'"));
  EXPECT_THAT(ended.err, ::testing::HasSubstr("GB of memory"));
}

TEST_F(Solve, RefusesBadUsage) {
  expect_refused({}, "solve");
  expect_refused({"slove", "mean.prox"}, "did you mean 'solve'?");
  expect_refused({"mean.prox"}, "did you mean 'solve mean.prox'?");
  expect_refused({"solve"}, "FILE");
  expect_refused({"solve", "mean"}, "did you mean 'mean.prox'?");
  expect_refused({"--json", "solve", "mean.prox"}, "--json goes after the command");
  expect_refused({"plugin"}, "list, new, test");
  expect_refused(mean + Arguments{"--sweep", "scale=1:2"}, "a flag of `netprox batch`");
  expect_refused(mean + Arguments{"--tol"}, "--tol needs a value");
  expect_refused({"solve", "absent.prox"}, "absent.prox");
  expect_refused(mean + Arguments{"--max_rounds=5"}, "did you mean '--max-rounds'?");
  expect_refused(mean + Arguments{"--tolerance", "1e-3"}, "did you mean '--tol'?");
  expect_refused(mean + Arguments{"scale=2"}, "did you mean '--set scale=2'?");
  expect_refused(mean + Arguments{"--method", "plan"}, "did you mean 'plain'?");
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
  for (const Arguments& arguments : {mean, Arguments{"--help"}}) {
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

}  // namespace
}  // namespace netprox::cli::testing
