#include "tests/framework/planted.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "tests/framework/solving.hpp"

namespace netprox {
namespace {

Eigen::VectorXd drawn_vector(Eigen::Index size, double least, double most, Draws& draws) {
  Eigen::VectorXd vector(size);
  for (double& entry : vector) {
    entry = draws.real(least, most);
  }
  return vector;
}

std::string list_of(const Eigen::VectorXd& vector) {
  return fmt::format("[{}]", fmt::join(vector.begin(), vector.end(), ", "));
}

}  // namespace

Planted::Planted(Status verdict, std::uint32_t seed) {
  Draws draws(seed);
  const int nodes = draws.whole(3, 6);
  const int size = draws.whole(2, 6);
  const Eigen::Index each = draws.whole(2, 4);
  const Eigen::Index count = nodes * each;
  Eigen::MatrixXd a(count, size);
  for (auto row : a.rowwise()) {
    row = drawn_vector(size, -1, 1, draws);
  }
  // The rows with a multiplier hold with equality at x, and the others have room.
  const Eigen::VectorXd x = drawn_vector(size, -2, 2, draws);
  Eigen::VectorXd y = drawn_vector(count, -1, 1, draws).cwiseMax(0);
  y[0] = y[count - 1] = 1;
  Eigen::VectorXd room = (y.array() > 0).select(0, drawn_vector(count, 0.1, 1, draws));
  curvature = drawn_vector(size, -1, draws.chance(0.5) ? 1 : 0, draws).cwiseMax(0);
  slope = -a.transpose() * y - curvature.cwiseProduct(x);
  objective = slope.dot(x) + x.dot(curvature.cwiseProduct(x)) / 2;
  if (verdict == Status::infeasible) {
    // Farkas: A' y = 0 and b . y < 0.
    a.row(0) -= y.transpose() * a;
    room[0] = -std::pow(10, draws.real(-3, 0));
  } else if (verdict == Status::unbounded) {
    // A d <= 0 and slope . d < 0, with no curvature along d.
    const Eigen::VectorXd d = drawn_vector(size, 0.2, 1, draws).normalized();
    a -= (a * d).cwiseMax(0) * 2 * d.transpose();
    slope -= (slope.dot(d) + std::pow(10, draws.real(-2, 0))) * d;
    curvature.setZero();
  }
  const Eigen::VectorXd b = a * x + room;
  for (Eigen::Index first = 0; first < count; first += each) {
    rows.emplace_back(a.middleRows(first, each));
    bounds.emplace_back(b.segment(first, each));
  }
}

void Planted::change_units(double digits, std::uint32_t seed) {
  Draws draws(seed);
  const auto drawn_units = [&](Eigen::Index size) -> Eigen::VectorXd {
    return Eigen::pow(10, drawn_vector(size, -digits, digits, draws).array());
  };
  const Eigen::VectorXd of_entries = drawn_units(slope.size());
  for (std::size_t node = 0; node < rows.size(); ++node) {
    const Eigen::VectorXd of_rows = drawn_units(rows[node].rows());
    rows[node] = of_rows.asDiagonal() * rows[node] * of_entries.asDiagonal();
    bounds[node] = of_rows.cwiseProduct(bounds[node]);
  }
  const double of_cost = drawn_units(1)[0];
  slope = of_cost * slope.cwiseProduct(of_entries);
  curvature = of_cost * curvature.cwiseProduct(of_entries.cwiseAbs2());
  objective *= of_cost;
}

std::string Planted::text() const {
  std::string text = fmt::format(
      "network ring({})\n"
      "node i {{ var x[{}]  cost dot({}, x) / num_nodes }}\n"
      "edge e(i, j) {{ cost consensus(i.x, j.x) }}\n",
      rows.size(), slope.size(), list_of(slope));
  if (!curvature.isZero(0)) {
    text += fmt::format("node i where i == 2 {{ cost 0.5 * sum_squares({} .* x) }}\n",
                        list_of(curvature.cwiseSqrt()));
  }
  for (std::size_t node = 0; node < rows.size(); ++node) {
    std::vector<std::string> lines;
    for (const auto row : rows[node].rowwise()) {
      lines.push_back(list_of(row));
    }
    text += fmt::format("node i where i == {} {{ subject to [{}] * x <= {} }}\n", node + 1,
                        fmt::join(lines, ", "), list_of(bounds[node]));
  }
  return text;
}

}  // namespace netprox
