#pragma once

#include <array>
#include <deque>
#include <functional>
#include <vector>

#include "framework/compile/program.hpp"

namespace netprox {

/// Curtis and Reid's scaling: the logarithms t of the entries' units that minimise
///
///   sum over rows of (the spread of log |a_j| + t_j) / (width - 1)^2  +  weight (log |a_j| + t_j -
///   log |b|)^2.
///
/// A row of two coefficients converts units; in a wide one, small coefficients may simply be small.
/// Unlike Ruiz's, its answer is the same from any start, and it follows a chain of gains to its
/// end. The matrix of its normal equations is a graph Laplacian of the rows' pattern.
class LogSystem {
 public:
  /// The entries of a batch's member are the unknowns at out[0 ... form.entries() - 1].
  using Numbering = std::function<void(std::size_t member, Index* out)>;

  explicit LogSystem(std::size_t unknowns)
      : right_(unknowns), anchor_(unknowns), diagonal_(unknowns) {}

  /// Where `pooled`, all members have the unknowns of member 0. The form must outlive this.
  void add(const Form& form, Reach reach, const Numbering& numbering, bool pooled);

  /// Beside ordinary constants, a tiny one is the rounding of a 0 and a huge one stands for
  /// infinity. So those count only once this is called.
  void add_odd_constants();
  bool has_ordinary_constants() const { return has_ordinary_constants_; }

  /// How ranks put their parts together.
  struct Sharing {
    /// Completes a vector in which each rank has added up its own rows.
    std::function<void(std::vector<double>&)> complete;
    /// The inner product over the network.
    std::function<double(const std::vector<double>&, const std::vector<double>&)> dot;
  };
  /// Improves t by at most `sweeps` steps of conjugate gradients, until a typical unknown is within
  /// the tolerance of where its neighbours want it. Returns whether any step was needed. It can be
  /// called once.
  bool solve(std::vector<double>& t, std::size_t sweeps, double tolerance, const Sharing& sharing);

  /// The coefficients that one sweep visits.
  double work() const { return work_; }
  /// The sum of the squared deviations at t in the rows of at least this weight, and their number.
  std::array<double, 2> imbalance(const std::vector<double>& t, double least_weight) const;

 private:
  struct Anchor {
    Index unknown;
    double weight;
    double target;
  };
  struct Rows {
    std::size_t count;
    std::size_t entries;
    bool pooled;
    std::vector<Index> unknowns;           ///< of each member in turn; of one where they are pooled
    std::vector<const Affine*> maps = {};  ///< the form's own, or among `made_maps_`
    std::size_t sample = 0;  ///< the most members that are looked at where they are pooled
  };

  void add_coefficients(const Rows& rows, const Affine& map);
  void add_constants(const Rows& rows, const Affine& map, const Term* term);
  void add_minima(const Rows& rows, const Form& form);
  void anchor(const Anchor& own);
  void add_constant(const Anchor& own, bool is_odd);
  void multiply(const std::vector<double>& t, std::vector<double>& product) const;

  std::vector<Rows> rows_;
  std::deque<Affine> made_maps_;
  std::vector<double> right_, anchor_, diagonal_;
  std::vector<Anchor> odd_anchors_;
  bool has_ordinary_constants_ = false;
  double work_ = 0;
};

}  // namespace netprox
