// The registry, and the commands plugin test, list and new.
#include <cstdlib>
#include <fstream>
#include <netprox/verify.hpp>
#include <nlohmann/json.hpp>
#include <sstream>

#include "cli/plugin/listing.hpp"
#include "cli/plugin/scaffold.hpp"
#include "cli/plugin/test_command.hpp"
#include "tests/plugins/support.hpp"

namespace netprox::verification {
namespace {

namespace fs = std::filesystem;
using namespace cli::plugin;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

class Plugins : public testing::Test {
 protected:
  void SetUp() override {
    std::string pattern = testing::TempDir() + "netprox plugins XXXXXX";
    ASSERT_NE(mkdtemp(pattern.data()), nullptr);
    home_ = pattern;
    unsetenv("NETPROX_PLUGIN_PATH");
  }

  void TearDown() override {
    unsetenv("NETPROX_PLUGIN_PATH");
    fs::remove_all(home_);
  }

  /// A copy of a fixture, at `path` below the test's own folder.
  fs::path place(const std::string& name, const fs::path& path) const {
    fs::create_directories((home_ / path).parent_path());
    fs::copy_file(fixture(name), home_ / path);
    return home_ / path;
  }

  /// Runs a shell command in the test's folder, and gives its exit status.
  int run(const std::string& command) const {
    const std::string setting =
        "PATH='" NETPROX_BUILD_DIR "':\"$PATH\"; cd '" + home_.string() + "' && ";
    const int status = std::system((setting + command).c_str());
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  }

