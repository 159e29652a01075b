#pragma once

#include <cstdint>
#include <netprox/load.hpp>
#include <netprox/solution.hpp>
#include <optional>
#include <span>
#include <string>
#include <vector>

// Self-contained HTML pages. All text is given raw: it is escaped here.
namespace netprox::report {

/// A name and its value as text: a param, an option.
struct Setting {
  std::string name;
  std::string value;
};

struct HistoryPoint {
  std::int64_t rounds = 0;
  Residuals residuals;
  std::optional<double> reference_error;
};

struct SolveInput {
  std::string title;                    ///< the problem file, as the user named it
  std::vector<Setting> settings;        ///< listed under the title
  double tol = 0;                       ///< drawn as a line where positive
  std::vector<HistoryPoint> history;    ///< by ascending rounds; any length
  std::span<const Position> positions;  ///< one for each node, or empty
};

/// The page of one solve. Its size is bounded whatever the graph's. Nodes and edges that
/// `solution.values` does not hold are left out.
std::string solve_page(const Solution& solution, const SolveInput& input);

/// One entry of a variable of the network, or of a node variable averaged over the nodes that have
/// it.
struct Coefficient {
  std::string name;  ///< "x", "beta[3]" or "beta[age]"
  double value = 0;
};

/// What a batch's page plots of one run: a few hundred numbers at most, cheap to keep and store.
std::vector<Coefficient> coefficients(const Solution& solution);

struct BatchRun {
  std::string file;
  std::vector<std::string> params;  ///< as typed, one for each of BatchInput::params
  std::string status;               ///< as in summary.csv
  std::string message;              ///< may be empty
  std::optional<double> objective;
  std::int64_t rounds = 0;
  double seconds = 0;
  std::string folder;  ///< relative to the page; where not empty, linked as FOLDER/report.html
  std::vector<Coefficient> coefficients;
};

/// Cross-validation: the runs that differ only in a swept param called `fold`, taken together.
struct Folds {
  /// A row for each value of the other params, as text; none where no `fold` is swept.
  std::vector<std::string> headings;
  std::vector<std::vector<std::string>> rows;
  /// For each file, a sentence on the row with the least mean of `held_out`.
  std::vector<std::string> best;
};

struct BatchInput {
  std::string title;
  std::vector<std::string> params;  ///< the names of the swept params
  std::vector<BatchRun> runs;       ///< in the order of summary.csv
  Folds folds = {};
};

/// The page of a batch: objective and coefficients along the sweep, and a row for each run.
std::string batch_page(const BatchInput& input);

}  // namespace netprox::report
