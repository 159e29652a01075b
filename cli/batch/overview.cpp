#include "cli/batch/overview.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "cli/batch/folds.hpp"
#include "framework/io/files.hpp"
#include "framework/io/names.hpp"
#include "framework/io/text.hpp"

namespace netprox::cli {
namespace {

constexpr std::array<std::string_view, 8> result_columns{
    "status", "objective", "rounds", "seconds", "folder", "violation", "start", "message"};

/// Of all runs, in the order in which they first come.
std::vector<std::string> figure_names(const std::vector<Record>& records) {
  std::vector<std::string> names;
  for (const Record& record : records) {
    for (const report::Coefficient& figure : record.figures) {
      if (std::ranges::count(names, figure.name) == 0) {
        names.push_back(figure.name);
      }
    }
  }
  return names;
}

void write_header(Writer& out, const Plan& plan, const std::vector<std::string>& figures) {
  out << "file";
  for (const std::string& param : plan.params) {
    const bool is_taken = param == "file" || std::ranges::count(result_columns, param) > 0;
    out << ',' << csv_cell(is_taken ? "param." + param : param);
  }
  for (const std::string_view column : result_columns) {
    out << ',' << column;
  }
  for (const std::string& name : figures) {
    const bool is_taken = name == "file" || std::ranges::count(result_columns, name) > 0 ||
                          std::ranges::count(plan.params, name) > 0;
    out << ',' << csv_cell(is_taken ? "value." + name : name);
  }
  out << '\n';
}

void write_row(Writer& out, const Run& run, const Record& record,
               const std::vector<std::string>& figures) {
  out << csv_cell(run.file.string());
  for (const std::string& value : run.values) {
    out << ',' << csv_cell(value);
  }
  out << ',' << record.status << ',';
  if (record.objective) {
    out << *record.objective;
  }
  if (record.has_results()) {
    out << ',' << record.rounds << ',' << record.seconds << ',' << run.folder << ','
        << record.violation << (record.warm ? ",warm," : ",cold,");
  } else {
    out << ",,,,,,";
  }
  // One line for each run: the source line and caret of an error go to standard error only.
  out << csv_cell(record.message.substr(0, record.message.find('\n')));
  for (const std::string& name : figures) {
    const auto figure = std::ranges::find(record.figures, name, &report::Coefficient::name);
    out << ',';
    if (figure != record.figures.end() && std::isfinite(figure->value)) {
      out << figure->value;
    }
  }
  out << '\n';
}

}  // namespace

void write_summary_csv(const std::filesystem::path& folder, const Plan& plan,
                       const std::vector<Record>& records) {
  write_file(folder / summary_file, [&](Writer& out) {
    const std::vector<std::string> figures = figure_names(records);
    write_header(out, plan, figures);
    for (std::size_t k = 0; k < records.size(); ++k) {
      write_row(out, plan.runs[k], records[k], figures);
    }
  });
}

void write_folds_csv(const std::filesystem::path& folder, const Plan& plan,
                     const std::vector<Record>& records) {
  const report::Folds folds = folds_of(plan, records, figure_names(records));
  if (std::error_code ignored; folds.rows.empty()) {
    std::filesystem::remove(folder / folds_file, ignored);  // of an earlier command
    return;
  }
  write_file(folder / folds_file, [&](Writer& out) {
    const auto write_line = [&](const std::vector<std::string>& cells) {
      for (const std::string& cell : cells) {
        out << csv_cell(cell) << (&cell == &cells.back() ? '\n' : ',');
      }
    };
    write_line(folds.headings);
    std::ranges::for_each(folds.rows, write_line);
  });
}

void write_batch_page(const std::filesystem::path& folder, const Plan& plan,
                      const std::vector<Record>& records) {
  const bool one_file = plan.runs.front().file == plan.runs.back().file;
  report::BatchInput page{one_file ? plan.runs.front().file.string() : "Batch", plan.params, {}};
  for (std::size_t k = 0; k < records.size(); ++k) {
    const Run& run = plan.runs[k];
    const Record& record = records[k];
    page.runs.push_back({run.file.string(), run.values, record.status, record.message,
                         record.objective, record.rounds, record.seconds,
                         record.has_results() ? run.folder : "", record.coefficients});
  }
  page.folds = folds_of(plan, records, figure_names(records));
  write_file(folder / report_file, [&](Writer& out) { out << report::batch_page(page); });
}

void write_tally(Writer& out, const Plan& plan, const std::vector<Record>& records) {
  constexpr std::size_t most_shown = 40;
  out << fmt::format("{:<15} {:>14} {:>8}  {}\n", "status", "objective", "rounds", "run");
  std::map<std::string, std::size_t> tally;
  std::int64_t rounds = 0;
  for (std::size_t k = 0; k < records.size(); ++k) {
    const Record& record = records[k];
    ++tally[record.status];
    rounds += record.rounds;
    if (k < most_shown) {
      out << fmt::format("{:<15} {:>14} {:>8}  {}\n", record.status,
                         record.objective ? fmt::format("{:.7g}", *record.objective) : "",
                         record.has_results() ? std::to_string(record.rounds) : "",
                         plan.name_of(plan.runs[k]));
    }
  }
  if (records.size() > most_shown) {
    out << "... and " << records.size() - most_shown << " more\n";
  }
  out << '\n' << counted(records.size(), "run") << ':';
  for (const auto& [status, count] : tally) {
    out << ' ' << count << ' ' << status << ',';
  }
  out << ' ' << counted(rounds, "round") << " in all\n";
  for (const std::string& line : folds_of(plan, records, {}).best) {
    out << printable(line) << '\n';
  }
}

}  // namespace netprox::cli
