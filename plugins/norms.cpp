// Norms other than l1, and the largest entry.
#include "norms/l2.hpp"
#include "norms/linf.hpp"
#include "norms/max_entry.hpp"

namespace netprox::plugin {

NETPROX_PLUGIN(L2, Linf, MaxEntry)

}  // namespace netprox::plugin
