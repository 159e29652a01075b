// Powers of numbers that are at least 0, and functions made of them.
#include "powers/inv_power.hpp"
#include "powers/neg_geo_mean.hpp"
#include "powers/neg_root.hpp"
#include "powers/pos_power.hpp"
#include "powers/quad_over_lin.hpp"

namespace netprox::plugin {

NETPROX_PLUGIN(PosPower, NegRoot, InvPower, NegGeoMean, QuadOverLin)

}  // namespace netprox::plugin
