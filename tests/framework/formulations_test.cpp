// Random small problems, each written in several ways that must all have one answer. Every one is
// feasible at 0 and strongly convex in x, so x is unique.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <regex>
#include <set>

#include "tests/framework/solving.hpp"

namespace netprox {
namespace {

struct Formulation {
  const char* name = "as drawn";
  bool lifts_all = false;
  bool swaps_ends = false;
  bool reverses_nodes = false;
  double unit = 1;    ///< every variable is this many times larger
  double worth = 1;   ///< and so is the objective
  double spread = 1;  ///< and each entry of x is this many times larger again than the one before
};

/// Its statements divide each variable by the param `unit`, x also by `own`, and multiply each cost
/// by `worth`.
class RandomProblem {
 public:
  explicit RandomProblem(std::uint32_t seed)
      : draws_(seed), nodes_(draws_.whole(2, 6)), size_(draws_.whole(1, 4)) {
    for (int count = draws_.whole(nodes_ - 1, nodes_ + 2); count > 0; --count) {
      const int from = draws_.whole(0, nodes_ - 1);
      ends_.push_back({from, (from + draws_.whole(1, nodes_ - 1)) % nodes_});
    }
    for (int node = 0; node < nodes_; ++node) {
      targets_.push_back(vector(size_ + 1, -3, 3));
    }
    draw_node();
    draw_edge();
  }

  int nodes() const { return nodes_; }
  Index place(int node, const Formulation& how) const {
    return how.reverses_nodes ? nodes_ - 1 - node : node;
  }

  std::string text(const Formulation& how = {}) const {
    std::vector<std::array<Index, 2>> edges;
    edges.reserve(ends_.size());
    for (const auto& ends : ends_) {
      edges.push_back(
          {place(ends[how.swaps_ends], how) + 1, place(ends[!how.swaps_ends], how) + 1});
    }
    std::vector<Numbers> targets(nodes_);
    std::vector<int> ids;
    for (int node = 0; node < nodes_; ++node) {
      targets[place(node, how)] = targets_[node];
      ids.push_back(node + 1);
    }
    return fmt::format(
        "param unit = {}\nparam worth = {}\ndata own = {}\ndata T = {}\nnetwork graph(edges = {}, "
        "nodes = {})\n"
        "node i {{\n  {}\n}}\nedge e({}) {{\n  {}\n}}\n",
        how.unit, how.worth, own_units(how), targets, edges, ids, in_own_units(node_),
        how.swaps_ends ? "j, i" : "i, j", in_own_units(edge_));
  }

  Numbers own_units(const Formulation& how) const {
    Numbers units(size_);
    std::ranges::generate(units, [&, k = 0]() mutable { return std::pow(how.spread, k++); });
    return units;
  }

 private:
  /// The statements, with each use of x divided by `own`.
  static std::string in_own_units(const std::vector<std::string>& statements) {
    const std::regex use(R"(\b((?:[ij]\.)?x)\b(?!\[))");
    return std::regex_replace(fmt::format("{}", fmt::join(statements, "\n  ")), use, "($1 ./ own)");
  }

  struct Linear {
    std::string text;
    int size;
  };

  std::string pick(const std::vector<std::string>& choices) {
    return choices[draws_.whole(0, static_cast<int>(choices.size()) - 1)];
  }

  Numbers vector(int size, double least, double most) {
    Numbers numbers(size);
    std::ranges::generate(numbers,
                          [&] { return std::round(100 * draws_.real(least, most)) / 100; });
    return numbers;
  }

  /// Selections, diagonals, one row, and wide, tall and rank-deficient matrices lead to different
  /// kinds of block.
  Linear map_of(const Linear& v) {
    const int kind = v.size == 1 ? 0 : draws_.whole(0, 8);
    if (kind <= 2) {
      return v;
    }
    if (kind == 3) {
      return {fmt::format("{} .* ({})", vector(v.size, 0.3, 3), v.text), v.size};
    }
    if (kind == 4) {
      return {fmt::format("diff({})", v.text), v.size - 1};
    }
    if (kind == 5) {
      return {fmt::format("({})[2:{}]", v.text, v.size), v.size - 1};
    }
    if (kind == 6) {
      return {fmt::format("sum({})", v.text), 1};
    }
    std::vector<Numbers> rows(draws_.whole(2, v.size + 2));
    std::ranges::generate(rows, [&] { return vector(v.size, -2, 2); });
    if (draws_.chance(0.25)) {
      rows.back() = rows.front();
    }
    return {fmt::format("{} * ({})", rows, v.text), static_cast<int>(rows.size())};
  }

  std::string cost_of(const Linear& v) {
    const Linear map = map_of(v);
    const std::string function = pick({"l1", "l1", "l2", "l2", "linf", "sum_squares", "huber",
                                       "pos", "logistic", "log_sum_exp", "max_entry"});
    const std::string offset =
        draws_.chance(0.6) ? fmt::format(" - {}", vector(map.size, -1, 1)) : "";
    return fmt::format("cost worth * {:.2f} * {}({}{})", draws_.real(0.1, 2), function, map.text,
                       offset);
  }

  std::string constraint_on(const Linear& v) {
    const Linear map = map_of(v);
    const std::string form =
        pick({"subject to {0} <= {1:.2f}", "subject to -{1:.2f} <= {0} <= 1",
              "subject to sum({0}) == 0", "cost l2_ball({0}, radius = {1:.2f})",
              "cost l1_ball({0}, radius = {1:.2f})", "cost soc({1:.2f}, {0})"});
    return fmt::format(fmt::runtime(form), map.text, draws_.real(0.3, 2));
  }

