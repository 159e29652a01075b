#include "framework/verify/test_cases.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace netprox::verification {
namespace {

constexpr std::size_t test_cases_per_layout = 4;

std::vector<Parts> usual_layouts() {
  return {{1},    {2}, {1, 1}, {3},       {1, 2}, {1, 1, 1}, {4},
          {2, 2}, {6}, {9},    {3, 3, 3}, {25},   {17, 17}};
}

std::vector<Parts> all_layouts() {
  std::vector<Parts> layouts;
  for (std::size_t size = 1; size <= 64; ++size) {
    for (std::size_t parts = 1; parts <= 6; ++parts) {
      if (size % parts == 0) {
        layouts.emplace_back(parts, size / parts);
      }
    }
    if (size > 2) {
      layouts.push_back({1, size - 1});
      layouts.push_back({size - 1, 1});
    }
  }
  return layouts;
}

/// Values near the default and of its sign, which even a function without a check should take.
/// The wide choice is for one whose check has refused all of those.
Numbers numbers_for(const Parameter& parameter, bool is_wide) {
  Numbers numbers{1.5, 2, 3, 1};
  if (const std::optional<double> usual = parameter.default_value) {
    const bool has_size = std::isfinite(*usual) && *usual != 0;
    numbers = {*usual, has_size ? *usual * 2 : std::copysign(0.5, *usual),
               has_size ? *usual * 1.25 : std::copysign(0.25, *usual)};
  }
  if (is_wide) {
    numbers.insert(numbers.end(), {0.5, 0.25, 0.1, 0.9, 0, 4, 10, 100, -0.5, -1, -2});
  }
  return numbers;
}

Numbers ramp(std::size_t size, double first) {
  Numbers numbers(size);
  for (std::size_t j = 0; j < size; ++j) {
    numbers[j] = first * (1 + static_cast<double>(j % 4) / 4);
  }
  return numbers;
}

/// Positive definite.
Numbers tridiagonal(std::size_t size, double diagonal) {
  Numbers matrix(size * size);
  for (std::size_t j = 0; j < size; ++j) {
    matrix[j * size + j] = diagonal;
    if (j > 0) {
      matrix[j * size + j - 1] = matrix[(j - 1) * size + j] = -1;
    }
  }
  return matrix;
}

std::vector<Numbers> choices_for(const Parameter& parameter, const TestCase& test_case,
                                 bool is_wide) {
  std::vector<Numbers> choices;
  for (const double number : numbers_for(parameter, is_wide)) {
    choices.push_back({number});
    if (parameter.is_array && std::isfinite(number)) {
      choices.push_back(ramp(test_case.size(), number));
      if (is_wide) {
        choices.push_back(ramp(test_case.parts.front(), number));
        choices.push_back(ramp(test_case.parts.size(), number));
      }
    }
  }
  if (parameter.is_array && test_case.size() <= 1000) {
    choices.push_back(tridiagonal(test_case.size(), 2));
    choices.push_back(tridiagonal(test_case.size(), 3.5));
  }
  return choices;
}

class Search {
 public:
  Search(const FunctionPtr& function, const VerifySettings& given, Rng& rng)
      : function_(function), given_(given), rng_(rng) {}

  std::vector<TestCase> run() {
    const bool has_layouts = !given_.layouts.empty();
    for (const Parts& parts : has_layouts ? given_.layouts : usual_layouts()) {
      const bool is_first = found_.empty();
      try_layout(parts, false);
      if (is_first && !found_.empty()) {
        try_special_values(TestCase(found_.front()));
      }
    }
    if (found_.empty()) {
      for (const Parts& parts : has_layouts ? given_.layouts : all_layouts()) {
        if (found_.size() < 6 * test_cases_per_layout) {
          try_layout(parts, true);
        }
      }
    }
    if (found_.empty()) {
      throw Fault(
          fmt::format("its check refused all that was tried, first x {}\n"
                      "give what it needs with --size, --parts and --set",
                      first_refusal_));
    }
    return found_;
  }

 private:
  void try_layout(const Parts& parts, bool is_wide) {
    TestCase test_case{function_, parts, {}};
    std::vector<std::vector<Numbers>> choices;
    for (const Parameter& parameter : function_->parameters()) {
      const auto fixed = given_.arguments.find(parameter.name);
      choices.push_back(fixed != given_.arguments.end()
                            ? std::vector<Numbers>{fixed->second}
                            : choices_for(parameter, test_case, is_wide));
    }
    std::vector<std::vector<Numbers>> tried;
    const std::size_t enough = found_.size() + test_cases_per_layout;
    for (int attempt = 0; attempt < 100 && found_.size() < enough; ++attempt) {
      test_case.arguments.clear();
      for (const std::vector<Numbers>& choice : choices) {
        test_case.arguments.push_back(choice[attempt == 0 ? 0 : rng_.below(choice.size())]);
      }
      if (std::ranges::find(tried, test_case.arguments) == tried.end()) {
        tried.push_back(test_case.arguments);
        offer(test_case);
      }
    }
  }

  /// Formulas often have a branch for 0, 1 or 2, or round a parameter. But only a check that
  /// refuses a negative value vouches for what it accepts.
  void try_special_values(const TestCase& usual) {
    constexpr double uneven_factor = 1.0307;
    for (std::size_t p = 0; p < usual.arguments.size(); ++p) {
      const auto with = [&](double number) {
        TestCase changed = usual;
        changed.arguments[p] = {number};
        return changed;
      };
      if (given_.arguments.contains(function_->parameters()[p].name) ||
          usual.arguments[p].size() != 1 || !with(-1).check()) {
        continue;
      }
      const double own = usual.arguments[p][0];
      for (const double number : {0.0, 1.0, 2.0, own * uneven_factor}) {
        if (number != own) {
          offer(with(number));
        }
      }
    }
  }

  void offer(const TestCase& test_case) {
    const std::optional<Refusal> refusal = test_case.check();
    if (!refusal) {
      found_.push_back(test_case);
    } else if (first_refusal_.empty()) {
      first_refusal_ = test_case.describe() + ": " + refusal->message;
    }
  }

  const FunctionPtr& function_;
  const VerifySettings& given_;
  Rng& rng_;
  std::vector<TestCase> found_;
  std::string first_refusal_;
};

}  // namespace

std::vector<TestCase> find_test_cases(const FunctionPtr& function, const VerifySettings& given,
                                      Rng& rng) {
  return Search(function, given, rng).run();
}

}  // namespace netprox::verification
