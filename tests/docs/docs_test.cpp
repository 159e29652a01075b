// Every ```prox block of the manual is solved as if it were a file in problems/. It must end
// `solved`, unless it has a comment such as "# status: infeasible". One with a title is a file for
// the page's commands, which tests/python/test_commands.py runs.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <netprox/netprox.hpp>

namespace netprox {
namespace {

namespace fs = std::filesystem;

struct Example {
  fs::path page;
  int line = 0;
  std::string text;

  friend void PrintTo(const Example& example, std::ostream* out) {
    *out << example.page.filename().string() << ':' << example.line;
  }
};

std::vector<fs::path> pages() {
  std::vector<fs::path> found{NETPROX_SOURCE_DIR "/README.md"};
  for (const auto& entry : fs::recursive_directory_iterator(NETPROX_SOURCE_DIR "/docs")) {
    if (entry.path().extension() == ".md") {
      found.push_back(entry.path());
    }
  }
  std::ranges::sort(found);
  return found;
}

std::vector<std::string> lines_of(const fs::path& page) {
  std::vector<std::string> lines;
  std::ifstream file(page);
  for (std::string line; std::getline(file, line);) {
    lines.push_back(line);
  }
  return lines;
}

bool starts_with(std::string_view line, std::string_view fence) {
  return line.substr(std::min(line.find_first_not_of(' '), line.size())).starts_with(fence);
}

std::vector<Example> examples() {
  std::vector<Example> found;
  for (const fs::path& page : pages()) {
    bool is_inside = false;
    int number = 0;
    for (const std::string& line : lines_of(page)) {
      ++number;
      if (starts_with(line, "```")) {
        is_inside = line.ends_with("```prox");
        if (is_inside) {
          found.push_back({page, number, ""});
        }
      } else if (is_inside) {
        found.back().text += line + '\n';
      }
    }
  }
  return found;
}

std::string expected_status(const std::string& text) {
  const std::string mark = "# status: ";
  const std::size_t at = text.find(mark);
  if (at == std::string::npos) {
    return "solved";
  }
  const std::size_t first = at + mark.size();
  return text.substr(first, text.find_first_of(" \n", first) - first);
}

class DocsExample : public testing::TestWithParam<Example> {};

TEST_P(DocsExample, EndsAsStated) {
  const auto loaded =
      load_text(GetParam().text, NETPROX_SOURCE_DIR "/problems/example.prox", Registry::standard());
  const Solution solution = Solver(loaded.problem, loaded.options).solve();
  EXPECT_EQ(to_string(solution.status), expected_status(GetParam().text)) << solution.message;
}

INSTANTIATE_TEST_SUITE_P(, DocsExample, testing::ValuesIn(examples()));

static_assert(NETPROX_API_BLOCKS == 4, "each C++ block of api.md needs a test");

TEST(ApiPage, LoadsAFile) {
  fs::current_path(NETPROX_SOURCE_DIR);
#include "api_1.inc"
  EXPECT_NEAR(solution.objective.value(), 22.7056020, 1e-4);  // CVXPY's
}

TEST(ApiPage, DoesAWholeRun) {
#include "api_2.inc"
  EXPECT_EQ(x.shape, (std::vector<std::size_t>{3, 1}));
  EXPECT_NEAR(x.numbers.back(), 6, 1e-6);
}

// The budget holds the second node's entries at 2, where its cost is 2 * 3 * (2 - 0.25). Those of
// the first rise to t, where 6 t^2 + sqrt(3) (2 - t) is least.
TEST(ApiPage, BuildsAProblem) {
#include "api_3.inc"
  const double root = std::sqrt(3.0);
  const double t = root / 12;
  EXPECT_NEAR(Solver(problem).solve().objective.value(), 10.5 + 6 * t * t + root * (2 - t), 1e-4);
}

TEST(ApiPage, WatchesARun) {
  fs::current_path(NETPROX_SOURCE_DIR);
#include "api_4.inc"
  EXPECT_EQ(to_string(solution.status), "solved");
}

TEST(Docs, LinksLeadToFiles) {
  int links = 0;
  for (const fs::path& page : pages()) {
    bool is_code = false;
    for (const std::string& line : lines_of(page)) {
      is_code ^= starts_with(line, "```");
      for (auto at = line.find("]("); !is_code && at != std::string::npos;
           at = line.find("](", at + 1)) {
        const std::string target = line.substr(at + 2, line.find_first_of("#)", at) - at - 2);
        const bool is_in_backticks = std::count(line.data(), line.data() + at, '`') % 2 == 1;
        if (!is_in_backticks && target.find("://") == std::string::npos) {
          EXPECT_TRUE(fs::exists(page.parent_path() / target)) << page << " links to " << target;
          ++links;
        }
      }
    }
  }
  EXPECT_GT(links, 0);
}

}  // namespace
}  // namespace netprox
