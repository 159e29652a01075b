// Regressions on columns as they come, against the same model on tidied ones.
#include <fmt/format.h>

#include <random>

#include "tests/dsl/modelling.hpp"

namespace netprox {
namespace {

class RawColumns : public Modelling {
 protected:
  /// Three sites with 30 rows of a timestamp, a constant, a 0/1 column, a dose and y; and the same
  /// in tidy.csv, where the timestamp starts near 0 and the constant is 0.
  void deal(bool by_rows, double spread, unsigned seed) const {
    std::mt19937 random(seed);
    const auto draw = [&] { return static_cast<int>(random() % 2001) / 1000.0 - 1; };
    std::vector<std::string> files(3, "id,time,same,flag,dose,y\n");
    std::string tidy = "time,same,flag,dose,y\n";
    for (unsigned row = 0; row < 30; ++row) {
      const double time = std::round(spread * draw());
      const double flag = draw() > 0 ? 1 : 0;
      const double dose = draw();
      const double y = time / spread + 2 * flag - dose + draw();
      tidy += fmt::format("{},0,{},{},{}\n", time, flag, dose, y);
      const std::array cells{std::round(5e5 * spread) + time, 0.1, flag, dose, y};
      for (unsigned site = 0; site < 3; ++site) {
        files[site] += std::to_string(row);
        for (unsigned col = 0; col < cells.size(); ++col) {
          const bool holds = site == (by_rows ? row % 3 : col % 2 == 0 ? 0 : col / 2 + 1);
          files[site] += holds ? fmt::format(",{}", cells.at(col)) : ",";
        }
        files[site] += "\n";
      }
    }
    write("tidy.csv", tidy);
    for (unsigned site = 0; site < 3; ++site) {
      write(fmt::format("s{}.csv", site + 1), files[site]);
    }
  }

  static constexpr auto sites =
      R"(network path(3) data D = joint("s{i}.csv" for i in nodes, key = "id") )";
  static constexpr auto fit =
      R"(data X = drop(D, "y")  var b[cols(X)], c  let r = X * b + c - D.y )";
};

TEST_F(RawColumns, TimestampsAndConstantsChangeOnlyTheIntercept) {
  unsigned seed = 0;
  for (const char* cost : {"sum_squares(r)", "huber(r) + 3 * l1(b)", "norm(r) + l2(b) / 9",
                           "sum(0.8 * pos(r) + 0.2 * pos(-r)) + l1(column_stds(X) .* b)"}) {
    const std::string model = fmt::format("{0} cost {1} report again = {1}", fit, cost);
    for (const auto& [by_rows, spread] : {std::pair{true, 3e3}, {false, 3e3}, {false, 3e8}}) {
      SCOPED_TRACE(fmt::format("{}, seed {}", cost, ++seed));
      deal(by_rows, spread, seed);
      const Solution raw = run(sites + model, 1e-6);
      const double least =
          solve(R"(network path(1) data D = read("tidy.csv") )" + model).objective.value();
      ASSERT_EQ(raw.status, Status::solved);
      EXPECT_NEAR(raw.objective.value() / least, 1, 1e-4);
      EXPECT_NEAR(raw.values.global("again")[0] / least, 1, 1e-4);
    }
  }
}

TEST_F(RawColumns, ALoneNodeIsWhitenedOnlyWhereItLacksDigits) {
  deal(true, 3e3, 1);
  const auto whitened = [&](const char* table) {
    return Solver(load(fmt::format("network path(1) data D = {} {} cost sum_squares(r) + l1(b)",
                                   table, fit))
                      .problem)
        .describe()
        .whitened;
  };
  EXPECT_THAT(whitened(R"(read("tidy.csv"))"), testing::IsEmpty());
  EXPECT_THAT(whitened(R"(joint("s{k}.csv" for k in nodes, key = "id", missing = "drop"))"),
              testing::SizeIs(1));
}

TEST_F(RawColumns, AGroupIsNotZeroWhileItsTimestampCounts) {
  const Solution solution = run(R"(
    network path(1)
    data year = 2010 + 9 * randn(60, seed = 2)
    data X = hcat(year, 1.7e12 + 1e10 * randn(60, seed = 6), year + 0.01 * randn(60, seed = 3))
    data y = 1e-4 * (year / 9 + randn(60, seed = 4))
    var b[3], c
    cost sum_squares(X * b + c - y) + l2(b[1:2]) / 100 + l2(b[3:3]) / 100
    report again = sum_squares(X * b + c - y) + l2(b[1:2]) / 100 + l2(b[3:3]) / 100)",
                                1e-6);
  EXPECT_NEAR(solution.values.global("again")[0] / solution.objective.value(), 1, 1e-5);
}

TEST_F(RawColumns, AFilledCellIsExactlyAverage) {
  write("s1.csv", "id,x\n1,0.1\n2,0.2\n3,0.7\n4,\n5,0.3\n6,0.9\n7,0.35\n");
  const Solution solution = solve(R"(
    network path(1)
    data X = standardize(joint("s{i}.csv" for i in nodes, key = "id", missing = "mean"))
    var b  cost b^2
    report zeros = sum(X.x == 0))");
  EXPECT_EQ(solution.values.global("zeros")[0], 1);
}

TEST_F(RawColumns, ARayMovesTheInterceptAgainstTheMeans) {
  write("s1.csv", "id,year\n1,2001\n2,2002\n3,2003\n4,2004\n5,2005\n");
  write("s2.csv", "id,age\n1,30\n2,50\n3,40\n4,20\n5,70\n");
  write("s3.csv", "id,y\n1,-1\n2,-1\n3,0\n4,0\n5,0\n");
  const Solution solution =
      run(std::string(sites) + fit + "let eta = X * b + c  cost sum(exp(eta) - D.y .* eta)");
  ASSERT_EQ(solution.status, Status::unbounded);
  std::map<std::string, std::array<double, 2>> rates;
  for (const Certificate::Move& move : solution.certificate.value().direction) {
    rates[move.variable].at(move.entry) = move.rate;
  }
  const auto eta = [&](double year, double age) {
    return year * rates["b"][0] + age * rates["b"][1] + rates["c"][0];
  };
  const double fall = -eta(2001, 30) - eta(2002, 50);
  EXPECT_NEAR(fall / solution.certificate.value().margin, 1, 1e-6);
  EXPECT_LE(std::max({eta(2003, 40), eta(2004, 20), eta(2005, 70)}), 1e-6 * fall);
}

}  // namespace
}  // namespace netprox
