#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <netprox/error.hpp>
#include <netprox/run.hpp>
#include <netprox/watch.hpp>
#include <utility>

#include "python/src/data.hpp"
#include "python/src/session.hpp"

namespace netprox::python {
namespace {

/// Runs the signals' handlers. Returns whether one raised KeyboardInterrupt.
bool heard_ctrl_c() {
  if (PyErr_CheckSignals() == 0) {
    return false;
  }
  if (PyErr_ExceptionMatches(PyExc_KeyboardInterrupt) == 0) {
    throw nb::python_error();
  }
  PyErr_Clear();
  return true;
}

/// Calls `command` with the hooks set. `show` takes a line of progress, or is None.
template <typename Command>
auto call(const Command& command, RunSettings& settings, const nb::list& definitions,
          nb::handle show, nb::list warnings) {
  const auto session = std::make_shared<Session>();
  for (const nb::handle definition : definitions) {
    settings.functions.push_back(session->function_of(definition));
  }
  // Threads that queue for the GIL are slower than one.
  settings.on_loaded = [session](LoadedProblem& loaded) {
    if (session->calls_python && loaded.options.threads == 0) {
      loaded.options.threads = 1;
    }
  };
  settings.keep_going = [session, show](const std::string& progress) {
    bool is_interrupted = false;
    const bool is_well = session->attempt([&] {
      is_interrupted = heard_ctrl_c();
      try {
        if (!show.is_none()) {
          show(to_str(progress));
        }
      } catch (const nb::python_error& error) {
        if (!error.matches(PyExc_KeyboardInterrupt)) {
          throw;
        }
        is_interrupted = true;
      }
    });
    return is_well && !is_interrupted;
  };
  settings.on_warning = [&](const std::string& warning) {
    const nb::gil_scoped_acquire gil;
    warnings.append(to_str(warning));
  };
  std::optional<decltype(command(settings))> result;
  session->run([&] { result = command(std::move(settings)); });
  return *std::move(result);
}

Result solve_problem(RunSettings& settings, const nb::list& definitions, nb::handle show,
                     const nb::list& warnings) {
  return call(solve, settings, definitions, show, warnings);
}

std::pair<nb::str, nb::str> check_problem(RunSettings& settings, const nb::list& definitions,
                                          nb::handle show, const nb::list& warnings) {
  try {
    const CheckReport report = call(check, settings, definitions, show, warnings);
    return {to_str(report.text), to_str(report.json)};
  } catch (const Stopped&) {
    PyErr_SetNone(PyExc_KeyboardInterrupt);
    throw nb::python_error();
  }
}

void set_method(RunSettings& settings, const std::string& name) {
  if (name != "auto" && name != "plain") {
    throw Error("method must be auto or plain, not '" + name + "'");
  }
  settings.method = name == "plain" ? Method::plain : Method::automatic;
}

void set_scaling(RunSettings& settings, const std::string& name) {
  settings.scaling = scaling_named(name);
  if (!settings.scaling) {
    throw Error("scaling must be full, diagonal or none, not '" + name + "'");
  }
}

void set_merge(RunSettings& settings, const std::string& name) {
  settings.merge = merge_named(name);
  if (!settings.merge) {
    throw Error("merge must be auto, never or always, not '" + name + "'");
  }
}

}  // namespace

void bind_run(nb::module_& module) {
  nb::class_<LoadSettings>(module, "LoadSettings")
      .def_rw("params", &LoadSettings::params)
      .def_rw("allow_file_plugins", &LoadSettings::allow_file_plugins)
      .def_rw("place", &LoadSettings::place_column)
      .def_rw("place_weight", &LoadSettings::weight_column)
      .def("take_file", [](LoadSettings& settings, const std::string& name, Data& data) {
        settings.files[name] = std::exchange(data.file, {});
      });
  nb::class_<RunSettings>(module, "RunSettings")
      .def(nb::init<>())
      .def_rw("file", &RunSettings::file)
      .def_rw("text", &RunSettings::text)
      .def_rw("load", &RunSettings::load)
      .def_rw("plugin_path", &RunSettings::plugin_folders)
      .def_rw("tol", &RunSettings::tol)
      .def_rw("max_rounds", &RunSettings::max_rounds)
      .def_rw("time_limit", &RunSettings::time_limit)
      .def_rw("step", &RunSettings::step)
      .def_rw("relax", &RunSettings::relax)
      .def_rw("threads", &RunSettings::threads)
      .def_rw("lift_all", &RunSettings::lift_all)
      .def_rw("reference", &RunSettings::reference)
      .def_rw("out", &RunSettings::out)
      .def_rw("checkpoint", &RunSettings::checkpoint_seconds)
      .def_rw("keep_local", &RunSettings::keep_local)
      .def("set_method", set_method)
      .def("set_scaling", set_scaling)
      .def("set_merge", set_merge)
      .def("start_from",
           [](RunSettings& settings, const Result& result) { settings.warm_start = result; })
      .def("start_from", [](RunSettings& settings, const std::filesystem::path& path) {
        settings.warm_start = path;
      });
  module.def("solve", solve_problem, nb::arg(), nb::arg(), nb::arg().none(), nb::arg());
  module.def("check", check_problem, nb::arg(), nb::arg(), nb::arg().none(), nb::arg());
}

}  // namespace netprox::python
