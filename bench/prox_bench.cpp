// Each bundled prox and value, on batches of the size that a round gives it.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <netprox/registry.hpp>
#include <random>
#include <string>
#include <vector>

namespace netprox {
namespace {

constexpr std::size_t batch_entries = 512;

struct Workload {
  std::string function;
  std::size_t size = 0;
  bool step_per_entry = false;
  std::size_t num_parts = 1;
  std::vector<std::vector<double>> arguments;
};

std::vector<double> draw(std::size_t size, double low, double high) {
  std::mt19937_64 random(size);
  std::uniform_real_distribution<double> uniform(low, high);
  std::vector<double> values(size);
  std::ranges::generate(values, [&] { return uniform(random); });
  return values;
}

/// The second differences of a chain.
std::vector<double> semidefinite(std::size_t size) {
  std::vector<double> matrix(size * size);
  for (std::size_t j = 0; j < size; ++j) {
    matrix[j * size + j] = 2;
    if (j > 0) {
      matrix[j * size + j - 1] = matrix[(j - 1) * size + j] = -1;
    }
  }
  return matrix;
}

void time_call(benchmark::State& state, const Workload& work, bool is_value) {
  static const Registry registry = Registry::standard();
  const FunctionPtr function = registry.find_bundled(work.function);
  if (!function) {
    state.SkipWithError("the plugin is not there");
    return;
  }
  std::vector<netprox_argument> arguments(work.arguments.size());
  std::ranges::transform(work.arguments, arguments.begin(), [](const std::vector<double>& values) {
    return netprox_argument{values.data(), values.size(), 0};
  });
  const std::vector<std::size_t> parts(work.num_parts, work.size / work.num_parts);
  const std::size_t count = std::max<std::size_t>(batch_entries / work.size, 1);
  const netprox_batch batch{sizeof batch, count,        work.size,
                            parts.size(), parts.data(), arguments.data()};
  const std::vector<double> v = draw(count * work.size, -3, 3);
  // The spare room keeps the arrays from lying a whole page apart, which stalls loads.
  const std::vector<double> steps = draw(v.size() + 170, 0.1, 2);
  std::vector<double> out(v.size());
  while (state.KeepRunning()) {
    if (is_value) {
      function->value(batch, v.data(), out.data());
    } else {
      function->prox(batch, v.data(), steps.data(), work.step_per_entry, out.data());
    }
    benchmark::ClobberMemory();
  }
  state.counters["per_entry"] = benchmark::Counter(
      static_cast<double>(v.size()),
      benchmark::Counter::kIsIterationInvariantRate | benchmark::Counter::kInvert);
}

std::vector<Workload> workloads() {
  std::vector<Workload> all;
  const auto add = [&](const char* function, std::initializer_list<std::size_t> sizes,
                       const std::vector<std::vector<double>>& arguments = {},
                       std::size_t num_parts = 1) {
    for (const std::size_t size : sizes) {
      all.push_back({function, size, false, num_parts, arguments});
      if (size > 1) {
        all.push_back({function, size, true, num_parts, arguments});
      }
    }
  };
  add("l1", {1, 8, 1000});
  add("l2", {1, 3, 8, 20, 1000});
  add("pos", {1, 8, 1000});
  add("huber", {1, 8, 1000}, {{1}});
  add("box", {1, 8, 1000}, {{-1}, {1}});
  add("consensus", {2, 16, 2000}, {}, 2);
  add("zero_sum", {2, 16, 2000}, {}, 2);
  add("sum_squares", {1, 8, 1000});
  add("l2_ball", {1, 8, 1000}, {{1}});
  add("l1_ball", {64}, {{1}});
  add("simplex", {64}, {{1}});
  add("power", {64}, {{1.5}});
  add("quad_form", {64}, {semidefinite(64)});
  for (const char* function :
       {"linf", "max_entry", "logistic", "neg_log", "neg_entropy", "sum_exp", "log_sum_exp"}) {
    add(function, {64});
  }
  for (const char* function : {"soc", "psd", "neg_log_det"}) {
    all.push_back({function, 64, false, 1, {}});
  }
  all.push_back({"nuclear", 64, false, 1, {{8}}});
  return all;
}

[[maybe_unused]] const bool is_registered = [] {
  for (const Workload& work : workloads()) {
    const std::string name = work.function + "/size:" + std::to_string(work.size) +
                             (work.step_per_entry ? "/step_per_entry" : "");
    benchmark::RegisterBenchmark(("prox/" + name).c_str(), time_call, work, false);
    if (!work.step_per_entry) {
      benchmark::RegisterBenchmark(("value/" + name).c_str(), time_call, work, true);
    }
  }
  return true;
}();

}  // namespace
}  // namespace netprox
