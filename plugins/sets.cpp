// Boxes, polytopes and the second-order cone.
#include "sets/box.hpp"
#include "sets/l1_ball.hpp"
#include "sets/simplex.hpp"
#include "sets/soc.hpp"

namespace netprox::plugin {

NETPROX_PLUGIN(Box, L1Ball, Simplex, SecondOrderCone)

}  // namespace netprox::plugin
