// Cost functions that are written in Python.
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <cfenv>
#include <netprox/error.hpp>
#include <netprox/registry.hpp>
#include <netprox/verify.hpp>
#include <span>
#include <utility>

#include "python/src/session.hpp"

namespace netprox::python {
namespace {

/// NumPy clears the processor's flag, by which `verify` tells an overflow from a domain's end.
thread_local bool has_overflowed = false;

/// Python gets copies, since it may keep them, as a traceback does.
nb::object matrix_of(const double* numbers, std::size_t rows, std::size_t cols,
                     std::size_t stride) {
  std::vector<double> copy;
  if (stride == cols) {
    copy.assign(numbers, numbers + rows * cols);
  }
  for (std::size_t row = 0; stride != cols && row < rows; ++row) {
    copy.insert(copy.end(), numbers + row * stride, numbers + row * stride + cols);
  }
  return to_array(std::move(copy), {rows, cols});
}

class PythonFunction final : public Function {
 public:
  PythonFunction(const netprox_function& table, std::shared_ptr<Session> session,
                 std::size_t number)
      : Function(table, "Python", nullptr), session_(std::move(session)), number_(number) {}

  bool has_dear_calls() const override { return true; }

  void prox(const netprox_batch& batch, const double* v, const double* step, bool step_per_entry,
            double* out) const override {
    const std::size_t steps = step_per_entry ? batch.size : 1;
    call("prox", out, batch.count * batch.size, [&](const nb::object& method) {
      return method(matrix_of(v, batch.count, batch.size, batch.size),
                    matrix_of(step, batch.count, steps, steps), arguments_of(batch),
                    parts_of(batch));
    });
  }

  void value(const netprox_batch& batch, const double* x, double* out) const override {
    call("value", out, batch.count, [&](const nb::object& method) {
      return method(matrix_of(x, batch.count, batch.size, batch.size), arguments_of(batch),
                    parts_of(batch));
    });
    if (std::exchange(has_overflowed, false)) {
      std::feraiseexcept(FE_OVERFLOW);
    }
  }

  std::optional<Refusal> check(const netprox_batch& batch) const override {
    session_->calls_python = true;
    std::optional<Refusal> refusal = Refusal{0, "its check raised an exception"};
    session_->attempt([&] {
      const nb::object found =
          session_->definition(number_).attr("check")(arguments_of(batch), parts_of(batch));
      refusal = found.is_none() ? std::nullopt
                                : std::optional(Refusal{nb::cast<std::size_t>(found[0]),
                                                        nb::cast<std::string>(found[1])});
    });
    return refusal;
  }

 private:
  template <typename Call>
  void call(const char* name, double* out, std::size_t size, const Call& with_method) const {
    bool has_result = false;
    session_->attempt([&] {
      const auto result =
          nb::cast<Input<double>>(with_method(session_->definition(number_).attr(name)));
      has_result = result.size() == size;
      std::copy_n(result.data(), has_result ? size : 0, out);
    });
    if (!has_result) {
      throw PluginError("it failed in Python");
    }
  }

  nb::list arguments_of(const netprox_batch& batch) const {
    nb::list arguments;
    for (const auto& [values, size, stride] : std::span(batch.arguments, parameters().size())) {
      arguments.append(matrix_of(values, stride == 0 ? 1 : batch.count, size, stride));
    }
    return arguments;
  }

  static std::vector<std::size_t> parts_of(const netprox_batch& batch) {
    return {batch.part_sizes, batch.part_sizes + batch.num_parts};
  }

  std::shared_ptr<Session> session_;
  std::size_t number_;
};

/// `function` is a definition, or the name of a plugin's function.
std::pair<bool, nb::str> verify_function(nb::handle function,
                                         std::vector<std::vector<std::size_t>> layouts,
                                         std::map<std::string, std::vector<double>> arguments,
                                         std::size_t trials, std::uint64_t seed) {
  const auto session = std::make_shared<Session>();
  const FunctionPtr subject = nb::isinstance<nb::str>(function)
                                  ? Registry::standard().find(nb::cast<std::string>(function))
                                  : session->function_of(function);
  Verification verdict;
  session->run(
      [&] { verdict = verify(subject, {std::move(layouts), std::move(arguments), trials, seed}); });
  return {verdict.passed, to_str(verdict.text)};
}

}  // namespace

FunctionPtr Session::function_of(nb::handle definition) {
  const auto name = nb::cast<std::string>(definition.attr("name"));
  const auto help = nb::cast<std::string>(definition.attr("help"));
  const auto given = nb::cast<std::vector<std::tuple<std::string, std::optional<double>, bool>>>(
      definition.attr("parameters"));
  std::vector<netprox_parameter> parameters;
  parameters.reserve(given.size());
  std::vector<const netprox_parameter*> list;
  for (const auto& [parameter, usual, is_array] : given) {
    parameters.push_back({sizeof(netprox_parameter), parameter.c_str(), usual ? 0 : 1,
                          is_array ? 1 : 0, usual.value_or(0)});
    list.push_back(&parameters.back());
  }
  netprox_function table{};
  table.struct_size = sizeof table;
  table.name = name.c_str();
  table.help = help.c_str();
  table.traits = nb::cast<std::uint64_t>(definition.attr("traits"));
  table.num_parameters = list.size();
  table.parameters = list.data();
  auto function = std::make_shared<PythonFunction>(table, shared_from_this(), definitions_.size());
  definitions_.push_back(nb::borrow(definition));
  return function;
}

void bind_functions(nb::module_& module) {
  module.attr("traits") = std::map<std::string, int>{
      {"set", NETPROX_SET},
      {"separable", NETPROX_SEPARABLE},
      {"step_per_entry", NETPROX_STEP_PER_ENTRY},
      {"rotation_invariant", NETPROX_ROTATION_INVARIANT},
      {"nonnegative", NETPROX_NONNEGATIVE},
      {"nonpositive", NETPROX_NONPOSITIVE},
      {"increasing", NETPROX_INCREASING},
      {"decreasing", NETPROX_DECREASING},
      {"grows_from_zero", NETPROX_GROWS_FROM_ZERO},
      {"last_decreasing", NETPROX_LAST_DECREASING},
  };
  module.def("verify", verify_function);
  module.def("note_overflow", [](const nb::args& /*details*/) { has_overflowed = true; });
  nb::module_::import_("atexit").attr("register")(nb::cpp_function(note_exit));
}

}  // namespace netprox::python
