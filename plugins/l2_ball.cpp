#include "plugins/numerics/secular.hpp"

namespace netprox::plugin {
namespace {

struct L2Ball {
  static constexpr auto name = "l2_ball";
  static constexpr auto help = "the set where the Euclidean norm of x is at most radius";
  static constexpr auto traits = NETPROX_SET | NETPROX_ROTATION_INVARIANT;
  static constexpr Parameter parameters[] = {{"radius", 1.0}};
  double radius;

  void check() const { require(radius >= 0, "radius must be at least 0", radius); }

  double value(Input x) const { return indicator(norm(x) <= radius * (1 + slack)); }

  void prox(Input v, double /*step*/, Output out) const {
    vectorised([&] {
      const double length = norm(v);
      if (length <= radius) {
        std::ranges::copy(v, out.begin());
      } else {
        std::ranges::transform(v, out.begin(),
                               [length, r = radius](double x) { return x / length * r; });
      }
    });
  }

  /// x_j = v_j / (1 + s step_j), with the s that puts x on the sphere.
  void prox(Input v, Steps steps, Output out) const {
    const std::size_t size = v.size();
    const double length = norm(v);
    if (length <= radius || radius == 0 || size == 1) {
      prox(v, 1.0, out);
      return;
    }
    const std::span<double> room = scratch<double>(2 * size);
    double* const a = room.data();
    double* const d = a + size;
    // From further away than this, only the direction of v matters.
    const double distance = std::min(length / radius, 1e100);
    vectorised([&] {
      for (std::size_t j = 0; j < size; ++j) {
        d[j] = 1 / steps[j];
        a[j] = v[j] / length * distance * d[j];
      }
      const double s = secular_root({a, size}, d, out.data());
      for (std::size_t j = 0; j < size; ++j) {
        out[j] = a[j] / (s + d[j]) * radius;
      }
    });
  }
};

}  // namespace

NETPROX_PLUGIN(L2Ball)

}  // namespace netprox::plugin