  void draw_node() {
    const Linear x{"x / unit", size_};
    node_ = {fmt::format("var x[{}]", size_),
             fmt::format("cost worth * sum_squares(x / unit - T[index(i), 1:{}])", size_)};
    for (int count = draws_.whole(0, 2); count > 0; --count) {
      node_.push_back(cost_of(x));
    }
    if (draws_.chance(0.5)) {
      node_.push_back(constraint_on(x));
    }
    if (draws_.chance(0.15)) {
      node_.emplace_back(
          "var t[60] cost worth * (sum_squares(diff(stack(x, t)) / unit) + l1(t[60] / unit - 1))");
    }
    if (draws_.chance(0.4)) {
      node_.push_back(fmt::format("port a[{}]", size_));
      const Linear net{"(x + sum(a)) / unit", size_};
      node_.push_back(draws_.chance(0.5) ? cost_of(net) : constraint_on(net));
      edge_ = {pick({"cost zero_sum(i.a, j.a)", "subject to i.a + j.a == 0"}),
               "cost worth * " + pick({"sum_squares", "l2", "huber"}) + "(i.a / unit)"};
    }
    if (draws_.chance(0.25)) {
      // The split regression's node, with a cost on its ports.
      node_.push_back(fmt::format("port b[2] cost l2_ball(({} * x + sum(b)) / unit, radius = 0.5)",
                                  std::vector{vector(size_, -2, 2), vector(size_, -2, 2)}));
      edge_.emplace_back("cost zero_sum(i.b, j.b) + worth * sum_squares(j.b / unit)");
    }
  }

  void draw_edge() {
    const Linear difference{"(i.x - j.x) / unit", size_};
    switch (draws_.whole(0, 6)) {
      case 0:
        edge_.emplace_back("cost consensus(i.x, j.x)");
        if (draws_.chance(0.5)) {
          edge_.push_back(cost_of({"i.x / unit", size_}));
        }
        break;
      case 1:
        edge_.push_back(cost_of({"stack(i.x, j.x) / unit", 2 * size_}));
        break;
      case 2:
        edge_.push_back(constraint_on(difference));
        break;
      case 3:
        edge_.push_back(fmt::format("var w[{}] cost worth * sum_squares((j.x - w) / unit)", size_));
        edge_.push_back(cost_of({"(i.x - w) / unit", size_}));
        break;
      default:
        edge_.push_back(cost_of(difference));
    }
    if (draws_.chance(0.3)) {
      edge_.push_back(cost_of(difference));
    }
  }

  Draws draws_;
  int nodes_;
  int size_;
  std::vector<std::array<int, 2>> ends_;
  std::vector<Numbers> targets_;
  std::vector<std::string> node_, edge_;
};

constexpr std::uint32_t num_random_problems = 60;

class Formulations : public testing::TestWithParam<std::uint32_t> {};

INSTANTIATE_TEST_SUITE_P(Seeds, Formulations, testing::Range(0U, num_random_problems));

TEST_P(Formulations, HaveOneAnswer) {
  const RandomProblem problem(GetParam());
  const Solution reference = answer_to(problem.text());
  const double objective = reference.objective.value();
  for (const Formulation& how :
       std::vector<Formulation>{{.name = "lifted", .lifts_all = true},
                                {.name = "ends swapped", .swaps_ends = true},
                                {.name = "nodes renumbered", .reverses_nodes = true},
                                {.name = "huge variables", .unit = 1e6},
                                {.name = "tiny variables", .unit = 1e-6},
                                {.name = "huge objective", .worth = 1e6},
                                {.name = "tiny objective", .worth = 1e-6},
                                {.name = "mixed units", .spread = 30}}) {
    const std::string text = problem.text(how);
    SCOPED_TRACE(fmt::format("{}:\n{}", how.name, text));
    const Solution found = outcome_of(text, {.lift_all = how.lifts_all});
    EXPECT_EQ(to_string(found.status), "solved") << found.message;
    EXPECT_NEAR(found.objective.value_or(NAN) / how.worth, objective,
                1e-5 * std::max(1.0, std::abs(objective)));
    for (int node = 0; node < problem.nodes(); ++node) {
      Numbers x = at_node(found, problem.place(node, how), "x");
      std::ranges::transform(x, problem.own_units(how), x.begin(),
                             [&](double entry, double own) { return entry / (how.unit * own); });
      EXPECT_THAT(x, is_near(at_node(reference, node, "x"), 3e-4)) << "node " << node + 1;
    }
  }
}

TEST(RandomProblems, ReachEveryRule) {
  std::set<std::string> exact;
  std::set<std::string> forced;
  for (std::uint32_t seed = 0; seed < num_random_problems; ++seed) {
    const Problem problem = problem_of(RandomProblem(seed).text());
    std::ranges::copy(rules_of(Solver(problem)), std::inserter(exact, exact.end()));
    std::ranges::copy(rules_of(Solver(problem, {.lift_all = true})),
                      std::inserter(forced, forced.end()));
  }
  using testing::Contains;
  using testing::HasSubstr;
  for (const char* rule : {"own prox", "scaled step", "step for each entry", "singular vectors",
                           "eigenvectors", "closed form", "dense factorisation",
                           "sparse factorisation", "new slots", "copy of its variable"}) {
    EXPECT_THAT(exact, Contains(HasSubstr(rule)));
  }
  EXPECT_THAT(forced, testing::Not(Contains(HasSubstr("exact: prox"))));
}

}  // namespace
}  // namespace netprox
