#include <netprox/plugin/numerics/radial.hpp>
#include <netprox/plugin/numerics/secular.hpp>

namespace netprox::plugin {
namespace {

struct L2Ball {
  static constexpr auto name = "l2_ball";
  static constexpr auto help = "the set where the Euclidean norm of x is at most radius";
  static constexpr auto traits = NETPROX_SET | NETPROX_STEP_PER_ENTRY | NETPROX_ROTATION_INVARIANT;
  static constexpr Parameter parameters[] = {{"radius", 1.0}};
  double radius;

  void check() const { require(radius >= 0, "radius must be at least 0", radius); }

  static void value_batch(const netprox_batch& batch, const double* x, double* out) {
    const Radii radii{batch.arguments[0].values, batch.arguments[0].stride};
    lengths_of(batch.count, batch.size, x, out);
    vectorised([=, count = batch.count] {
      for (std::size_t k = 0; k < count; ++k) {
        out[k] = indicator(out[k] <= radii[k] * (1 + slack));
      }
    });
  }

  static void prox_batch(const netprox_batch& batch, const double* v, const double* step,
                         bool per_entry, double* out) {
    const Radii radii{batch.arguments[0].values, batch.arguments[0].stride};
    if (batch.size == 1) {
      vectorised_for_size<0, 1>(radii.stride, [=, count = batch.count](std::size_t stride) {
        clip_numbers(count, {radii.values, stride}, v, out);
      });
    } else if (per_entry) {
      project_unevenly(batch.count, batch.size, radii, v, step, out);
    } else {
      project_evenly(batch.count, batch.size, radii, v, out);
    }
  }

 private:
  struct Radii {
    const double* values;
    std::size_t stride;

    double operator[](std::size_t instance) const { return values[instance * stride]; }
  };

  static void clip_numbers(std::size_t count, Radii radii, const double* __restrict v,
                           double* __restrict out) {
    for (std::size_t k = 0; k < count; ++k) {
      out[k] = clip(v[k], 0 - radii[k], radii[k]);
    }
  }

  /// x = min(1, radius / |v|) v. The fast pass leaves NaN where its numbers are out of range.
  static void project_evenly(std::size_t count, std::size_t size, Radii radii, const double* v,
                             double* out) {
    scale_by_length(count, size, v, out, [radii](std::size_t k, double length) {
      const double r = radii[k];
      const double known_length = length < infinity ? length : std::nan("");
      return clip((r > 1e-140 ? r : std::nan("")) / known_length, 0, 1);
    });
    for (std::size_t k = 0; k < count; ++k) {
      if (std::isnan(out[k * size])) {
        project_at_any_scale({v + k * size, size}, radii[k], out + k * size);
      }
    }
  }

  static void project_at_any_scale(std::span<const double> v, double r, double* out) {
    const double length = norm(v);
    std::ranges::transform(v, out, [=](double x) { return length <= r ? x : x / length * r; });
  }

  /// x_j = v_j / (1 + s step_j), with the s that puts x on the sphere.
  static void project_unevenly(std::size_t count, std::size_t size, Radii radii, const double* v,
                               const double* step, double* out) {
    const std::span<double> room = scratch<double>(count * (size + 2));
    const std::span<double> roots = room.first(count);
    double* const lengths = room.data() + count;
    double* const d = lengths + count;
    double* const a = out;
    lengths_of(count, size, v, lengths);
    vectorised([=] {
      std::transform(step, step + count * size, d, [](double x) { return 1 / x; });
      for (std::size_t k = 0; k < count; ++k) {
        const double length = lengths[k];
        // From further away than this, only the direction of v matters.
        const double distance = std::min(length / radii[k], 1e100);
        for (std::size_t i = k * size; i < (k + 1) * size; ++i) {
          a[i] = v[i] / length * distance * d[i];
        }
      }
    });
    secular_roots(size, a, d, roots);
    vectorised([=] {
      for (std::size_t k = 0; k < count; ++k) {
        const double r = radii[k];
        const double s = roots[k];
        if (lengths[k] <= r) {
          std::copy_n(v + k * size, size, out + k * size);
          continue;
        }
        for (std::size_t i = k * size; i < (k + 1) * size; ++i) {
          out[i] = a[i] / (s + d[i]) * r;
        }
      }
    });
  }
};

}  // namespace

NETPROX_PLUGIN(L2Ball)

}  // namespace netprox::plugin
