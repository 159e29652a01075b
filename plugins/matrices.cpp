// The functions that need linear algebra, in one library so that Eigen is compiled once.
#include "matrices/lambda_max.hpp"
#include "matrices/neg_log_det.hpp"
#include "matrices/nuclear.hpp"
#include "matrices/psd.hpp"
#include "matrices/quad_form.hpp"
#include "matrices/sigma_max.hpp"

namespace netprox::plugin {

NETPROX_PLUGIN(QuadForm, Nuclear, SigmaMax, NegLogDet, LambdaMax, Psd)

}  // namespace netprox::plugin
