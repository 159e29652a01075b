// Data in memory in place of files.
#include <gmock/gmock.h>

#include <cmath>
#include <netprox/netprox.hpp>

namespace netprox {
namespace {

LoadedProblem load_with(const std::string& text, std::map<std::string, memory::File> files) {
  LoadSettings settings;
  settings.files = std::move(files);
  return load_text(text, "nowhere/problem.prox", Registry::standard(), settings);
}

std::vector<double> reported(const std::string& expression, const memory::File& data) {
  const LoadedProblem loaded =
      load_with("network path(1) data T = read(\"t\") var x cost x^2 report r = " + expression,
                {{"t", data}});
  const Solution solution = Solver(loaded.problem).solve();
  return {solution.values.global("r").begin(), solution.values.global("r").end()};
}

TEST(MemoryFiles, EachKindGivesItsNumbers) {
  using testing::ElementsAre;
  EXPECT_THAT(reported("T * [1, 10]", memory::Dense{2, 2, {1, 2, 3, 4}}), ElementsAre(21, 43));
  EXPECT_THAT(reported("T * [1, 10]", memory::Sparse{3, 2, {2, 0, 2}, {1, 0, 1}, {1, 5, 2}}),
              ElementsAre(5, 0, 30));
  EXPECT_THAT(reported("T.b", memory::Frame{{{"a", {}, {"x", "y"}}, {"b", {7, NAN}, {"", "08"}}}}),
              ElementsAre(7, 8));
  EXPECT_THAT(reported("T.b", memory::Bytes{"a;b\n1;2,5\n"}), ElementsAre(2.5));
}

TEST(MemoryFiles, MalformedDataIsNamedAtItsLine) {
  const std::vector<std::pair<memory::File, std::string>> faults{
      {memory::Dense{2, 2, {1}}, "t: 1 numbers do not fill"},
      {memory::Dense{2, 1, {1, NAN}}, "t, row 2, column 1"},
      {memory::Sparse{2, 2, {-1}, {0}, {1}}, "t: entry 1 lies outside"},
      {memory::Sparse{2, 2, {0}, {}, {1}}, "t: a sparse matrix needs"},
      {memory::Sparse{2, 2, {0}, {1}, {NAN}}, "t: row 1, column 2 is NaN"},
      {memory::Frame{{{"a", {1, 2}}, {"b", {1}}}}, "t: the column 'b'"},
      {memory::Frame{{{"a", {}, {"1,234"}}}}, "expected a number"},
      {memory::Network{}, "t: a graph needs"},
  };
  for (const auto& fault : faults) {
    EXPECT_THAT([&] { reported("sum(T)", fault.first); },
                testing::ThrowsMessage<Error>(testing::AllOf(testing::HasSubstr("problem.prox:1:"),
                                                             testing::HasSubstr(fault.second))));
  }
}

TEST(MemoryFiles, AreNoInputsAndAnUnreadOneGetsAWarning) {
  const memory::Dense one{1, 1, {1}};
  const LoadedProblem loaded = load_with(R"(network path(1) var x cost (x - read("./a/b"))^2)",
                                         {{"a/b", one}, {"misspelt", one}});
  EXPECT_THAT(loaded.inputs, testing::IsEmpty());
  EXPECT_THAT(loaded.warnings, testing::ElementsAre(testing::HasSubstr("never reads 'misspelt'")));
}

}  // namespace
}  // namespace netprox
