// Joint tables, against the same model on the pooled table.
#include <fmt/format.h>

#include <random>

#include "framework/support/fast_paths.hpp"
#include "tests/dsl/modelling.hpp"

namespace netprox {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class JointTables : public Modelling {
 protected:
  enum class Split : std::uint8_t { rows, columns, cells };
  static constexpr unsigned sites = 3;

  /// Writes a random table as all.csv, and spread over s1.csv, s2.csv and s3.csv. Some cells are
  /// held twice.
  void deal(Split split, unsigned seed) const {
    std::mt19937 random(seed);
    const auto draw = [&] { return static_cast<int>(random() % 2001) / 1000.0 - 1; };
    std::vector<std::string> files(sites + 1, "id,year,dose,size,y\n");
    for (unsigned row = 0; row < 24; ++row) {
      const std::array cells{2000 + 3 * draw(), 0.01 * draw(), 50 + 20 * draw(),
                             row % 3 == 0 ? 1.0 : 3 + draw()};
      std::vector<std::string> lines(sites + 1, fmt::format("P{}", row));
      for (unsigned col = 0; col < cells.size(); ++col) {
        const std::array<std::size_t, 3> holders{row, col, random()};
        const std::size_t holder = holders.at(static_cast<std::size_t>(split)) % sites;
        for (unsigned site = 0; site <= sites; ++site) {
          const bool holds =
              site == sites || site == holder || (split == Split::cells && random() % 5 == 0);
          lines[site] += holds ? fmt::format(",{}", cells.at(col)) : ",";
        }
      }
      for (unsigned site = 0; site <= sites; ++site) {
        files[site] += lines[site] + "\n";
      }
    }
    for (unsigned site = 0; site <= sites; ++site) {
      write(site == sites ? "all.csv" : fmt::format("s{}.csv", site + 1), files[site]);
    }
  }

  /// Two wards with the same columns in another order, and a lab.
  void write_wards() const {
    write("s1.csv", "id,sex,age\na,f,30\nb,m,40\nc,f,NA\nd,x,20\ne,m,50\n");
    write("s2.csv", "age,id,sex\n60,f,f\n70,g,m\n10,h,f\n40,i,m\n40,j,f\n");
    write("s3.csv", "id,y\nj,10\ni,9\nh,8\ng,7\nf,6\ne,5\nd,4\nc,3\nb,2\na,1\n");
  }

