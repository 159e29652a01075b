#include "framework/runtime/probes/derived_functions.hpp"

#include "framework/model/affine.hpp"
#include "framework/runtime/policy/settings.hpp"
#include "framework/simd/vectors.hpp"
#include "framework/support/scratch.hpp"

namespace netprox {
namespace {

constexpr std::uint64_t all_but_set = ~std::uint64_t{NETPROX_SET};

FunctionPtr make_squares() {
  netprox_function table{};
  table.struct_size = sizeof table;
  table.name = "squares";
  table.prox = [](const netprox_batch* batch, const double* v, const double* step, int, double* out,
                  char*) {
    for (std::size_t i = 0; i < batch->count * batch->size; ++i) {
      out[i] = v[i] / (1 + 2 * step[i / batch->size]);
    }
    return 0;
  };
  table.value = [](const netprox_batch* batch, const double* x, double* out, char*) {
    for (std::size_t m = 0; m < batch->count; ++m, x += batch->size) {
      out[m] = dot(x, x, batch->size);
    }
    return 0;
  };
  table.quadratic = [](const netprox_batch* batch, netprox_emit emit, void* sink, char*) {
    for (std::size_t k = 0; k < batch->size; ++k) {
      emit(sink, k, k, 1);
    }
    return 0;
  };
  return std::make_shared<Function>(table, std::filesystem::path(), nullptr);
}

/// The Moreau envelope of the set or the domain. With s the inverse weight and q the nearest point
/// in the metric of the steps step + s, its prox is v + step / (step + s) (q - v).
class SquaredDistance final : public Function {
 public:
  explicit SquaredDistance(FunctionPtr inner)
      : Function(*inner, inner->traits() & all_but_set, {{"softness", std::nullopt, true}}),
        inner_(std::move(inner)) {}

  void prox(const netprox_batch& batch, const double* v, const double* step, bool step_per_entry,
            double* out) const override {
    const auto step_at = [&](std::size_t i) { return step[step_per_entry ? i : i / batch.size]; };
    project(batch, v, step_at, step_per_entry, out);
    for (std::size_t i = 0; i < batch.count * batch.size; ++i) {
      out[i] = v[i] + step_at(i) / (step_at(i) + inverse_weight(batch, i)) * (out[i] - v[i]);
    }
  }

  void value(const netprox_batch& batch, const double* x, double* out) const override {
    Scratch scratch;
    double* nearest = scratch.take(batch.count * batch.size);
    project(batch, x, [](std::size_t) { return 0.0; }, false, nearest);
    std::fill_n(out, batch.count, 0.0);
    for (std::size_t i = 0; i < batch.count * batch.size; ++i) {
      out[i / batch.size] +=
          (x[i] - nearest[i]) * (x[i] - nearest[i]) / (2 * inverse_weight(batch, i));
    }
  }

 private:
  double inverse_weight(const netprox_batch& batch, std::size_t i) const {
    const netprox_argument& own = batch.arguments[inner_->parameters().size()];
    return own.values[i / batch.size * own.stride + (own.size == 1 ? 0 : i % batch.size)];
  }

  template <typename StepAt>
  void project(const netprox_batch& batch, const double* v, const StepAt& step_at, bool per_entry,
               double* out) const {
    Scratch scratch;
    const std::size_t run = per_entry ? 1 : batch.size;
    double* steps = scratch.take(batch.count * batch.size / run);
    for (std::size_t i = 0; i < batch.count * batch.size; i += run) {
      steps[i / run] =
          (step_at(i) + inverse_weight(batch, i)) * (inner_->is_set() ? 1 : settings::domain_step);
    }
    inner_->prox(batch, v, steps, per_entry, out);
  }

  FunctionPtr inner_;
};

/// f(t v) / t at a very large t, whose prox is that of t f at t v, over t.
class Recession final : public Function {
 public:
  explicit Recession(FunctionPtr inner)
      : Function(*inner, inner->traits() & all_but_set, {}), inner_(std::move(inner)) {}

  void prox(const netprox_batch& batch, const double* v, const double* step, bool step_per_entry,
            double* out) const override {
    Scratch scratch;
    const std::size_t total = batch.count * batch.size;
    inner_->prox(batch, far_out(v, total, scratch),
                 far_out(step, step_per_entry ? total : batch.count, scratch), step_per_entry, out);
    bring_back(out, total);
  }

  void value(const netprox_batch& batch, const double* x, double* out) const override {
    Scratch scratch;
    inner_->value(batch, far_out(x, batch.count * batch.size, scratch), out);
    bring_back(out, batch.count);
  }

 private:
  static const double* far_out(const double* values, std::size_t count, Scratch& scratch) {
    double* far = scratch.take(count);
    std::transform(values, values + count, far, [](double v) { return v * settings::horizon; });
    return far;
  }

  static void bring_back(double* values, std::size_t count) {
    std::transform(values, values + count, values, [](double v) { return v / settings::horizon; });
  }

  FunctionPtr inner_;
};

}  // namespace

Term sum_of_squares(Affine rows, double weight) {
  static const FunctionPtr squares = make_squares();
  Term term;
  term.part_sizes = {rows.rows()};
  term.map = std::move(rows);
  term.function = squares;
  term.weight = Constants::shared({weight});
  return term;
}

Term squared_distance(Term term, Constants inverse_weight) {
  term.function = std::make_shared<SquaredDistance>(term.function);
  term.arguments.push_back(std::move(inverse_weight));
  term.weight = Constants::shared({1});
  term.multiplier.clear();
  return term;
}

Term recession_of(Term term) {
  if (term.function->is_set()) {
    term.weight = Constants::shared({1});
  }
  term.function = std::make_shared<Recession>(term.function);
  term.map = without_offset(std::move(term.map));
  term.multiplier.clear();
  return term;
}

}  // namespace netprox
