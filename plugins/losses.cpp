// Separable losses.
#include "losses/huber.hpp"
#include "losses/logistic.hpp"
#include "losses/pos.hpp"
#include "losses/power.hpp"
#include "losses/sum_squares.hpp"

namespace netprox::plugin {

NETPROX_PLUGIN(SumSquares, Huber, Pos, Logistic, Power)

}  // namespace netprox::plugin
