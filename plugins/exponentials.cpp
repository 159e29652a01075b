// Functions made of logarithms and exponentials.
#include "exponentials/log_sum_exp.hpp"
#include "exponentials/neg_entropy.hpp"
#include "exponentials/neg_log.hpp"
#include "exponentials/sum_exp.hpp"
#include "exponentials/sum_kl_div.hpp"

namespace netprox::plugin {

NETPROX_PLUGIN(NegLog, NegEntropy, SumExp, LogSumExp, SumKlDiv)

}  // namespace netprox::plugin
