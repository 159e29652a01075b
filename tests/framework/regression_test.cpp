// The split regression, against the paper's iteration written out, and against the optimality
// conditions of the central problem.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <Eigen/Cholesky>
#include <array>
#include <cmath>

#include "tests/framework/solving.hpp"

namespace netprox {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr int num_agents = 4;
constexpr std::array<Edge, 4> links{{{0, 1}, {1, 2}, {2, 0}, {3, 2}}};

Numbers numbers_in(const VectorXd& vector) { return {vector.begin(), vector.end()}; }

/// Minimise |beta|_1 subject to |X beta - y| <= eps. Each cell of [X y] is held by one agent, or
/// half each by two.
struct SplitRegression {
  SplitRegression(const MatrixXd& table, double bound, Draws& draws) : eps(bound) {
    summands.fill(MatrixXd::Zero(table.rows(), table.cols()));
    for (Eigen::Index k = 0; k < 2 * table.size(); ++k) {
      summands[draws.whole(0, num_agents - 1)](k / 2) += table(k / 2) / 2;
    }
  }

  Eigen::Index rows() const { return summands[0].rows(); }
  Eigen::Index unknowns() const { return summands[0].cols() - 1; }

  std::string text() const {
    std::vector<std::array<Index, 2>> ends;
    ends.reserve(links.size());
    for (const Edge& link : links) {
      ends.push_back({link.from + 1, link.to + 1});
    }
    std::string text = fmt::format("network graph(edges = {})\n", ends);
    for (int agent = 0; agent < num_agents; ++agent) {
      std::vector<Numbers> cells;
      cells.reserve(rows());
      for (Eigen::Index r = 0; r < rows(); ++r) {
        cells.push_back(numbers_in(summands[agent].row(r)));
      }
      text += fmt::format("node i where i == {} {{ data D = {} }}\n", agent + 1, cells);
    }
    return text + fmt::format(R"(
      node i {{
        var beta[{0}]
        port a[rows(D)]
        cost l2_ball(D[:, 1:{0}] * beta - D[:, {0} + 1] + sum(a), radius = {1} / num_nodes)
      }}
      edge e(i, j) {{ cost consensus(i.beta, j.beta) + l1(i.beta) + zero_sum(i.a, j.a) }})",
                              unknowns(), eps);
  }

  std::array<MatrixXd, num_agents> summands;
  double eps;
};

/// Algorithm 2 of the paper. Column 2 e of a matrix is the first end of edge e, and 2 e + 1 the
/// second; its entries are beta's and then a's.
class PaperIteration {
 public:
  PaperIteration(const SplitRegression& data, double step, double relax)
      : data_(data),
        step_(step),
        relax_(relax),
        z_(MatrixXd::Zero(data.unknowns() + data.rows(), 2 * links.size())) {}

  /// Returns z-hat.
  MatrixXd round() {
    const MatrixXd tilde = edge_step(z_);
    MatrixXd hat = 2 * tilde - z_;
    for (Index agent = 0; agent < num_agents; ++agent) {
      node_step(agent, hat);
    }
    z_ += relax_ * (hat - tilde);
    return hat;
  }

  static Index owner(Eigen::Index end) {
    return end % 2 == 0 ? links[end / 2].from : links[end / 2].to;
  }

 private:
  MatrixXd edge_step(MatrixXd z) const {
    for (Eigen::Index end = 0; end < z.cols(); end += 2) {
      for (Eigen::Index k = 0; k < z.rows(); ++k) {
        double& first = z(k, end);
        double& second = z(k, end + 1);
        if (k < data_.unknowns()) {
          const double mean = (first + second) / 2;
          first = second = mean - std::clamp(mean, -step_ / 2, step_ / 2);
        } else {
          first = (first - second) / 2;
          second = -first;
        }
      }
    }
    return z;
  }

  /// The projection moves beta by -X' w / degree and each port by -w. There w = mu (I + mu M)^-1 r
  /// with M = X X' / degree + degree I, and mu puts the new residual w / mu on the ball.
  void node_step(Index agent, MatrixXd& z) const {
    const Eigen::Index n = data_.unknowns();
    const Eigen::Index m = data_.rows();
    VectorXd sum = VectorXd::Zero(z.rows());
    double degree = 0;
    for (Eigen::Index end = 0; end < z.cols(); ++end) {
      if (owner(end) == agent) {
        sum += z.col(end);
        ++degree;
      }
    }
    const MatrixXd x = data_.summands[agent].leftCols(n);
    const VectorXd beta = sum.head(n) / degree;
    const VectorXd r = x * beta - data_.summands[agent].col(n) + sum.tail(m);
    const MatrixXd identity = MatrixXd::Identity(m, m);
    const MatrixXd metric = x * x.transpose() / degree + degree * identity;
    VectorXd w;
    double low = 1e-20;
    double high = 1e20;
    for (int halving = 0; halving < 60; ++halving) {
      const double mu = std::sqrt(low * high);
      w = MatrixXd(identity / mu + metric).llt().solve(r);
      (w.norm() / mu > data_.eps / num_agents ? low : high) = mu;
    }
    for (Eigen::Index end = 0; end < z.cols(); ++end) {
      if (owner(end) == agent) {
        z.col(end).head(n) = beta - x.transpose() * w / degree;
        z.col(end).tail(m) -= w;
      }
    }
  }

