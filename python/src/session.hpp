#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <netprox/function.hpp>
#include <optional>
#include <set>
#include <vector>

#include "python/src/binding.hpp"

namespace netprox::python {

/// What one call into netprox has to do with Python while the GIL is released. Its threads may
/// outlast the call, so they hold no Python object but through this, which the caller empties.
class Session : public std::enable_shared_from_this<Session> {
 public:
  /// With the GIL. `definition` is a netprox._functions.Definition.
  FunctionPtr function_of(nb::handle definition);

  /// From any thread: runs `work` with the GIL. Returns false where it raises, and without running
  /// it once anything has raised, or the call has ended.
  bool attempt(const std::function<void()>& work);
  /// Within `attempt`.
  nb::object definition(std::size_t number) const { return definitions_[number]; }

  /// With the GIL: runs `work` without it. The first exception of an attempt comes out of this, in
  /// place of whatever it led to.
  void run(const std::function<void()>& work);

  /// Whether the problem calls any function in Python.
  std::atomic<bool> calls_python = false;

 private:
  void end();

  std::atomic<bool> is_closed_ = false;
  // The GIL guards these.
  std::vector<nb::object> definitions_;
  std::optional<nb::python_error> raised_;
  std::multiset<unsigned long> busy_threads_;
};

/// For atexit: no thread may ask for the GIL of an interpreter that is ending.
void note_exit();

}  // namespace netprox::python
