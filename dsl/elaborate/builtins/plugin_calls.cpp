#include "dsl/elaborate/builtins/plugin_calls.hpp"

#include <fmt/core.h>

#include <cmath>

#include "dsl/elaborate/values/fault.hpp"

namespace netprox::elaborate {
namespace {

/// A cost as its plugin takes it.
class Instances {
 public:
  explicit Instances(const Cost& cost) : cost_(cost), arguments_(cost.parameters.size()) {}

  /// The members() of the parameters.
  std::size_t members() const {
    std::size_t most = 0;
    for (const Numbers& parameter : cost_.parameters) {
      most = std::max(most, parameter.members());
    }
    return most;
  }

  /// Valid until the next call.
  netprox_batch batch(std::size_t first, std::size_t count) {
    std::ranges::transform(cost_.parameters, arguments_.begin(), [first](const Numbers& p) {
      return netprox_argument{p.of(first), p.size(), p.varies() ? p.size() : 0};
    });
    return {sizeof(netprox_batch),     count,
            cost_.argument.map.rows(), cost_.part_sizes.size(),
            cost_.part_sizes.data(),   arguments_.data()};
  }

 private:
  const Cost& cost_;
  std::vector<netprox_argument> arguments_;
};

}  // namespace

void check_with_plugin(const Cost& cost) {
  Instances instances(cost);
  const netprox_batch batch = instances.batch(0, std::max<std::size_t>(instances.members(), 1));
  if (const auto refusal = cost.function->check(batch)) {
    const std::string& name = cost.function->name();
    const bool is_named = refusal->message.starts_with(name);
    fail(is_named ? refusal->message : fmt::format("{}: {}", name, refusal->message), {},
         std::min(refusal->instance, batch.count - 1));
  }
}

Array value_at_constant(const Cost& cost) {
  const Numbers x = cost.argument.offset.dense();
  if (x.size() == 0) {
    return Array(0.0);
  }
  require_finite(x, "a constant in a cost function");
  check_with_plugin(cost);
  Instances instances(cost);
  return Array(Numbers::each(std::max(x.members(), instances.members()), [&](std::size_t m) {
    double value = 0;
    cost.function->value(instances.batch(m, 1), x.of(m), &value);
    if (!std::isfinite(value)) {
      fail(fmt::format("{} of this constant is infinite or overflows", cost.function->name()), {},
           m);
    }
    return value;
  }));
}

}  // namespace netprox::elaborate
