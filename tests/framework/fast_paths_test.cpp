// What makes a round fast must not change it: threads, vector instructions, the antisymmetric form,
// diagonals and waves.
#include "framework/support/fast_paths.hpp"

#include <tbb/global_control.h>

#include <bit>

#include "framework/runtime/splitting/iteration.hpp"
#include "framework/simd/vectorised.hpp"
#include "tests/framework/solving.hpp"

namespace netprox {
namespace {

std::vector<std::uint64_t> bits_of_run(const Problem& problem, int threads,
                                       Merge merge = Options().merge) {
  Solver solver(problem, {.max_rounds = 40, .threads = threads, .merge = merge});
  const Solution solution = solver.solve();
  const Residuals& residuals = solution.residuals;
  std::vector<std::uint64_t> bits;
  for (const Numbers& numbers :
       {solution.values.nodes.numbers, solution.values.edges.numbers, solver.state().numbers,
        Numbers{solution.objective.value(), solution.violation, residuals.primal, residuals.dual,
                residuals.gap}}) {
    for (const double number : numbers) {
      bits.push_back(std::bit_cast<std::uint64_t>(number));
    }
  }
  return bits;
}

/// Lets a solver have this many threads on any machine.
class ManyCores {
 public:
  explicit ManyCores(int cores) : control_(tbb::global_control::max_allowed_parallelism, cores) {
    Workers::assumed_cores = cores;
  }
  ManyCores(const ManyCores&) = delete;
  ManyCores& operator=(const ManyCores&) = delete;
  ~ManyCores() { Workers::assumed_cores = 0; }

 private:
  tbb::global_control control_;
};

constexpr const char* other_kinds_of_block = R"(
  node i where i < 400 { cost l1(diff(x)) subject to total: sum(x) == 1 }
  edge e(i, j) where i > 1100 { subject to rise: i.x[1] - j.x[2] <= 0.1 })";

TEST(Threads, AnyNumberGivesTheSameBits) {
  // Some 30,000 slots make many tasks in each half-step.
  const Problem problem = problem_of(denoising("grid(40, 40)", 4) + other_kinds_of_block);
  const std::vector<std::uint64_t> serial = bits_of_run(problem, 1);
  const ManyCores cores(5);
  for (const int threads : {2, 5}) {
    ASSERT_EQ(Workers(threads).count(), threads);
    EXPECT_TRUE(bits_of_run(problem, threads) == serial) << threads << " threads";
  }
}

constexpr const char* flows_under_a_cap = R"(
  network grid(70, 70)  var level[3]  data supply = randn(num_nodes, seed = 3)
  edge e(i, j) { var -1 <= f <= 1  cost f^2 + abs(f) }
  node i {
    var x  cost (x - supply[i])^2 + sum_squares(level - x) / 9
    subject to sum(e.f for e in out_edges(i)) - sum(e.f for e in in_edges(i)) == x
  }
  subject to sum(supply[i] * i.x for i in nodes) <= 100)";

TEST(Threads, GiveTheSameBitsWithDomainsAndWithExactLinks) {
  const Problem problem = problem_of(flows_under_a_cap);
  for (const Merge merge : {Merge::always, Merge::never}) {
    const std::vector<std::uint64_t> serial = bits_of_run(problem, 1, merge);
    const ManyCores cores(3);
    EXPECT_TRUE(bits_of_run(problem, 3, merge) == serial);
  }
}

TEST(Domains, GiveTheIteratesOfOneFactorisation) {
  const auto values = [] {
    return outcome_of(flows_under_a_cap, {.max_rounds = 30, .merge = Merge::always})
        .values.edges.numbers;
  };
  const Numbers cut = values();
  const WithoutFastPath without(FastPath::domains);
  const Numbers whole = values();
  EXPECT_NE(cut, whole) << "sums in another order should show in the last digits";
  EXPECT_THAT(cut, is_near(whole, 1e-6));
}

