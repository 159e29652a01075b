#include "cli/plugin/test_command.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <netprox/error.hpp>
#include <netprox/registry.hpp>
#include <netprox/verify.hpp>

#include "framework/io/text.hpp"
#include "framework/registry/folders.hpp"

namespace netprox::cli::plugin {
namespace {

using Numbers = std::vector<double>;
using Parts = std::vector<std::size_t>;

constexpr double size_limit = 10'000;

Numbers parse_numbers(std::string_view flag, const std::string& list) {
  Numbers numbers;
  for (const std::string& item : split(list, ',')) {
    const std::optional<double> number = parse_number(item);
    if (!number) {
      throw Error(fmt::format("{} takes numbers with commas between them, not '{}'", flag, list));
    }
    numbers.push_back(*number);
  }
  return numbers;
}

Parts parse_sizes(std::string_view flag, const std::string& list) {
  Parts sizes;
  for (const double size : parse_numbers(flag, list)) {
    if (size < 1 || size > size_limit || size != std::floor(size)) {
      throw Error(fmt::format("{} takes whole numbers from 1 to the limit of {}, not {}", flag,
                              size_limit, size));
    }
    sizes.push_back(static_cast<std::size_t>(size));
  }
  return sizes;
}

void check_argument(const std::string& name, const Numbers& numbers,
                    const std::vector<FunctionPtr>& functions) {
  bool is_known = false;
  for (const FunctionPtr& function : functions) {
    for (const Parameter& parameter : function->parameters()) {
      is_known = is_known || parameter.name == name;
      if (parameter.name == name && !parameter.is_array && numbers.size() > 1) {
        throw Error(fmt::format("--set: {} of {} is one number", name, function->name()));
      }
    }
  }
  if (!is_known) {
    throw Error(fmt::format("--set: no function under test has the parameter '{}'", name));
  }
}

VerifySettings parse_given(const TestRequest& request, const std::vector<FunctionPtr>& functions) {
  VerifySettings given;
  given.trials = request.trials;
  given.seed = request.seed;
  for (const std::string& list : request.sizes) {
    for (const std::size_t size : parse_sizes("--size", list)) {
      given.layouts.push_back({size});
    }
  }
  for (const std::string& list : request.parts) {
    given.layouts.push_back(parse_sizes("--parts", list));
  }
  for (const std::string& argument : request.arguments) {
    const std::size_t equals = argument.find('=');
    if (equals == std::string::npos) {
      throw Error(fmt::format("--set takes NAME=VALUE, not '{}'", argument));
    }
    const std::string name = argument.substr(0, equals);
    given.arguments[name] = parse_numbers("--set " + name, argument.substr(equals + 1));
    check_argument(name, given.arguments[name], functions);
  }
  return given;
}

std::vector<FunctionPtr> chosen_functions(const TestRequest& request) {
  const std::vector<FunctionPtr> all = load_plugin(library_file(request.library));
  std::vector<FunctionPtr> chosen;
  for (const std::string& name : request.functions) {
    const auto found = std::ranges::find(all, name, &Function::name);
    if (found == all.end()) {
      throw Error(fmt::format("{} has no function '{}'", request.library, name));
    }
    chosen.push_back(*found);
  }
  return chosen.empty() ? all : chosen;
}

std::string indented(const std::string& text) {
  std::string result;
  for (const char c : text) {
    result += c == '\n' ? "\n    " : std::string(1, c);
  }
  return result;
}

}  // namespace

bool test_library(const TestRequest& request,
                  const std::function<void(const std::string&)>& print) {
  const std::vector<FunctionPtr> functions = chosen_functions(request);
  const VerifySettings given = parse_given(request, functions);
  std::size_t passed = 0;
  for (const FunctionPtr& function : functions) {
    // The name goes out first: should the plugin never return, it shows where.
    print(function->name() + ": ");
    VerifySettings own = given;
    std::erase_if(own.arguments, [&](const auto& argument) {
      return std::ranges::count(function->parameters(), argument.first, &Parameter::name) == 0;
    });
    const Verification verdict = verify(function, own);
    print(fmt::format("{}: {}\n", verdict.passed ? "ok" : "FAILED", indented(verdict.text)));
    passed += verdict.passed ? 1 : 0;
  }
  print(fmt::format("{}: {} of {} passed\n", functions.front()->library().string(), passed,
                    functions.size()));
  return passed == functions.size();
}

}  // namespace netprox::cli::plugin
