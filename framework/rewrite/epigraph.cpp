// The nearest point to (v, s) with f(x) <= t, at the steps tau for x and sigma for t, is
//
//   x = the prox of f at v with the steps mu tau,    t = s + mu sigma,
//
// for the least mu >= 0 at which t - f(x) >= 0. That difference rises with mu.

#include <algorithm>
#include <cmath>
#include <netprox/plugin/search.hpp>
#include <new>

#include "framework/model/private_traits.hpp"
#include "framework/rewrite/derived_functions.hpp"
#include "framework/support/scratch.hpp"

namespace netprox {
namespace {

using plugin::detail::Bracket;

/// At this step a prox is the nearest point of the domain.
constexpr double vanishing_step = 1e-100;
constexpr double greatest_step = 1e300;
/// A search ends with t - f(x) within this share of its terms, or mu within so many doubles.
constexpr double root_precision = 2e-15;
constexpr std::uint64_t root_width = 16;
/// After so many secants that have not cut t - f(x) to this share, the bracket is halved instead.
constexpr int secants_between_reviews = 3;
constexpr double expected_share = 0.25;
/// How far above t rounding may leave f(x) at a point of the set.
constexpr double height_slack = 1e-11;

/// One instance's search for mu.
struct Root {
  std::size_t instance;
  Bracket bracket;
  double mu;
  double reviewed = INFINITY;  ///< |t - f(x)| at the last review
  int attempts = 0;

  /// Takes f(x) at the present mu. Returns whether to go on, with a new one.
  bool advance(double value, double s, double sigma, double least) {
    const double residual = s + mu * sigma - value;
    if (std::isnan(residual) || (mu == least && residual >= 0) ||
        (std::isfinite(value) &&
         std::abs(residual) <= root_precision * (std::abs(s) + mu * sigma))) {
      return false;
    }
    bracket.narrow({mu, residual});
    const bool is_review = ++attempts % secants_between_reviews == 0;
    const bool is_slow = is_review && !(std::abs(residual) < expected_share * reviewed);
    reviewed = is_review ? std::abs(residual) : reviewed;
    // f(x) falls with mu, so the mu at which t would meet this value is beyond the root.
    const double beyond = (value - s) / sigma;
    if (bracket.wall() && !is_slow && bracket.surrounds(beyond)) {
      mu = beyond;
    } else {
      mu = is_slow ? bracket.middle() : bracket.secant();
    }
    return bracket.width() > root_width;
  }
};

class Epigraph final : public Function {
 public:
  explicit Epigraph(FunctionPtr inner)
      : Function(*inner,
                 NETPROX_SET | any_steps_trait |
                     (inner->gives_epigraph() ? 0 : inner->traits() & NETPROX_STEP_PER_ENTRY),
                 {}),
        inner_(std::move(inner)) {}

  void prox(const netprox_batch& batch, const double* v, const double* step, bool step_per_entry,
            double* out) const override {
    if (inner_->gives_epigraph()) {
      inner_->epigraph(without_height(batch), v, out);
      return;
    }
    Scratch scratch;
    const Points points{batch, v, step, step_per_entry};
    double* values = scratch.take(batch.count);
    heights(batch, v, values);
    std::copy_n(v, batch.count * batch.size, out);
    Root* const roots = scratch.take<Root>(batch.count);
    std::size_t count = 0;
    for (std::size_t k = 0; k < batch.count; ++k) {
      if (const double excess = values[k] - points.s(k); excess > 0) {
        const double beyond = excess / points.sigma(k);
        new (roots + count++) Root{k, Bracket({0, -excess}, {greatest_step, INFINITY}),
                                   beyond < greatest_step ? beyond : points.least(k)};
      }
    }
    while (count > 0) {
      count = try_roots(points, {roots, count}, out);
    }
  }

  void value(const netprox_batch& batch, const double* x, double* out) const override {
    heights(batch, x, out);
    for (std::size_t k = 0; k < batch.count; ++k) {
      const double t = x[(k + 1) * batch.size - 1];
      out[k] = out[k] <= t + height_slack * std::abs(t) ? 0 : INFINITY;
    }
  }

 private:
  /// What is to be projected.
  struct Points {
    const netprox_batch& batch;
    const double* v;
    const double* step;
    bool step_per_entry;

    double step_at(std::size_t k, std::size_t j) const {
      return step[step_per_entry ? k * batch.size + j : k];
    }
    double s(std::size_t k) const { return v[(k + 1) * batch.size - 1]; }
    double sigma(std::size_t k) const { return step_at(k, batch.size - 1); }
    double least(std::size_t k) const { return vanishing_step / std::max(step_at(k, 0), sigma(k)); }
  };

  static netprox_batch without_height(netprox_batch batch) {
    --batch.size;
    --batch.num_parts;
    return batch;
  }

  /// f(x) for each instance of (x, t).
  void heights(const netprox_batch& batch, const double* points, double* out) const {
    Scratch scratch;
    const std::size_t size = batch.size - 1;
    double* x = scratch.take(batch.count * size);
    for (std::size_t k = 0; k < batch.count; ++k) {
      std::copy_n(points + k * batch.size, size, x + k * size);
    }
    inner_->value(without_height(batch), x, out);
  }

  netprox_batch batch_of(const netprox_batch& whole, std::span<const Root> roots,
                         Scratch& scratch) const {
    netprox_batch batch = without_height(whole);
    batch.count = roots.size();
    auto* arguments = scratch.take<netprox_argument>(parameters().size());
    batch.arguments = arguments;
    for (std::size_t p = 0; p < parameters().size(); ++p) {
      const netprox_argument& given = arguments[p] = whole.arguments[p];
      if (given.stride != 0) {
        double* taken = scratch.take(roots.size() * given.size);
        arguments[p] = {taken, given.size, given.size};
        for (const Root& root : roots) {
          taken = std::copy_n(given.values + root.instance * given.stride, given.size, taken);
        }
      }
    }
    return batch;
  }

  /// Writes each root's point at its present mu. Returns how many go on, which it moves to the
  /// front.
  std::size_t try_roots(const Points& points, std::span<Root> roots, double* out) const {
    Scratch scratch;
    const netprox_batch batch = batch_of(points.batch, roots, scratch);
    const std::size_t size = batch.size;
    const std::size_t run = points.step_per_entry ? size : 1;
    double* v = scratch.take(batch.count * size);
    double* x = scratch.take(batch.count * size);
    double* steps = scratch.take(batch.count * run);
    double* values = scratch.take(batch.count);
    for (std::size_t n = 0; n < roots.size(); ++n) {
      const std::size_t k = roots[n].instance;
      std::copy_n(points.v + k * (size + 1), size, v + n * size);
      for (std::size_t j = 0; j < run; ++j) {
        steps[n * run + j] =
            std::clamp(roots[n].mu * points.step_at(k, j), 1 / greatest_step, greatest_step);
      }
    }
    inner_->prox(batch, v, steps, points.step_per_entry, x);
    inner_->value(batch, x, values);
    std::size_t kept = 0;
    for (std::size_t n = 0; n < roots.size(); ++n) {
      Root& root = roots[n];
      const std::size_t k = root.instance;
      *std::copy_n(x + n * size, size, out + k * (size + 1)) =
          points.s(k) + root.mu * points.sigma(k);
      if (root.advance(values[n], points.s(k), points.sigma(k), points.least(k))) {
        roots[kept++] = root;
      }
    }
    return kept;
  }

  FunctionPtr inner_;
};

}  // namespace

FunctionPtr make_epigraph(FunctionPtr f) { return std::make_shared<Epigraph>(std::move(f)); }

}  // namespace netprox
