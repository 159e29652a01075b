#include <netprox/plugin/numerics/basics.hpp>

namespace netprox::plugin {
namespace {

struct L1 {
  static constexpr auto name = "l1";
  static constexpr auto help = "sum |x|";
  static constexpr auto traits = NETPROX_NONNEGATIVE | NETPROX_GROWS_FROM_ZERO;
  static constexpr double slopes[] = {-1, 1};

  static double value(double x) { return std::abs(x); }
  static double prox(double v, double step) { return shrink(v, step); }
};

}  // namespace

NETPROX_PLUGIN(L1)

}  // namespace netprox::plugin
