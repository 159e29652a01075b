// The functions that need linear algebra, in one file so that Eigen is compiled once.
#include "plugins/matrices/quad_form.hpp"
#include "plugins/matrices/singular.hpp"
#include "plugins/matrices/symmetric.hpp"

namespace netprox::plugin {

NETPROX_PLUGIN(QuadForm, Nuclear, SigmaMax, NegLogDet, LambdaMax, Psd)

}  // namespace netprox::plugin