  fs::path home_;
};

std::string text_of(const fs::path& file) {
  std::ostringstream text;
  text << std::ifstream(file).rdbuf();
  return text.str();
}

TEST_F(Plugins, ALibraryThatCannotServeIsNamedWithTheCause) {
  std::ofstream(home_ / "text.so") << "network ring(3)\n";
  const fs::path half = place("ridge", "half.so");
  fs::resize_file(half, fs::file_size(half) / 2);
  const std::vector<std::pair<fs::path, std::string>> faults{
      {home_ / "absent.so", "no such file"},
      {home_ / "text.so", "not a shared library"},
      {home_, "not a file"},
      {half, "cut short"},
      {fixture("no_entry"), "netprox_plugin_entry"},
      {fixture("undefined_symbol"), "defined_nowhere"},
      {fixture("newer_abi"), "ABI version 99"},
      {fixture("name_twice"), "'ridge' twice"},
      {fixture("no_prox"), "needs both a prox and a value"},
  };
  for (const auto& fault : faults) {
    EXPECT_THAT(error_of([&] { Registry().add_library(fault.first); }),
                AllOf(HasSubstr(fault.first.string()), HasSubstr(fault.second)));
  }
}

TEST_F(Plugins, ANameTwiceInOneFolderNamesBothLibraries) {
  const fs::path a = place("ridge", "a.so");
  const fs::path b = place("ridge", "b.so");
  EXPECT_THAT(error_of([&] { Registry::standard({home_}); }),
              AllOf(HasSubstr("'ridge'"), HasSubstr(a.string()), HasSubstr(b.string())));
}

TEST_F(Plugins, AMissingFolderIsAnErrorOnlyWhenAskedForByFlag) {
  const fs::path absent = home_ / "absent";
  EXPECT_THAT(error_of([&] { Registry::standard({absent}); }), HasSubstr(absent.string()));
  setenv("NETPROX_PLUGIN_PATH", (":" + absent.string() + ":").c_str(), 1);
  EXPECT_THAT(Registry::standard().places(),
              ElementsAre(absent, fs::canonical(NETPROX_BUILD_DIR "/plugins")));
}

TEST_F(Plugins, AnEarlierPlaceHidesALaterOne) {
  const auto library = [](const Registry& registry) { return registry.find("l1")->library(); };
  const fs::path installed = library(Registry::standard());
  const fs::path by_variable = place("other_l1", "variable/x.so");
  const fs::path by_flag = place("other_l1", "flag/x.so");
  const fs::path by_line = place("other_l1", "line/x.so");
  setenv("NETPROX_PLUGIN_PATH", by_variable.parent_path().c_str(), 1);
  EXPECT_EQ(library(Registry::standard()), by_variable);
  Registry registry = Registry::standard({by_flag.parent_path(), by_flag.parent_path()});
  EXPECT_EQ(library(registry), by_flag);
  std::ofstream(home_ / "problem.prox") << "plugin \"line/x\" plugin \"line/x.so\" network ring(3)";
  add_file_plugins(home_ / "problem.prox", registry);
  EXPECT_EQ(library(registry), by_line);
  EXPECT_EQ(registry.find_bundled("l1")->library(), installed);

  const auto list = nlohmann::json::parse(list_as_json(registry));
  std::vector<std::string> hidden;
  for (const auto& function : list.at("functions")) {
    if (!function.at("hidden_by").is_null()) {
      EXPECT_EQ(function.at("hidden_by"), by_line.string());
      hidden.push_back(function.at("library"));
    }
  }
  EXPECT_THAT(hidden, ElementsAre(by_flag.string(), by_variable.string(), installed.string()));
  EXPECT_THAT(list_as_text(registry), HasSubstr("hidden by " + by_line.string()));
}

TEST_F(Plugins, TheListHasParametersHelpAndTraits) {
  Registry registry = bundled();
  registry.add_library(fixture("ridge"));
  const auto first = nlohmann::json::parse(list_as_json(registry)).at("functions").at(0);
  EXPECT_EQ(first.at("help"), "gain * sum \"x\"^2");
  EXPECT_EQ(first.at("parameters").dump(),
            R"([{"array":false,"default":1.0,"name":"gain","required":false}])");
  EXPECT_EQ(first.at("traits").dump(), R"(["separable","step_per_entry","rotation_invariant"])");
  EXPECT_THAT(list_as_text(registry), HasSubstr("box(x, lower = -inf, upper = inf)"));
}

TEST_F(Plugins, AVersionOnePluginInCStillRuns) {
  TestCase ridge{from_fixture("ridge", "ridge"), {2}, {{1.5}}};
  EXPECT_THAT(ridge.prox({4, -8}, {1}), ElementsAre(1, -2));
  EXPECT_EQ(ridge.value({1, 3}), 15);
  ridge.arguments = {{-2}};
  EXPECT_EQ(ridge.check().value_or(Refusal{}).message, "gain is -2");
}

netprox_function throwing_table() {
  netprox_function table{};
  table.struct_size = sizeof table;
  table.name = "careless";
  table.prox = [](auto...) -> int { throw std::out_of_range("index 9"); };
  table.quadratic = [](const netprox_batch*, netprox_emit emit, void* sink, char*) {
    emit(sink, 5, 0, 1);
    return 0;
  };
  return table;
}

TEST_F(Plugins, ACarelessCallbackBecomesAnErrorThatNamesTheLibrary) {
  const Function function(throwing_table(), "lib/careless.so", nullptr);
  netprox_batch one{};
  one.size = 1;
  EXPECT_THAT(error_of([&] { function.prox(one, nullptr, nullptr, false, nullptr); }),
              AllOf(HasSubstr("lib/careless.so"), HasSubstr("index 9")));
  EXPECT_THAT(error_of([&] { function.quadratic(one); }), HasSubstr("row 5"));
}

TEST_F(Plugins, OnlyFieldsWithinStructSizeCount) {
  struct {
    netprox_function table = throwing_table();
    double later_field = 1;
  } grown;
  grown.table.struct_size = sizeof grown;
  EXPECT_TRUE(Function(grown.table, "", nullptr).gives_quadratic());
  grown.table.struct_size = offsetof(netprox_function, quadratic);
  EXPECT_FALSE(Function(grown.table, "", nullptr).gives_quadratic());
}

struct Report {
  bool passed = false;
  std::string text;
};

Report test(const TestRequest& request) {
  Report report;
  report.passed = test_library(request, [&](const std::string& text) { report.text += text; });
  return report;
}

TestRequest request_for(const fs::path& library, std::vector<std::string> functions = {}) {
  TestRequest request;
  request.library = library;
  request.functions = std::move(functions);
  return request;
}

TEST(PluginTest, PassesEveryCorrectLibrary) {
  std::vector<fs::path> libraries{fixture("ridge"), fixture("derivatives")};
  for (const auto& entry : fs::directory_iterator(NETPROX_BUILD_DIR "/plugins")) {
    if (entry.path().extension() == ".so") {
      libraries.push_back(entry.path());
    }
  }
  ASSERT_GE(libraries.size(), 11U);
  for (const fs::path& library : libraries) {
    TestRequest request = request_for(library);
    request.trials = 3;
    const Report report = test(request);
    EXPECT_TRUE(report.passed) << report.text;
  }
}

TEST(PluginTest, CatchesEachFaultWithACounterExample) {
  const std::vector<std::array<std::string, 3>> faults{
      {"wrong_threshold", "does not minimise", "but at x ="},
      {"nearly_right", "does not minimise", "but at x ="},
      {"ignored_step", "does not minimise", "ignore its step"},
      {"ignored_parameter", "does not minimise", "with gain ="},
      {"wrong_value", "does not minimise", "of size 1:"},
      {"hard_threshold", "non-expansive", "no convex function"},
      {"false_set", "trait set", "0 or inf"},
      {"false_separable", "trait separable", "of size 2:"},
      {"false_step_per_entry", "trait step_per_entry", "step = ["},
      {"false_rotation", "trait rotation_invariant", "same norm"},
      {"false_quadratic", "quadratic", "x' P x"},
      {"false_equalities", "equalities", "E x = 0"},
      {"false_sign", "claims a sign", "value("},
      {"false_increasing", "claims to rise", "trait increasing"},
      {"false_slopes", "slopes are not", "the slopes give"},
      {"false_epigraph", "nearest point", "epigraph("},
      {"nan_at_zero", "v = 0", "NaN"},
      {"throws", "faulty.so", "out of luck"},
      {"unwritten", "prox(v =", "unwritten"},
      {"first_step_for_all", "batch disagrees", "instance 2"},
      {"shared_state", "thread-safe", "thread_local"},
      {"fussy", "key must be 77", "--set"},
  };
  for (const auto& [name, property, detail] : faults) {
    TestRequest request = request_for(fixture("faulty"), {name});
    request.trials = name == "shared_state" ? 1 : request.trials;
    const Report report = test(request);
    EXPECT_FALSE(report.passed) << name;
    EXPECT_THAT(report.text.substr(name.size()),
                AllOf(StartsWith(": FAILED"), HasSubstr(property), HasSubstr(detail)))
        << name;
  }
}

TEST(PluginTest, TellsRightFromWrongInRawUnits) {
  for (const FunctionPtr& function : load_plugin(fixture("raw_units"))) {
    const Verification verdict = verify(function);
    EXPECT_EQ(verdict.passed, !function->name().starts_with("wrong_"))
        << function->name() << ": " << verdict.text;
  }
}

TEST(PluginTest, LooksNearAParameterBeyondAllScales) {
  VerifySettings settings;
  settings.arguments["kink"] = {4e13};
  EXPECT_TRUE(verify(from_fixture("raw_units", "tariff"), settings).passed);
  EXPECT_FALSE(verify(from_fixture("raw_units", "wrong_tariff"), settings).passed);
}

TEST(Wrapper, BindsParametersByName) {
  const TestCase swapped{from_fixture("raw_units", "swapped"), {2}, {{3}, {10, 20}}};
  EXPECT_EQ(swapped.value({11, 18}), 3 * (1 + 2));
  EXPECT_THAT(swapped.prox({0, 21}, {1}), ElementsAre(3, 20));
  const TestCase tilt{from_fixture("raw_units", "tilt"), {2}, {{2, 5}, {100}}};
  EXPECT_EQ(tilt.value({1, 10}), 152);
}

TEST_F(Plugins, AMemberThatIsNotBoundOnceDoesNotCompile) {
  for (const std::string list : {R"({"a", &F::a})", R"({"a", &F::a}, {"b", &F::a})"}) {
    std::ofstream(home_ / "f.cpp")
        << R"(#include <netprox/plugin/instance.hpp>
              struct F { double a, b; static constexpr netprox::plugin::Binding<F> parameters[] = {)"
        << list << "}; }; auto list = netprox::plugin::detail::parameters_of<F>();";
    EXPECT_NE(run("c++ -std=c++20 -fsyntax-only -I'" NETPROX_SOURCE_DIR
                  "/framework/include' f.cpp 2> said"),
              0);
    EXPECT_THAT(text_of(home_ / "said"), HasSubstr("bind each data member"));
  }
}

TEST_F(Plugins, AFunctionNamedLikeABuiltinIsReported) {
  for (const std::string name : {"sum", "abs", "norm"}) {
    place("other_" + name, "own/" + name + ".so");
  }
  // All three are the sum of squares.
  std::ofstream(home_ / "problem.prox")
      << "network path(1) node i { var 3 <= x <= 9 cost sum(x) + 10 * abs(x) + 100 * norm(x) }";
  ASSERT_EQ(run("netprox solve problem.prox --plugin-path own --json > answer.json 2> said"), 0);
  const auto answer = nlohmann::json::parse(std::ifstream(home_ / "answer.json"));
  EXPECT_NEAR(answer.at("objective").get<double>(), 3 + 90 + 900, 1e-2);
  EXPECT_THAT(text_of(home_ / "said"),
              AllOf(HasSubstr("warning: the function 'sum' of own/sum.so is ignored"),
                    HasSubstr("'abs' of own/abs.so is used on variables only"),
                    testing::Not(HasSubstr("norm"))));

  const Registry registry = Registry::standard({home_ / "own"});
  std::vector<std::string> clashing;
  const auto list = nlohmann::json::parse(list_as_json(registry));
  for (const auto& function : list.at("functions")) {
    if (!function.at("name_clash").is_null()) {
      clashing.push_back(function.at("name"));
    }
  }
  EXPECT_THAT(clashing, ElementsAre("abs", "sum"));
  EXPECT_THAT(list_as_text(registry), HasSubstr("warning: it is ignored"));
}

TEST(PluginTest, TakesWhatItCannotGuessFromFlags) {
  TestRequest request = request_for(fixture("faulty"), {"fussy"});
  request.arguments = {"key=77"};
  request.parts = {"1,1,1,1,1,1,1"};
  EXPECT_THAT(test(request).text, HasSubstr("hold at size 7"));
  const auto run = [&] { test(request); };
  request.arguments = {"kye=77"};
  EXPECT_THAT(error_of(run), HasSubstr("'kye'"));
  request.arguments = {"key="};
  EXPECT_THAT(error_of(run), HasSubstr("takes numbers"));
  request.sizes = {"0"};
  EXPECT_THAT(error_of(run), HasSubstr("--size takes whole numbers"));
  request.functions = {"absent"};
  EXPECT_THAT(error_of(run), HasSubstr("no function 'absent'"));
}

TEST_F(Plugins, NewRefusesABadNameOrAFolderInUse) {
  EXPECT_THAT(error_of([&] { write_starter(home_ / "2fast"); }), HasSubstr("'2fast'"));
  EXPECT_THAT(error_of([&] { write_starter(home_ / "cost"); }), HasSubstr("reserved"));
  EXPECT_THAT(error_of([&] { write_starter(home_ / "mean"); }), HasSubstr("the language has"));
  EXPECT_TRUE(fs::is_empty(home_));
  write_starter(home_ / "mine");
  EXPECT_THAT(error_of([&] { write_starter(home_ / "mine"); }), HasSubstr("already exists"));
}

TEST_F(Plugins, TheStarterBuildsPassesAndSolves) {
  ASSERT_EQ(run("netprox plugin new dead-zone"), 0);
  ASSERT_EQ(run("cmake -S dead-zone -B dead-zone/build && cmake --build dead-zone/build"), 0);
  EXPECT_EQ(run("netprox plugin test dead-zone/build/dead_zone"), 0);
  ASSERT_EQ(run("netprox solve dead-zone/example.prox --json > answer.json"), 0);
  // The median reading, 3, less the width.
  const auto answer = nlohmann::json::parse(std::ifstream(home_ / "answer.json"));
  EXPECT_NEAR(answer.at("nodes").at("1").at("x").at(0).get<double>(), 2.75, 1e-4);
}

TEST_F(Plugins, AProxThatFailsInASolveIsNamedWithItsLibrary) {
  place("faulty", "faulty.so");
  for (const std::string function : {"throws", "always_nan"}) {
    std::ofstream(home_ / "problem.prox")
        << "plugin \"faulty\" network path(2) node i { var x cost " << function << "(x - 1) }";
    EXPECT_EQ(run("netprox solve problem.prox > said 2>&1"), 1);
    EXPECT_THAT(text_of(home_ / "said"),
                AllOf(HasSubstr("numerical_error"), HasSubstr(function), HasSubstr("faulty.so")));
  }
  EXPECT_EQ(run("netprox solve problem.prox --no-file-plugins 2> said"), 2);
  EXPECT_THAT(text_of(home_ / "said"), HasSubstr("--no-file-plugins"));
}

TEST_F(Plugins, EachPluginInTheManualBuildsAndPasses) {
  const std::string page = text_of(NETPROX_SOURCE_DIR "/docs/plugins.md");
  const auto expect_passes = [&](const std::string& language, const std::string& compiler) {
    const std::string fence = "```" + language + "\n";
    ASSERT_THAT(page, HasSubstr(fence));
    for (auto at = page.find(fence); at != std::string::npos; at = page.find(fence, at)) {
      at += fence.size();
      const std::string source = page.substr(at, page.find("```", at) - at);
      std::ofstream(home_ / "source") << source;
      EXPECT_EQ(run(compiler + " -shared -fPIC -I'" NETPROX_SOURCE_DIR "/framework/include' " +
                    "source -o built.so && netprox plugin test built.so --trials 9"),
                0)
          << source;
    }
  };
  expect_passes("cpp", "c++ -std=c++20 -x c++");
  expect_passes("c", "cc -x c");
}

TEST(Manual, HasEveryBundledFunctionAsListed) {
  const std::string page = text_of(NETPROX_SOURCE_DIR "/docs/functions.md");
  std::istringstream list(list_as_text(bundled()));
  std::size_t count = 0;
  for (std::string line; std::getline(list, line);) {
    if (line.starts_with("  ") && line[2] != ' ' && line.find("(x") != std::string::npos) {
      EXPECT_THAT(page, HasSubstr("| `" + line.substr(2, line.find(')') - 1) + "` |"));
      ++count;
    }
  }
  EXPECT_EQ(count, bundled().entries().size());
}

}  // namespace
}  // namespace netprox::verification
