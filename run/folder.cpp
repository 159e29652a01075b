#include "run/folder.hpp"

#include "framework/io/files.hpp"
#include "framework/io/names.hpp"
#include "framework/io/solution_json.hpp"
#include "framework/io/tables.hpp"

namespace netprox {

std::uintmax_t least_bytes_of_results(const Solver& solver, const Graph& graph) {
  // The state has three numbers for each slot, and the JSON a line for each edge.
  return 3 * sizeof(double) * solver.describe().slots + 60 * graph.num_edges();
}

void require_fit_for_results(const OutputFolder& folder,
                             std::span<const std::filesystem::path> inputs,
                             std::uintmax_t least_bytes) {
  folder.require_space(least_bytes);
  folder.require_replaceable(result_files, inputs);
  for (const std::string_view table : {globals_file, nodes_file, edges_file}) {
    folder.require_own_table(table, "entry");
  }
  folder.require_own_table(history_file, "primal");
}

std::vector<NewFile> result_contents(const Outcome& outcome, const History& history,
                                     report::SolveInput page) {
  for (const History::Row& row : history.rows()) {
    page.history.push_back({row.rounds, row.residuals, row.reference_error});
  }
  return {
      {nodes_file, [&](Writer& out) { write_nodes_csv(out, outcome.solution.values); }},
      {edges_file, [&](Writer& out) { write_edges_csv(out, outcome.solution.values); }},
      {globals_file, [&](Writer& out) { write_globals_csv(out, outcome.solution.values); }},
      {history_file, [&](Writer& out) { history.write_csv(out); }},
      {report_file, [&, page](Writer& out) { out << report::solve_page(outcome.solution, page); }},
      {solution_file, [&](Writer& out) { write_solution_json(out, outcome); }},
  };
}

void write_results(const std::filesystem::path& folder, const Outcome& outcome,
                   const History& history, report::SolveInput page) {
  std::vector<NewFile> files = result_contents(outcome, history, std::move(page));
  for (NewFile& file : files) {
    file.path = folder / file.path;
  }
  write_files(files);
}

}  // namespace netprox
