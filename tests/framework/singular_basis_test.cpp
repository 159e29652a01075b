#include "framework/linalg/singular_basis.hpp"

#include <gtest/gtest.h>

#include <random>

namespace netprox {
namespace {

struct Patch {
  std::size_t first_row, rows, first_column, columns;
};

using DenseTable = std::vector<std::vector<double>>;

DenseTable table_of(const std::vector<Patch>& patches, std::size_t rows, std::size_t columns) {
  std::mt19937 random(7);
  std::normal_distribution<double> normal;
  DenseTable table(rows, std::vector<double>(columns));
  for (const Patch& patch : patches) {
    for (std::size_t r = 0; r < patch.rows; ++r) {
      for (std::size_t c = 0; c < patch.columns; ++c) {
        table[patch.first_row + r][patch.first_column + c] = normal(random);
      }
    }
  }
  return table;
}

Affine map_of_table(const DenseTable& table) {
  Affine map;
  std::vector<double> coefficients;
  for (const std::vector<double>& row : table) {
    for (Index c = 0; c < row.size(); ++c) {
      if (row[c] != 0) {
        map.columns.push_back(c);
        coefficients.push_back(row[c]);
      }
    }
    map.row_start.push_back(static_cast<Index>(map.columns.size()));
  }
  map.coefficients = Constants::shared(coefficients);
  return map;
}

/// U S^2 U' y, over all parts.
std::vector<double> through_bases(const std::vector<SingularBasis>& parts,
                                  const std::vector<double>& y) {
  std::vector<double> result(y.size());
  for (const SingularBasis& part : parts) {
    const std::vector<Index>& rows = part.matrix().rows();
    std::vector<double> inside(rows.size());
    for (std::size_t k = 0; k < rows.size(); ++k) {
      inside[k] = y[rows[k]];
    }
    std::vector<double> c(part.rank());
    part.project(inside.data(), c.data());
    for (std::size_t k = 0; k < c.size(); ++k) {
      c[k] *= part.singular_square(k);
    }
    part.expand(c.data(), inside.data());
    for (std::size_t k = 0; k < rows.size(); ++k) {
      result[rows[k]] += inside[k];
    }
  }
  return result;
}

/// X D X' y.
std::vector<double> through_table(const DenseTable& x, const std::vector<double>& d,
                                  const std::vector<double>& y) {
  std::vector<double> result(y.size());
  for (std::size_t c = 0; c < d.size(); ++c) {
    double sum = 0;
    for (std::size_t r = 0; r < y.size(); ++r) {
      sum += x[r][c] * y[r];
    }
    for (std::size_t r = 0; r < y.size(); ++r) {
      result[r] += x[r][c] * d[c] * sum;
    }
  }
  return result;
}

TEST(SingularBases, PartsOfEveryShapeMakeUpTheWholeAtEachScaling) {
  constexpr std::size_t rows = 130;
  constexpr std::size_t columns = 50;
  // A tall part whose columns have a long gap, a wide part within that gap, and two tiny ones.
  const DenseTable x =
      table_of({{0, 41, 0, 7}, {90, 22, 3, 9}, {50, 13, 15, 27}, {120, 2, 44, 3}, {125, 3, 48, 1}},
               rows, columns);
  std::vector<SingularBasis> parts =
      bases_of_parts(map_of_table(x), 0, std::vector<bool>(columns, true));
  EXPECT_EQ(parts.size(), 3U);
  std::vector<double> y(rows);
  for (std::size_t r = 0; r < rows; ++r) {
    y[r] = 1 + static_cast<double>(r % 5);
  }
  for (const auto& [scale, slope] : {std::pair{1.0, 0.0}, {3.0, 0.0}, {3.0, 0.5}, {0.1, 0.5}}) {
    std::vector<double> d(columns);
    for (std::size_t c = 0; c < columns; ++c) {
      d[c] = scale * (1 + slope * static_cast<double>(c));
    }
    for (SingularBasis& part : parts) {
      part.set_scaling(d);
    }
    const std::vector<double> found = through_bases(parts, y);
    const std::vector<double> expected = through_table(x, d, y);
    for (std::size_t r = 0; r < rows; ++r) {
      EXPECT_NEAR(found[r], expected[r], 1e-8) << "row " << r << ", slope " << slope;
    }
  }
}

}  // namespace
}  // namespace netprox
