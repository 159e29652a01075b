// Functions of the singular values of x, as a matrix row by row.
#pragma once

#include <Eigen/SVD>

#include "plugins/matrices/levels.hpp"
#include "plugins/matrices/view.hpp"

namespace netprox::plugin {

inline void check_rows(double rows, Layout layout) {
  require(rows >= 1 && rows == std::floor(rows), "rows must be a whole number, at least 1", rows);
  if (std::fmod(static_cast<double>(layout.size), rows) != 0) {
    throw std::invalid_argument("rows must divide the " + std::to_string(layout.size) +
                                " entries, but is " + to_text(rows));
  }
}

/// One thread's decomposition, kept from call to call for its memory.
class Singular {
 public:
  /// With the vectors too, where `is_to_change`.
  static Singular& of(Input x, double rows, bool is_to_change) {
    thread_local Singular own;
    own.matrix_ = view(x, static_cast<std::size_t>(rows));
    own.svd_.compute(own.matrix_, is_to_change ? Eigen::ComputeThinU | Eigen::ComputeThinV : 0);
    return own;
  }

  /// Descending.
  const Eigen::VectorXd& values() const { return svd_.singularValues(); }

  template <class Values>
  void store_with(const Values& values, Output out) {
    left_ = svd_.matrixU() * values.matrix().asDiagonal();
    matrix_.noalias() = left_ * svd_.matrixV().transpose();
    store(matrix_, out);
  }

 private:
  Matrix matrix_;
  Matrix left_;
  Eigen::JacobiSVD<Matrix> svd_;
};

/// The prox shrinks each singular value by the step.
struct Nuclear {
  static constexpr auto name = "nuclear";
  static constexpr auto help = "the sum of the singular values of x, as a matrix row by row";
  static constexpr auto traits = NETPROX_NONNEGATIVE;
  static constexpr Parameter parameters[] = {{"rows"}};
  double rows;

  void check(Layout layout) const { check_rows(rows, layout); }

  double value(Input x) const {
    return is_finite(x) ? Singular::of(x, rows, false).values().sum() : infinity;
  }

  void prox(Input v, double step, Output out) const {
    if (!passes_on_nan(v, out)) {
      Singular& singular = Singular::of(v, rows, true);
      singular.store_with((singular.values().array() - step).max(0), out);
    }
  }
};

/// The prox and the epigraph cut the singular values off at one level.
struct SigmaMax {
  static constexpr auto name = "sigma_max";
  static constexpr auto help = "the largest singular value of x, as a matrix row by row";
  static constexpr auto traits = NETPROX_NONNEGATIVE;
  static constexpr Parameter parameters[] = {{"rows"}};
  double rows;

  void check(Layout layout) const { check_rows(rows, layout); }

  double value(Input x) const {
    return is_finite(x) ? Singular::of(x, rows, false).values()[0] : infinity;
  }

  void prox(Input v, double step, Output out) const {
    cut(v, level_for_step<Eigen::VectorXd>, step, out);
  }
  double epigraph(Input v, double t, Output out) const {
    return cut(v, level_for_height<Eigen::VectorXd>, t, out);
  }

 private:
  double cut(Input v, double (*level_of)(const Eigen::VectorXd&, double), double given,
             Output out) const {
    if (passes_on_nan(v, out)) {
      return given;
    }
    Singular& singular = Singular::of(v, rows, true);
    const double level = std::max(level_of(singular.values(), given), 0.0);
    singular.store_with(singular.values().array().min(level), out);
    return level;
  }
};

}  // namespace netprox::plugin
