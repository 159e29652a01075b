#include "dsl/elaborate/values/plugin_calls.hpp"

#include <fmt/format.h>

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
    return {sizeof(netprox_batch),
            count,
            cost_.size(),
            cost_.part_sizes.size(),
            cost_.part_sizes.data(),
            arguments_.data()};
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

Array value_at_constant(const Cost& cost, const std::string& name) {
  const Numbers x = cost.argument.offset.dense();
  if (x.size() == 0) {
    return Array(0.0);
  }
  require_finite(x, "a constant in a cost function");
  check_with_plugin(cost);
  Instances instances(cost);
  const std::size_t size = cost.size();
  return Array(Numbers::make(
      x.size() / size, std::max(x.members(), instances.members()), [&](std::size_t m, double* out) {
        for (std::size_t k = 0; k * size < x.size(); ++k) {
          cost.function->value(instances.batch(m, 1), x.of(m) + k * size, out + k);
          if (!std::isfinite(out[k])) {
            fail(fmt::format("{} of this constant is infinite or overflows", name), {}, m);
          }
        }
      }));
}

double value_of_number(const Cost& cost, std::size_t member, double x) {
  Instances instances(cost);
  netprox_batch one = instances.batch(member, 1);
  one.size = one.num_parts = 1;
  one.part_sizes = &one.size;
  double value = 0;
  cost.function->value(one, &x, &value);
  return value;
}

FunctionPtr bundled_function(const Registry& registry, const std::string& name) {
  FunctionPtr function = registry.find_bundled(name);
  if (!function) {
    std::string places;
    for (const std::filesystem::path& place : registry.places()) {
      places += (places.empty() ? " " : ", ") + place.string();
    }
    fail(fmt::format("this needs the bundled function '{}', which was not found", name),
         "looked for plugins in" + (places.empty() ? " no folder" : places));
  }
  return function;
}

}  // namespace netprox::elaborate
