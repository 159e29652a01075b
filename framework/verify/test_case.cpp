#include "framework/verify/test_case.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <netprox/error.hpp>
#include <numeric>

namespace netprox::verification {
namespace {

template <class Call>
auto with_batch(const TestCase& test_case, const Call& call) {
  std::vector<netprox_argument> arguments;
  arguments.reserve(test_case.arguments.size());
  for (const Numbers& numbers : test_case.arguments) {
    const std::size_t size = numbers.size() / (test_case.is_shared ? 1 : test_case.count);
    arguments.push_back({numbers.data(), size, test_case.is_shared ? 0 : size});
  }
  return call(netprox_batch{sizeof(netprox_batch), test_case.count, test_case.size(),
                            test_case.parts.size(), test_case.parts.data(), arguments.data()});
}

/// Runs `call(out)` on marked memory with a margin, which shows what it wrote. `describe()` names
/// the call in a Fault.
template <class Call, class Describe>
Numbers output_of(std::size_t size, const Call& call, const Describe& describe) {
  constexpr double mark = -0x1.23456789abcdep+900;
  constexpr std::ptrdiff_t margin = 8;
  Numbers memory(size + 2 * margin, mark);
  try {
    call(memory.data() + margin);
  } catch (const PluginError& error) {
    throw Fault(fmt::format("{}\n{}", describe(), error.what()));
  }
  Numbers out(memory.begin() + margin, memory.end() - margin);
  if (std::ranges::count(out, mark) != 0) {
    throw Fault(describe() + " leaves some of its output unwritten");
  }
  if (std::ranges::count(memory, mark) != 2 * margin) {
    throw Fault(describe() + " writes outside its output");
  }
  return out;
}

}  // namespace

std::string show(const Numbers& numbers) {
  constexpr std::size_t most = 16;
  const auto end = numbers.begin() + static_cast<std::ptrdiff_t>(std::min(numbers.size(), most));
  std::string text;
  for (auto number = numbers.begin(); number != end; ++number) {
    text += (text.empty() ? "" : ", ") +
            (std::isnan(*number) ? "NaN" : fmt::format("{:.12g}", *number));
  }
  return numbers.size() == 1 ? text : "[" + text + (end == numbers.end() ? "]" : ", ...]");
}

std::size_t TestCase::size() const { return std::reduce(parts.begin(), parts.end()); }

std::string TestCase::describe() const {
  std::string text = fmt::format("of size {}", fmt::join(parts, " + "));
  for (std::size_t p = 0; p < arguments.size(); ++p) {
    text += fmt::format(", {}{} = {}", p == 0 ? "with " : "", function->parameters()[p].name,
                        show(arguments[p]));
  }
  return text;
}

std::optional<Refusal> TestCase::check() const {
  return with_batch(*this, [&](const netprox_batch& batch) { return function->check(batch); });
}

Numbers TestCase::prox(const Numbers& v, const Numbers& steps) const {
  const auto call = [&](double* out) {
    with_batch(*this, [&](const netprox_batch& batch) {
      function->prox(batch, v.data(), steps.data(), steps.size() != count, out);
    });
  };
  const auto text = [&] { return fmt::format("prox(v = {}, step = {})", show(v), show(steps)); };
  Numbers x = output_of(v.size(), call, text);
  if (!std::ranges::all_of(x, [](double entry) { return std::isfinite(entry); })) {
    throw Fault(fmt::format("{} = {}, which is not finite", text(), show(x)));
  }
  return x;
}

Numbers TestCase::values(const Numbers& x) const {
  const auto call = [&](double* out) {
    with_batch(*this, [&](const netprox_batch& batch) { function->value(batch, x.data(), out); });
  };
  const auto text = [&] { return fmt::format("value({})", show(x)); };
  Numbers result = output_of(count, call, text);
  if (!std::ranges::all_of(result, [](double value) { return value > -HUGE_VAL; })) {
    throw Fault(
        fmt::format("{} = {}; outside its domain, a function must be +inf", text(), show(result)));
  }
  return result;
}

Numbers TestCase::epigraph(const Numbers& point) const {
  const auto call = [&](double* out) {
    with_batch(*this,
               [&](const netprox_batch& batch) { function->epigraph(batch, point.data(), out); });
  };
  return output_of(point.size(), call, [&] { return fmt::format("epigraph({})", show(point)); });
}

std::vector<MatrixEntry> TestCase::equalities() const {
  return with_batch(*this, [&](const netprox_batch& one) { return function->equalities(one); });
}

std::vector<MatrixEntry> TestCase::quadratic() const {
  return with_batch(*this, [&](const netprox_batch& one) { return function->quadratic(one); });
}

}  // namespace netprox::verification
