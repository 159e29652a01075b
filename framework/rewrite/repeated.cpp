#include <algorithm>
#include <numeric>

#include "framework/rewrite/derived_functions.hpp"
#include "framework/support/scratch.hpp"

namespace netprox {
namespace {

/// All instances of all members go to the plugin as one batch.
class Repeated final : public Function {
 public:
  Repeated(FunctionPtr inner, InstanceSizes sizes)
      : Function(*inner,
                 inner->traits() & (NETPROX_SET | NETPROX_SEPARABLE | NETPROX_STEP_PER_ENTRY),
                 {{"weights", std::nullopt, true}}),
        inner_(std::move(inner)),
        sizes_(std::move(sizes)),
        size_(std::reduce(sizes_.parts.begin(), sizes_.parts.end())) {}

  void prox(const netprox_batch& batch, const double* v, const double* step, bool step_per_entry,
            double* out) const override {
    Scratch scratch;
    const std::size_t run = step_per_entry ? size_ : 1;
    double* steps = scratch.take(batch.count * (batch.size / size_) * run);
    bool has_idle = false;
    for_instances(batch, [&](std::size_t member, std::size_t n, double weight) {
      has_idle = has_idle || weight == 0;
      for (std::size_t i = n * run; i < (n + 1) * run; ++i) {
        steps[i] = (weight == 0 ? 1 : weight) * step[step_per_entry ? i : member];
      }
    });
    inner_->prox(flattened(batch, scratch), v, steps, step_per_entry, out);
    if (has_idle) {
      for_instances(batch, [&](std::size_t /*member*/, std::size_t n, double weight) {
        std::copy_n(v + n * size_, weight == 0 ? size_ : 0, out + n * size_);
      });
    }
  }

  void value(const netprox_batch& batch, const double* x, double* out) const override {
    Scratch scratch;
    const netprox_batch all = flattened(batch, scratch);
    double* values = scratch.take(all.count);
    inner_->value(all, x, values);
    std::fill_n(out, batch.count, 0.0);
    for_instances(batch, [&](std::size_t member, std::size_t n, double weight) {
      out[member] += weight == 0 ? 0 : weight * values[n];
    });
  }

 private:
  /// Calls visit(member, the instance's number in the whole batch, its weight).
  template <typename Visit>
  void for_instances(const netprox_batch& batch, const Visit& visit) const {
    const netprox_argument& weights = batch.arguments[sizes_.parameters.size()];
    const std::size_t instances = batch.size / size_;
    const std::size_t stride = weights.size == 1 ? 0 : 1;
    for (std::size_t m = 0, n = 0; m < batch.count; ++m) {
      for (std::size_t k = 0; k < instances; ++k, ++n) {
        visit(m, n, weights.values[m * weights.stride + k * stride]);
      }
    }
  }

  netprox_batch flattened(const netprox_batch& batch, Scratch& scratch) const {
    const std::size_t instances = batch.size / size_;
    auto* arguments = scratch.take<netprox_argument>(sizes_.parameters.size());
    for (std::size_t p = 0; p < sizes_.parameters.size(); ++p) {
      const netprox_argument& given = batch.arguments[p];
      const std::size_t size = sizes_.parameters[p];
      const std::size_t stride = given.size == size ? 0 : size;
      if (batch.count == 1 || given.stride == instances * stride) {
        arguments[p] = {given.values, size, stride};
        continue;
      }
      double* spread = scratch.take(batch.count * instances * size);
      arguments[p] = {spread, size, size};
      for (std::size_t m = 0; m < batch.count; ++m) {
        for (std::size_t k = 0; k < instances; ++k) {
          spread = std::copy_n(given.values + m * given.stride + k * stride, size, spread);
        }
      }
    }
    return {sizeof(netprox_batch), batch.count * instances, size_,
            sizes_.parts.size(),   sizes_.parts.data(),     arguments};
  }

  FunctionPtr inner_;
  InstanceSizes sizes_;
  std::size_t size_;
};

}  // namespace

FunctionPtr make_repeated(FunctionPtr f, InstanceSizes sizes) {
  return std::make_shared<Repeated>(std::move(f), std::move(sizes));
}

}  // namespace netprox
