// The stand-ins for files.
#include "python/src/data.hpp"

#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <netprox/memory_file.hpp>

#include "python/src/binding.hpp"

namespace netprox::python {
namespace {

using GivenColumn = std::tuple<std::string, Input<double>, std::vector<std::string>>;

memory::Column to_column(GivenColumn&& given) {
  auto& [name, numbers, texts] = given;
  return {std::move(name), copy_of(numbers), std::move(texts)};
}

memory::Frame to_frame(std::vector<GivenColumn>&& columns) {
  memory::Frame frame;
  for (GivenColumn& column : columns) {
    frame.columns.push_back(to_column(std::move(column)));
  }
  return frame;
}

}  // namespace

void bind_data(nb::module_& module) {
  nb::class_<Data>(module, "Data")
      .def_static("dense",
                  [](std::size_t rows, std::size_t cols, const Input<double>& numbers) {
                    return Data{memory::Dense{rows, cols, copy_of(numbers)}};
                  })
      .def_static(
          "sparse",
          [](std::size_t rows, std::size_t cols, const Input<std::int64_t>& row,
             const Input<std::int64_t>& column, const Input<double>& value) {
            return Data{memory::Sparse{rows, cols, copy_of(row), copy_of(column), copy_of(value)}};
          })
      .def_static(
          "frame",
          [](std::vector<GivenColumn> columns, std::optional<GivenColumn> labels) {
            memory::Frame frame = to_frame(std::move(columns));
            if (labels) {
              frame.row_labels = to_column(std::move(*labels));
            }
            return Data{std::move(frame)};
          },
          nb::arg(), nb::arg().none())
      .def_static(
          "network",
          [](std::vector<GivenColumn> nodes, std::vector<GivenColumn> edges) {
            return Data{memory::Network{to_frame(std::move(nodes)), to_frame(std::move(edges))}};
          })
      .def_static("contents", [](const nb::bytes& bytes) {
        return Data{memory::Bytes{{bytes.c_str(), bytes.size()}}};
      });
}

}  // namespace netprox::python
