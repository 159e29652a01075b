#include "cli/run/folder.hpp"

#include "framework/io/files.hpp"
#include "framework/io/names.hpp"
#include "framework/io/solution_json.hpp"
#include "framework/io/tables.hpp"

namespace netprox::cli {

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

void write_results(const std::filesystem::path& folder, const Outcome& outcome,
                   const History& history, report::SolveInput page) {
  const Solution& solution = outcome.solution;
  for (const History::Row& row : history.rows()) {
    page.history.push_back({row.rounds, row.residuals, row.reference_error});
  }
  write_files({
      {folder / nodes_file, [&](Writer& out) { write_nodes_csv(out, solution.values); }},
      {folder / edges_file, [&](Writer& out) { write_edges_csv(out, solution.values); }},
      {folder / globals_file, [&](Writer& out) { write_globals_csv(out, solution.values); }},
      {folder / history_file, [&](Writer& out) { history.write_csv(out); }},
      {folder / report_file, [&](Writer& out) { out << report::solve_page(solution, page); }},
      {folder / solution_file, [&](Writer& out) { write_solution_json(out, outcome); }},
  });
}

}  // namespace netprox::cli