TEST(InstructionSets, EachGivesTheSameBits) {
  const InstructionSet widest = instruction_set;
  if (widest == InstructionSet::baseline) {
    GTEST_SKIP() << "this build or processor has one instruction set";
  }
  for (const std::string& text :
       {denoising("grid(30, 31)", 1), denoising("star(21)", 8), denoising("ring(19)", 21),
        denoising("grid(35, 35)", 3) + other_kinds_of_block}) {
    const Problem problem = problem_of(text);
    const std::vector<std::uint64_t> usual = bits_of_run(problem, 1);
    for (const InstructionSet narrower : {InstructionSet::baseline, InstructionSet::avx2}) {
      if (narrower < widest) {
        instruction_set = narrower;
        EXPECT_TRUE(bits_of_run(problem, 1) == usual) << text;
      }
    }
    instruction_set = widest;
  }
}

/// The edges cost 0.7 f(-2 (x_i - x_j)) for a norm f, with the coefficient `a`.
std::string spelt_with(const char* a, const char* network, int size, const char* norm,
                       const char* more) {
  return fmt::format(R"(
    network {0}
    data A = randn(num_nodes, {1}, seed = 2)
    node i {{ var x[{1}] cost sum_squares(x - A[index(i), :]) }}
    edge e(i, j) {{ data a = {2}  cost 1.4 / abs(a) * {3}(a * i.x - a * j.x) }} {4})",
                     network, size, a, norm, more);
}

bool is_antisymmetric(const Problem& problem) {
  const Program program = compile(problem, {}, single_process());
  return Iteration(program, plain_units(program), 1, single_process()).store().is_antisymmetric();
}

TEST(AntisymmetricForm, TakesTheSameRoundsAsTheFullOne) {
  struct Case {
    const char* network;
    int size;
    const char* norm;
    const char* more = "";
  };
  for (const auto& [network, size, norm, more] :
       std::vector<Case>{{"grid(30, 31)", 1, "l1"},
                         {"grid(5, 4)", 8, "l2"},
                         {"star(30)", 3, "linf"},
                         {"complete(9)", 21, "l1"},
                         {"ring(20)", 2, "l2", "node i where i > 9 { cost huber(x + 1) + l1(x) }"},
                         {"path(12)", 4, "l2",
                          "node i { var y cost l1(x - y) } edge e(i, j) { cost l1(i.y) }"}}) {
    SCOPED_TRACE(network);
    // A coefficient that differs from edge to edge is not antisymmetric.
    const Problem full = problem_of(spelt_with("index(e)", network, size, norm, more));
    ASSERT_FALSE(is_antisymmetric(full));
    for (const char* a : {"1", "-2"}) {
      const Problem antisymmetric = problem_of(spelt_with(a, network, size, norm, more));
      ASSERT_TRUE(is_antisymmetric(antisymmetric));
      for (const Method method : {Method::plain, Method::automatic}) {
        const Options options{.method = method, .tol = 0, .max_rounds = 25, .relax = 1.5};
        // New steps are drawn in single precision.
        EXPECT_THAT(Solver(antisymmetric, options).solve().values.nodes.numbers,
                    is_near(Solver(full, options).solve().values.nodes.numbers,
                            method == Method::plain ? 1e-11 : 1e-6));
      }
    }
  }
}

TEST(Diagonals, OfAGridAreABatchEach) {
  const auto batches = [](const std::string& text) {
    return compile(problem_of(text), {}, single_process()).first_half.size();
  };
  EXPECT_EQ(batches(denoising("grid(30, 31)", 1)), 2);
  EXPECT_EQ(batches(denoising("grid(30, 31)", 2)), 1);
  EXPECT_EQ(batches(denoising("random_walk(300)", 1)), 1);
}