  const SplitRegression& data_;
  double step_;
  double relax_;
  MatrixXd z_;
};

TEST(SplitRegression, PlainIsThePapersAlgorithmIterateByIterate) {
  Draws draws(1);
  const MatrixXd table = MatrixXd::NullaryExpr(3, 6, [&] { return draws.real(-2, 2); });
  const SplitRegression data(table, 0.3, draws);
  const Problem problem = problem_of(data.text());
  for (const auto& [step, relax] : {std::pair{0.02, 1.9}, std::pair{0.7, 0.6}}) {
    PaperIteration paper(data, step, relax);
    Options options{.method = Method::plain, .tol = 0, .step = step, .relax = relax};
    for (options.max_rounds = 1; options.max_rounds <= 25; ++options.max_rounds) {
      const MatrixXd hat = paper.round();
      const Solution solution = Solver(problem, options).solve();
      ASSERT_EQ(solution.rounds, options.max_rounds);
      for (Index end = 0; end < hat.cols(); ++end) {
        const Index agent = PaperIteration::owner(end);
        Numbers found = at_node(solution, agent, "beta");
        std::ranges::copy(solution.values.port(agent, end / 2, "a"), std::back_inserter(found));
        ASSERT_THAT(found, is_near(numbers_in(hat.col(end)), 1e-10))
            << "step " << step << ", round " << solution.rounds << ", end " << end;
      }
    }
  }
}

/// The point with these signs at which |X beta - y| = eps and X'(y - X beta) = t signs on the
/// support. It is the minimum if the signs come out as given and no other correlation passes t.
VectorXd certified_minimum(const MatrixXd& x, const VectorXd& y, double eps,
                           const VectorXd& signs) {
  const VectorXd in_support = signs.cwiseAbs();
  const MatrixXd used = x * in_support.asDiagonal();
  MatrixXd gram = used.transpose() * used;
  gram.diagonal() += VectorXd::Ones(signs.size()) - in_support;
  const VectorXd fit = gram.llt().solve(VectorXd(used.transpose() * y));
  const VectorXd shrink = gram.llt().solve(signs);
  const double t = std::sqrt((eps * eps - (y - x * fit).squaredNorm()) / signs.dot(shrink));
  VectorXd beta = fit - t * shrink;
  EXPECT_EQ(numbers_in(beta.cwiseSign()), numbers_in(signs));
  EXPECT_LE((x.transpose() * (y - x * beta)).cwiseAbs().maxCoeff(), t * (1 + 1e-6));
  return beta;
}

TEST(SplitRegression, RawUnitsReachTheCentralMinimumWithNoTuning) {
  // Columns like those of a clinic's records: far from centred, and of very different sizes.
  const Numbers means{50, 1.5, 26, 95, 190, 0.04, 4000};
  const Numbers spreads{25, 0.5, 8, 25, 60, 0.03, 2500};
  const Numbers truth{0.8, 0, 5, -1.1, 0, 0, 0.02};
  const Eigen::Index n = 7;
  for (const std::uint32_t seed : {1, 2, 3}) {
    SCOPED_TRACE(seed);
    Draws draws(seed);
    MatrixXd table(40, n + 1);
    for (Eigen::Index r = 0; r < table.rows(); ++r) {
      table(r, n) = draws.real(-10, 10);
      for (Eigen::Index c = 0; c < n; ++c) {
        table(r, c) = means[c] + spreads[c] * draws.real(-1, 1);
        table(r, n) += truth[c] * table(r, c);
      }
    }
    const SplitRegression data(table, 50, draws);
    const Solution solution = answer_to(data.text(), {});
    const Numbers first = at_node(solution, 0, "beta");
    VectorXd signs(n);
    std::ranges::transform(first, signs.begin(),
                           [](double b) { return std::abs(b) < 1e-4 ? 0 : std::copysign(1, b); });
    const VectorXd beta = certified_minimum(table.leftCols(n), table.col(n), data.eps, signs);
    const double norm = beta.cwiseAbs().sum();
    EXPECT_NEAR(solution.objective.value() / links.size(), norm, 1e-5 * norm);
    for (Index agent = 0; agent < num_agents; ++agent) {
      EXPECT_THAT(at_node(solution, agent, "beta"), is_near(numbers_in(beta), 1e-4 * norm));
    }
  }
}

}  // namespace
}  // namespace netprox