  static std::string joint(const std::string& options = "") {
    return "network path(4) data D = joint(\"s{i}.csv\" for i in nodes if i < 4, key = \"id\"" +
           options + ")\n";
  }
};

TEST_F(JointTables, AnySplitGivesThePooledAnswer) {
  const std::vector<std::string> models{
      "cost sum_squares(r) + 0.5 * l1(column_stds(X) .* b)",
      "cost l1(b)  subject to norm(r) <= 0.98 * sqrt(rows(X)) * column_stds(D.y)",
      "cost huber(r, delta = 0.3) + sum_squares(b)",
      "cost 0.8 * pos(r) + 0.2 * pos(-r) + sum_squares(b)",
      "cost logistic(-(2 * (D.y > 2) - 1) .* (standardize(X) * b + c))",
      "cost mean(exp(X * b + c) - D.y .* (X * b + c))",
      "cost max(abs(r)) - min(r) / 2 + norm(r, 1) / 9 + sum_squares(b)",
      "cost log_sum_exp(r) + log_sum_exp(-r) + dot(1:24, r) / 900 + sum_squares(b, c)",
      "cost sum_squares(r[[k for k in 1:24 if mod(k, 4) != 1]]) + sum_squares(b)",
      "cost sum_squares(r + log(D.size) * b[1]) + sum_squares(b)  subject to -2 <= r <= 1.2",
      "cost l2(b) + l2_ball(r, radius = 4.9) + box(r, upper = 1.5)  subject to sum(r) == 1",
      "var s[rows(D)] >= 0  cost sum(s) + sum_squares(b) + sum_squares(r - s)",
  };
  unsigned seed = 0;
  for (const std::string& model : models) {
    const std::string rest =
        "data X = drop(D, \"y\")  var b[cols(X)], c  let r = X * b + c - D.y\n" + model +
        "\nreport error = mean(r^2)";
    for (const Split split : {Split::rows, Split::columns, Split::cells}) {
      SCOPED_TRACE(fmt::format("{}, seed {}", model, ++seed));
      deal(split, seed);
      const Solution pooled =
          run("network path(1) data D = drop(read(\"all.csv\"), \"id\")\n" + rest, 1e-7);
      const Solution spread = run(joint() + rest, 1e-7);
      ASSERT_EQ(spread.status, pooled.status) << spread.message;
      ASSERT_TRUE(pooled.status == Status::solved || pooled.status == Status::infeasible);
      if (pooled.objective) {
        EXPECT_NEAR(spread.objective.value_or(NAN), *pooled.objective, 1e-4);
        EXPECT_NEAR(spread.values.global("error")[0] / pooled.values.global("error")[0], 1, 1e-3);
      }
    }
  }
}

/// 26,000 rows of four columns and y, by rows at three sites. At the first, `flag` is always 0.
std::vector<std::string> tall_files(unsigned seed) {
  std::mt19937 random(seed);
  const auto draw = [&] { return static_cast<int>(random() % 2001) / 1000.0 - 1; };
  std::vector<std::string> files(3, "id,year,dose,flag,y\n");
  for (unsigned row = 0; row < 26'000; ++row) {
    const double year = 2000 + 3 * draw();
    const double dose = 1e-5 * draw();
    const int flag = row % 3 > 0 && draw() > 0 ? 1 : 0;
    files[row % 3] += fmt::format("{},{},{},{},{}\n", row, year, dose, flag,
                                  year / 2 + 1e5 * dose - flag + draw());
  }
  return files;
}

TEST_F(JointTables, TrianglesStandForTheRowsOfALargeTable) {
  const std::vector<std::string> files = tall_files(1);
  for (unsigned site = 0; site < sites; ++site) {
    write(fmt::format("s{}.csv", site + 1), files[site]);
  }
  for (const char* model : {"cost sum_squares(r) / rows(X) + 0.01 * l1(column_stds(X) .* b)",
                            "cost l1(column_stds(X) .* b)  subject to norm(2 * r) <= 220"}) {
    const std::string text = joint() +
                             "data X = drop(D, \"y\") var b[3], c let r = X * b + c - D.y\n" +
                             model + " report by_rows = sum(abs(r)^2) report length = norm(r)^2";
    const auto most_rows = [&] {
      std::size_t most = 0;
      for (const Shape& shape : load(text).problem.node_shapes) {
        for (const Term& term : shape.terms) {
          most = std::max(most, term.map.rows());
        }
      }
      return most;
    };
    EXPECT_LE(most_rows(), 10);
    const Solution reduced = run(text, 1e-7);
    const WithoutFastPath without(FastPath::triangles);
    EXPECT_GT(most_rows(), 8000);
    const Solution whole = run(text, 1e-7);
    EXPECT_NEAR(reduced.objective.value(), whole.objective.value(), 1e-5);
    EXPECT_NEAR(reduced.values.global("length")[0] / reduced.values.global("by_rows")[0], 1, 1e-9);
    for (std::size_t k = 0; k < 3; ++k) {
      EXPECT_NEAR(reduced.values.global("b")[k] / whole.values.global("b")[k], 1, 1e-4);
    }
  }
}

TEST_F(JointTables, WholeRowsAtFiveUnlikeSitesTakeFewRounds) {
  std::mt19937 random(5);
  const auto draw = [&] { return static_cast<int>(random() % 2001) / 1000.0 - 1; };
  for (int site = 1; site <= 5; ++site) {
    std::string file = "year,dose,y\n";
    for (int row = 0; row < 200 * site; ++row) {
      const double year = site + 3 * draw();
      const double dose = draw();
      file += fmt::format("{},{},{}\n", 2000 + year, dose / 1000,
                          std::floor(std::exp(year / 4 + dose + draw())));
    }
    write(fmt::format("s{}.csv", site), file);
  }
  for (const char* loss : {"sum_squares(eta - D.y)", "logistic(-(2 * (D.y > 1) - 1) .* eta)",
                           "sum(exp(eta) - D.y .* eta)"}) {
    const std::string text = R"(network path(5)  data D = joint("s{i}.csv" for i in nodes)
      var b[2], c  let eta = drop(D, "y") * b + c  cost )";
    const Solution solution = run(text + loss, Options().tol);
    EXPECT_EQ(solution.status, Status::solved) << loss;
    EXPECT_LE(solution.rounds, 70) << loss;
  }
}

TEST_F(JointTables, WholeRowsSendOnlyCoefficients) {
  const std::string model = joint() + "var b[3] cost huber(drop(D, \"y\") * b - D.y)";
  const auto crossing = [&] {
    std::size_t entries = 0;
    for (const Crossing& one : Solver(load(model).problem).describe().crossings) {
      entries += one.entries;
    }
    return entries;
  };
  deal(Split::rows, 1);
  EXPECT_EQ(crossing(), 3);
  EXPECT_THAT(load(model).disclosure.sites.at(1).sends, IsEmpty());
  deal(Split::columns, 1);
  EXPECT_EQ(crossing(), 3 + 1 + 2 * 24);
  // The label's site sends none.
  EXPECT_THAT(load(model).disclosure.sites.at(0).sends, IsEmpty());
  EXPECT_THAT(load(model).disclosure.sites.at(2).sends,
              ElementsAre(AllOf(HasSubstr("24 rows"), HasSubstr("to node 2"))));
}

