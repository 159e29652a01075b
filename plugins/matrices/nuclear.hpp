#pragma once

#include <Eigen/SVD>

#include "plugins/matrices/view.hpp"

namespace netprox::plugin {

/// The prox shrinks each singular value by the step.
struct Nuclear {
  static constexpr auto name = "nuclear";
  static constexpr auto help = "the sum of the singular values of x, as a matrix row by row";
  static constexpr Parameter parameters[] = {{"rows"}};
  double rows;

  void check(Layout layout) const {
    require(rows >= 1 && rows == std::floor(rows), "rows must be a whole number, at least 1", rows);
    if (std::fmod(static_cast<double>(layout.size), rows) != 0) {
      throw std::invalid_argument("rows must divide the " + std::to_string(layout.size) +
                                  " entries, but is " + to_text(rows));
    }
  }

  double value(Input x) const {
    return is_finite(x) ? decomposed(x, 0).svd.singularValues().sum() : infinity;
  }

  void prox(Input v, double step, Output out) const {
    if (passes_on_nan(v, out)) {
      return;
    }
    auto& [matrix, left, svd] = decomposed(v, Eigen::ComputeThinU | Eigen::ComputeThinV);
    left = svd.matrixU() * (svd.singularValues().array() - step).max(0).matrix().asDiagonal();
    matrix.noalias() = left * svd.matrixV().transpose();
    store(matrix, out);
  }

 private:
  struct Work {
    Matrix matrix;
    Matrix left;
    Eigen::JacobiSVD<Matrix> svd;
  };

  Work& decomposed(Input x, unsigned int options) const {
    thread_local Work work;
    work.matrix = view(x, static_cast<std::size_t>(rows));
    work.svd.compute(work.matrix, options);
    return work;
  }
};

}  // namespace netprox::plugin
