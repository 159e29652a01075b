#include "dsl/elaborate/joint/triangles.hpp"

#include <fmt/format.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

#include <Eigen/Householder>
#include <cmath>
#include <cstring>
#include <numbers>

#include "dsl/elaborate/composition/atoms.hpp"
#include "dsl/elaborate/joint/homes.hpp"
#include "framework/support/fast_paths.hpp"
#include "framework/support/watched.hpp"

namespace netprox::elaborate {
namespace {

/// A smaller table costs no time in any case. A wider one is often sparse, and R would not be.
constexpr std::size_t fewest_cells_for_triangles = 100'000;
constexpr std::size_t most_columns_for_triangles = 256;
constexpr std::size_t rows_for_a_column = 4;
/// So that a slab of rows stays in the second-level cache.
constexpr Eigen::Index slab_rows = 512;

/// [1 X] for these rows.
Eigen::MatrixXd cells_of(const RowExpression& sum, const std::vector<Index>& rows) {
  Eigen::MatrixXd cells(rows.size(), sum.columns.size() + 1);
  cells.col(0).setOnes();
  for (Eigen::Index c = 1; c < cells.cols(); ++c) {
    const HeldValues& values = sum.columns[c - 1]->values;
    std::ranges::transform(rows, cells.col(c).data(), [&](Index row) { return values[row]; });
  }
  return cells;
}

/// R, by Householder reflections on the triangle so far and the next slab of rows. Powers of two
/// keep the squares in range.
Eigen::MatrixXd triangle_of(const Eigen::MatrixXd& cells) {
  const Eigen::Index side = cells.cols();
  Eigen::VectorXd units(side);
  for (Eigen::Index c = 0; c < side; ++c) {
    const double largest = cells.col(c).cwiseAbs().maxCoeff();
    units(c) = std::isnormal(largest) ? std::ldexp(1.0, std::ilogb(largest)) : 1;
  }
  Eigen::MatrixXd triangle = Eigen::MatrixXd::Zero(side, side);
  Eigen::MatrixXd slab;  // under the one row of the triangle that a reflection changes
  Eigen::VectorXd work(side);
  for (Eigen::Index first = 0; first < cells.rows(); first += slab_rows) {
    watched::poll();
    const Eigen::Index count = std::min(slab_rows, cells.rows() - first);
    slab.resize(count + 1, side);
    for (Eigen::Index c = 0; c < side; ++c) {
      slab.col(c).tail(count) = cells.col(c).segment(first, count) * (1 / units(c));
    }
    for (Eigen::Index c = 0; c < side; ++c) {
      double tau = 0;
      slab.row(0) = triangle.row(c);
      slab.col(c).makeHouseholderInPlace(tau, triangle(c, c));
      slab.rightCols(side - c - 1)
          .applyHouseholderOnTheLeft(slab.col(c).tail(count), tau, work.data());
      triangle.row(c).tail(side - c - 1) = slab.row(0).tail(side - c - 1);
    }
  }
  return triangle * units.asDiagonal();
}

/// H R row by row, as bytes. The orthogonal Hartley matrix H makes the rows alike in size, as the
/// table's are, where those of R fall off to rounding errors.
std::string mixed_triangle(const Eigen::MatrixXd& cells) {
  const Eigen::MatrixXd triangle = triangle_of(cells);
  const Eigen::Index side = triangle.rows();
  const auto size = static_cast<double>(side);
  std::vector<double> mixed(side * side);
  for (Eigen::Index r = 0; r < side; ++r) {
    for (Eigen::Index k = 0; k < side; ++k) {
      const double angle = 2 * std::numbers::pi * static_cast<double>(r * k % side) / size;
      const double share = (std::cos(angle) + std::sin(angle)) / std::sqrt(size);
      for (Eigen::Index c = k; c < side; ++c) {
        mixed[r * side + c] += share * triangle(k, c);
      }
    }
  }
  return {reinterpret_cast<const char*>(mixed.data()), mixed.size() * sizeof(double)};
}

bool are_whole_at_home(const RowExpression& sum, const std::vector<Index>& homes,
                       const HolderSets& sets) {
  return std::ranges::all_of(Patterns(sum.columns, homes).first_rows, [&](Index row) {
    return std::ranges::all_of(sum.columns, [&](const ColumnPtr& column) {
      return sets.has(column->holders[row], homes[row]);
    });
  });
}

}  // namespace

Triangles::Triangles(RowPtr sum, RowsBySite rows) : sum_(std::move(sum)), rows_(std::move(rows)) {
  for (const auto& site : rows_) {
    sites_.insert(site.first);
  }
}

std::optional<Triangles> Triangles::of(Context& top, const Joint& joint) {
  if (joint.columns.size() != 1 || !is_on(FastPath::triangles)) {
    return std::nullopt;
  }
  const RowExpression& sum = *joint.columns[0];
  const std::size_t columns = sum.columns.size();
  if (!sum.is_sum() || sum.is_constant() || !sum.rest.extent().is_scalar() ||
      columns > most_columns_for_triangles ||
      columns * joint.extent().rows < fewest_cells_for_triangles) {
    return std::nullopt;
  }
  const std::vector<Index> homes = homes_by_row(top, joint);
  RowsBySite rows = rows_by_site(homes);
  if (homes.size() < rows_for_a_column * columns * rows.size() ||
      !are_whole_at_home(sum, homes, top.environment.joints.sets)) {
    return std::nullopt;
  }
  return Triangles(joint.columns[0], std::move(rows));
}

Value Triangles::at(Context& site, Index node) const {
  const Eigen::MatrixXd cells = cells_of(*sum_, rows_.at(node));
  const auto side = static_cast<std::size_t>(cells.cols());
  std::string bytes;
  if (DataCache* cache = site.environment.files.callers_cache()) {
    const XXH128_hash_t hash = XXH3_128bits(cells.data(), cells.size() * sizeof(double));
    bytes = cache->remembered(fmt::format("triangle {} {} {}", side, hash.high64, hash.low64),
                              [&] { return mixed_triangle(cells); });
  } else {
    bytes = mixed_triangle(cells);
  }
  std::vector<double> entries(side * side);
  std::memcpy(entries.data(), bytes.data(), bytes.size());
  const Linear unknowns = stack(std::vector{
      imported(site, sum_->rest), scaled(imported(site, sum_->coefficients), Array(sum_->factor))});
  return product(Array({side, side}, Numbers(std::move(entries))), unknowns);
}

}  // namespace netprox::elaborate