TEST_F(JointTables, HaveTextAndMissingCells) {
  write_wards();
  const std::string reports = R"(data X = dummies(D)  var b[cols(X)]  report means = column_means(X)
    report n = rows(D)  report women = sum((D.sex == "f") .* D.age)  report apart = sum(D.age + D.y))";
  const std::string dropping = joint(", missing = \"drop\"") + reports;
  EXPECT_THAT(load(dropping).warnings, ElementsAre(HasSubstr("1 of 10 rows")));
  const Values dropped = solve(dropping).values;
  EXPECT_THAT(dropped.globals[0].quantity.labels, ElementsAre("sex=m", "sex=x", "age", "y"));
  expect_near(dropped.global("means"), {4.0 / 9, 1.0 / 9, 40, 52.0 / 9});
  expect_near(dropped.global("women"), {140});
  const Values filled = solve(joint(", missing = \"mean\"") + reports).values;
  expect_near(filled.global("n"), {10});
  expect_near(filled.global("women"), {180});
  expect_near(filled.global("apart"), {455});
  const Values stacked =
      solve(
          R"(network path(2) data D = joint("s{i}.csv" for i in nodes, columns = ["age"], missing = "drop")
    report last = sum(D.age[end])  report spread = column_stds(hcat(D, 0 * D.age + 0.1)))")
          .values;
  expect_near(stacked.global("last"), {40});
  EXPECT_THAT(stacked.global("spread"),
              ElementsAre(testing::DoubleNear(std::sqrt(2800.0 / 9), 1e-9), 0));
}

TEST_F(JointTables, AReportOfRowsStandsAtTheirFirstSites) {
  write_wards();
  const Values values =
      solve(joint(", missing = \"drop\"") + "var b  cost (b - 2)^2  report gap = b * D.age - D.y")
          .values;
  expect_near(values.node(0, "gap"), {59, 78, 36, 95});
  EXPECT_THAT(values.nodes.quantities(1)[0].labels, ElementsAre("f", "g", "h", "i", "j"));
  EXPECT_THAT(values.nodes.quantities(2), IsEmpty());
}

TEST_F(JointTables, FaultsNameTheKeyAndTheColumn) {
  write_wards();
  EXPECT_THAT(refusal(joint()),
              AllOf(HasSubstr("model.prox:1:"), HasSubstr("'c'"), HasSubstr("'age'")));
  EXPECT_THAT(refusal(joint(", missing = \"dorp\"")), HasSubstr("did you mean 'drop'"));
  EXPECT_THAT(refusal(joint(", columns = [\"agee\"]")), HasSubstr("agee"));
  const std::vector<std::array<std::string, 3>> faults{
      {"data z = D.age .* D.y", "'a'", "'age', 'y'"},
      {"var b cost sum_squares(D.age .* exp(b * D.y) - D.y)", "'a'", "'age', 'y'"},
      {"data z = log(D.age - 20)", "'d'", "log"},
      {"var b[3] cost l1(D * b)", "s1.csv, line 2", "dummies"},
      {"data z = D.age[1:3] + D.age[2:4]", "same rows", "other keys"},
      {"data z = D.age + [1, 2]", "a vector of 2", "9 rows"},
      {"var b let z = box(b * D.y)", "a set", "cost"},
      {"data z = cumsum(D.age)", "cumsum", "from their sites"},
      {"node i { var x cost l1(x - D.age) }", "only at the top", "let"},
      {"data z = joint(\"s1.csv\")", "a file for each node", "for i in nodes"},
  };
  for (const auto& [text, first, second] : faults) {
    EXPECT_THAT(refusal(joint(", missing = \"drop\"") + text),
                AllOf(HasSubstr("model.prox:2:"), HasSubstr(first), HasSubstr(second)));
  }
}

TEST_F(JointTables, WarnOfWhatMayBeASlipOrALeak) {
  write("s1.csv", "id,sex,age\na,f,30\nb,m,40\n");
  write("s2.csv", "id,age\na,31\nb,40\n");
  write("s3.csv", "id,age\n");
  EXPECT_THAT(load(joint() + "data z = D.sex == \"F\"").warnings,
              ElementsAre(HasSubstr("s2.csv, line 2"), HasSubstr("node 1 holds only 2 rows"),
                          HasSubstr("node 2 holds only"), HasSubstr("no row has \"F\"")));
}

TEST_F(JointTables, TheOlderFormIsWarnedOfItsTraps) {
  write("s1.csv", "id,u,v\na,1,2\n");
  write("s2.csv", "id,v,u\nb,3,4\n");
  const std::string shared =
      R"(network path(2) node i { data D = share("s{i}.csv", key = "id") var b[cols(D)] cost l1(D * b - )";
  EXPECT_THAT(load(shared + "2 * D.u / sqrt(rows(D))) }").warnings, IsEmpty());
  EXPECT_THAT(load(shared + "sqrt(D.u)) }").warnings, ElementsAre(HasSubstr("joint")));
  EXPECT_THAT(load(shared + "D.u .* D.v) }").warnings, ElementsAre(HasSubstr("joint")));
  const std::string own =
      R"(network path(2) node i { var b[cols(drop(read("s{i}.csv"), "id"))] } edge e(i, j) { )";
  EXPECT_THAT(load(own + "cost consensus(i.b, j.b) }").warnings, ElementsAre(HasSubstr("joint")));
  EXPECT_THAT(load(own + "subject to i.b[1] == j.b[2] }").warnings, IsEmpty());
}

}  // namespace
}  // namespace netprox