TEST(FastPaths, OfAGridLeaveItsRoundsAsTheyAre) {
  const Problem problem = problem_of(denoising("grid(30, 31)", 1));
  const auto values = [&] {
    const Options options{.method = Method::plain, .tol = 0, .max_rounds = 25};
    return Solver(problem, options).solve().values.nodes.numbers;
  };
  const Numbers usual = values();
  for (const FastPath path : {FastPath::diagonals, FastPath::antisymmetric}) {
    const WithoutFastPath without(path);
    EXPECT_EQ(is_antisymmetric(problem), path != FastPath::antisymmetric);
    EXPECT_THAT(values(), is_near(usual, 1e-11)) << static_cast<int>(path);
  }
}

std::int64_t rounds_in_a_wave(const Problem& problem, int threads) {
  const Program program = compile(problem, {}, single_process());
  Workers workers(threads);
  return Wavefront(program, Schedules(program), workers, single_process()).most_rounds();
}

TEST(Waves, AreDouglasRachfordRounds) {
  constexpr std::size_t nodes = 210'000;
  constexpr int rounds = 13;
  const Problem problem = problem_of(fmt::format(R"(
    network path({}) node i {{ var x cost 0.5 * sum_squares(x - 1 / index(i) - (-1) ^ index(i)) }}
    edge e(i, j) {{ cost 0.3 * l1(i.x - j.x) }})",
                                                 nodes));
  // Node i has the slots z[2 i] and z[2 i + 1]. The outermost two belong to no edge, and stay 0.
  Numbers z(2 * nodes);
  Numbers half(z.size());
  Numbers x(nodes);
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t s = 1; s + 1 < z.size(); s += 2) {
      const double move = std::clamp((z[s] - z[s + 1]) / 2, -0.3, 0.3);
      half[s] = z[s] - move;
      half[s + 1] = z[s + 1] + move;
    }
    for (std::size_t i = 0, s = 0; i < nodes; ++i, s += 2) {
      const double y = 1 / static_cast<double>(i + 1) + (i % 2 == 0 ? -1 : 1);
      const double pull = 2 * half[s] - z[s] + 2 * half[s + 1] - z[s + 1];
      x[i] = (y + pull) / (i == 0 || i + 1 == nodes ? 2 : 3);
    }
    for (std::size_t s = 1; s + 1 < z.size(); ++s) {
      z[s] += x[s / 2] - half[s];
    }
  }
  for (const int threads : {1, 2}) {
    ASSERT_GT(rounds_in_a_wave(problem, threads), 2);
    const Options options{
        .method = Method::plain, .tol = 0, .max_rounds = rounds, .threads = threads};
    const Solution solution = Solver(problem, options).solve();
    for (Index i = 0; i < nodes; ++i) {
      ASSERT_NEAR(solution.values.node(i, "x")[0], x[i], 1e-12) << "node " << i;
    }
  }
}

TEST(Waves, GiveTheSameBitsInAnyNumberOfBands) {
  const Problem problem = problem_of(denoising("ring(4500)", 30) + R"(
    node i { port a[20]  var y[30]  cost huber(sum(a) - 1) + l1(y - x) }
    edge e(i, j) { cost zero_sum(i.a, j.a) + l1(i.y[1:15] - j.y[16:30]) + sum_squares(i.a) })");
  const ManyCores cores(3);
  const std::vector<std::uint64_t> in_one_band = bits_of_run(problem, 1);
  for (const int threads : {2, 3}) {
    ASSERT_EQ(Workers(threads).count(), threads);
    ASSERT_GT(rounds_in_a_wave(problem, threads), 1);
    EXPECT_TRUE(bits_of_run(problem, threads) == in_one_band) << threads << " bands";
  }
  const WithoutFastPath without(FastPath::waves);
  ASSERT_LE(rounds_in_a_wave(problem, 1), 1);
  EXPECT_TRUE(bits_of_run(problem, 1) == in_one_band);
}

}  // namespace
}  // namespace netprox
