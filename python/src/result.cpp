#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <netprox/io.hpp>

#include "python/src/binding.hpp"

namespace netprox::python {
namespace {

nb::dict figures_of(const Result& result) {
  const Solution& solution = result.solution();
  nb::dict residuals;
  residuals["primal"] = solution.residuals.primal;
  residuals["dual"] = solution.residuals.dual;
  residuals["gap"] = solution.residuals.gap;
  nb::dict figures;
  figures["status"] = to_str(to_string(solution.status));
  figures["message"] = to_str(solution.message);
  figures["objective"] = solution.objective;
  figures["violation"] = solution.violation;
  figures["rounds"] = solution.rounds;
  figures["seconds"] = solution.seconds;
  figures["merged"] = solution.is_merged;
  figures["residuals"] = residuals;
  return figures;
}

nb::dict globals_of(const Result& result, bool are_reports) {
  nb::dict arrays;
  for (const auto& [quantity, numbers] : result.solution().values.globals) {
    if ((quantity.kind == Quantity::Kind::report) == are_reports) {
      arrays[to_str(quantity.name)] = to_array(
          numbers, quantity.cols > 0 ? std::vector{numbers.size() / quantity.cols, quantity.cols}
                                     : std::vector{numbers.size()});
    }
  }
  return arrays;
}

nb::list ids_of(const Result& result) {
  const Graph& graph = *result.solution().values.graph;
  nb::list ids;
  for (Index node = 0; node < graph.num_nodes(); ++node) {
    ids.append(to_str(graph.id(node)));
  }
  return ids;
}

nb::object ends_of(const Result& result) {
  const Graph& graph = *result.solution().values.graph;
  std::vector<std::int64_t> ends;
  ends.reserve(2 * graph.num_edges());
  for (const Edge& edge : graph.edges()) {
    ends.insert(ends.end(), {edge.from, edge.to});
  }
  return to_array(std::move(ends), {graph.num_edges(), 2});
}

nb::bytes file_of(const Result& result, const std::string& name) {
  const std::string contents = [&] {
    const nb::gil_scoped_release released;
    return result.file(name);
  }();
  return nb::bytes(contents.data(), contents.size());
}

}  // namespace

void bind_result(nb::module_& module) {
  using WithoutGil = nb::call_guard<nb::gil_scoped_release>;
  nb::enum_<Holder>(module, "Holder")
      .value("nodes", Holder::nodes)
      .value("edges", Holder::edges)
      .value("from_ports", Holder::from_ports)
      .value("to_ports", Holder::to_ports);
  nb::class_<Result>(module, "Result")
      .def_static("open", &Result::open, WithoutGil())
      .def("save", &Result::save, WithoutGil())
      .def("files", &Result::files)
      .def("file", file_of)
      .def("summary", [](const Result& result) { return to_str(result.summary()); })
      .def("figures", figures_of)
      .def("globals", globals_of)
      .def("ids", ids_of)
      .def("ends", ends_of)
      .def("names", [](const Result& result,
                       Holder holder) { return names_at(result.solution().values, holder); })
      .def("stacked", [](const Result& result, Holder holder, const std::string& name) {
        Stack stack = stacked(result.solution().values, holder, name);
        return to_array(std::move(stack.numbers), stack.shape);
      });
}

}  // namespace netprox::python
