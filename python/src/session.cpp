#include "python/src/session.hpp"

#include <utility>

namespace netprox::python {
namespace {

std::atomic<bool> is_exiting = false;

/// Keeps the Python state of one of the solver's threads, which each call would else make anew.
class ThreadState {
 public:
  ThreadState() {
    if (PyGILState_GetThisThreadState() == nullptr) {
      PyGILState_Ensure();
      state_ = PyEval_SaveThread();
    }
  }
  ThreadState(const ThreadState&) = delete;
  ThreadState& operator=(const ThreadState&) = delete;
  ~ThreadState() {
    if (state_ != nullptr && !is_exiting) {
      PyEval_RestoreThread(state_);
      PyGILState_Release(PyGILState_UNLOCKED);
    }
  }

 private:
  PyThreadState* state_ = nullptr;
};

}  // namespace

void note_exit() { is_exiting = true; }

bool Session::attempt(const std::function<void()>& work) {
  if (is_closed_ || is_exiting) {
    return false;
  }
  const thread_local ThreadState kept;
  const nb::gil_scoped_acquire gil;
  if (is_closed_) {
    return false;
  }
  const auto busy = busy_threads_.insert(PyThread_get_thread_ident());
  const auto leave = [&](Session* /*self*/) { busy_threads_.erase(busy); };
  const std::unique_ptr<Session, decltype(leave)> leaving(this, leave);
  try {
    work();
    return true;
  } catch (nb::python_error& error) {
    if (!is_closed_.exchange(true)) {
      raised_.emplace(std::move(error));
    }
    return false;
  }
}

void Session::run(const std::function<void()>& work) {
  try {
    const nb::gil_scoped_release released;
    work();
  } catch (...) {
    end();
    throw;
  }
  end();
}

void Session::end() {
  is_closed_ = true;
  // A prox that is still running was left behind, and may be in an endless loop.
  for (const unsigned long thread : busy_threads_) {
    PyThreadState_SetAsyncExc(thread, PyExc_SystemExit);
  }
  definitions_.clear();
  if (std::optional<nb::python_error> error = std::exchange(raised_, std::nullopt)) {
    throw std::move(*error);
  }
}

}  // namespace netprox::python
