#include "cli/batch/overview.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "cli/batch/folds.hpp"
#include "framework/io/files.hpp"
#include "framework/io/names.hpp"
#include "framework/io/noise.hpp"
#include "framework/io/text.hpp"
#include "run/flags.hpp"

namespace netprox::cli {
namespace {

constexpr std::array<std::string_view, 8> result_columns{
    "status", "objective", "rounds", "seconds", "folder", "violation", "start", "message"};

/// Of all runs, in the order in which they first come.
template <typename Named>
std::vector<std::string> names_in(const std::vector<Record>& records,
                                  std::vector<Named> Record::* list) {
  std::vector<std::string> names;
  for (const Record& record : records) {
    for (const Named& item : record.*list) {
      if (std::ranges::count(names, item.name) == 0) {
        names.push_back(item.name);
      }
    }
  }
  return names;
}

std::vector<std::string> figure_names(const std::vector<Record>& records) {
  return names_in(records, &Record::figures);
}

std::string cell_for(const std::vector<report::Setting>& settings, const std::string& name) {
  const auto found = std::ranges::find(settings, name, &report::Setting::name);
  return found == settings.end() ? "" : csv_cell(found->value);
}

class SummaryTable {
 public:
  SummaryTable(const Plan& plan, const std::vector<Record>& records)
      : plan_(plan), figures_(figure_names(records)), params_(names_in(records, &Record::params)) {
    std::erase_if(params_, [&](const std::string& name) {
      return std::ranges::count(plan.params, name) > 0;
    });
  }

  /// A name that is taken gets a prefix. The fixed columns come first, then those to the left.
  void write_header(Writer& out) const {
    std::vector<std::string> taken(result_columns.begin(), result_columns.end());
    taken.emplace_back("file");
    const auto add = [&](const char* prefix, const std::string& name) {
      taken.push_back(std::ranges::count(taken, name) > 0 ? prefix + name : name);
      out << ',' << csv_cell(taken.back());
    };
    out << "file";
    std::ranges::for_each(plan_.params, std::bind_front(add, "param."));
    for (const std::string_view column : result_columns) {
      out << ',' << column;
    }
    std::ranges::for_each(figures_, std::bind_front(add, "value."));
    std::ranges::for_each(params_, std::bind_front(add, "param."));
    std::ranges::for_each(options_, std::bind_front(add, "option."), &report::Setting::name);
    add("network.", "components");
    out << '\n';
  }

  void write_row(Writer& out, const Run& run, const Record& record) const {
    out << csv_cell(run.file.string());
    for (std::size_t k = 0; k < run.values.size(); ++k) {
      out << ','
          << (run.values[k].empty() ? cell_for(record.params, plan_.params[k])
                                    : csv_cell(run.values[k]));
    }
    out << ',' << record.status;
    write_number(out, record.objective.value_or(NAN));
    if (record.has_results()) {
      out << ',' << record.rounds << ',' << record.seconds << ',' << run.folder;
      write_number(out, record.violation);
      out << (record.warm ? ",warm," : ",cold,");
    } else {
      out << ",,,,,,";
    }
    // One line for each run: the source line and caret of an error go to standard error only.
    out << csv_cell(record.message.substr(0, record.message.find('\n')));
    for (const std::string& name : figures_) {
      const auto figure = std::ranges::find(record.figures, name, &report::Coefficient::name);
      write_number(out, figure != record.figures.end() ? figure->value : NAN);
    }
    for (const std::string& name : params_) {
      out << ',' << cell_for(record.params, name);
    }
    for (const report::Setting& option : options_) {
      out << ',' << cell_for(record.options, option.name);
    }
    out << ',' << (record.components > 0 ? std::to_string(record.components) : "") << '\n';
  }

 private:
  static void write_number(Writer& out, double number) {
    out << ',';
    if (std::isfinite(number)) {
      out << number;
    }
  }

  const Plan& plan_;
  std::vector<std::string> figures_;
  std::vector<std::string> params_;  ///< those that are not swept
  std::vector<report::Setting> options_ = settings_of(Options());
};

}  // namespace

void write_summary_csv(const std::filesystem::path& folder, const Plan& plan,
                       const std::vector<Record>& records) {
  write_file(folder / summary_file, [&](Writer& out) {
    const SummaryTable table(plan, records);
    table.write_header(out);
    for (std::size_t k = 0; k < records.size(); ++k) {
      table.write_row(out, plan.runs[k], records[k]);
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
      out << fmt::format(
          "{:<15} {:>14} {:>8}  {}\n", record.status,
          record.objective ? fmt::format("{:.7g}", without_noise(*record.objective)) : "",
          record.has_results() ? std::to_string(record.rounds) : "", plan.name_of(plan.runs[k]));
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
