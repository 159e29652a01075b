#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <cstddef>
#include <memory>
#include <string_view>
#include <vector>

namespace netprox::python {

namespace nb = nanobind;

template <typename T>
using Input = nb::ndarray<const T, nb::c_contig, nb::device::cpu>;

template <typename T>
std::vector<T> copy_of(const Input<T>& array) {
  return {array.data(), array.data() + array.size()};
}

/// A NumPy array that owns `numbers`.
template <typename T>
nb::object to_array(std::vector<T> numbers, const std::vector<std::size_t>& shape) {
  auto owned = std::make_unique<std::vector<T>>(std::move(numbers));
  const nb::capsule owner(owned.get(),
                          [](void* held) noexcept { delete static_cast<std::vector<T>*>(held); });
  T* const data = owned.release()->data();
  return nb::ndarray<nb::numpy, T>(data, shape.size(), shape.data(), owner).cast();
}

/// Messages quote users' files and paths, which may hold any bytes.
inline nb::str to_str(std::string_view text) {
  return nb::steal<nb::str>(
      PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "replace"));
}

void bind_data(nb::module_& module);
void bind_functions(nb::module_& module);
void bind_result(nb::module_& module);
void bind_run(nb::module_& module);

}  // namespace netprox::python
