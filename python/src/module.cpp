#include <netprox/error.hpp>

#include "python/src/binding.hpp"

NB_MODULE(_core, module) {
  using namespace netprox::python;
  module.doc() = "The C++ API of netprox, as the package's own modules use it.";
  module.attr("version") = NETPROX_VERSION;
  // A thread that was left behind may hold objects when the interpreter ends.
  nb::set_leak_warnings(false);
  nb::register_exception_translator([](const std::exception_ptr& thrown, void* /*payload*/) {
    try {
      std::rethrow_exception(thrown);
    } catch (const netprox::Error& error) {
      const nb::object type = nb::module_::import_("netprox._errors").attr("Error");
      PyErr_SetObject(type.ptr(), to_str(error.what()).ptr());
    }
  });
  bind_data(module);
  bind_functions(module);
  bind_result(module);
  bind_run(module);
}
