#include "cli/batch/folds.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace netprox::cli {
namespace {

using Texts = std::vector<std::string>;

struct Average {
  double mean = 0;
  double deviation = 0;  ///< of the sample
};

/// Runs that differ only in the fold.
struct Trial {
  Texts setting;  ///< the file, then the other params
  std::vector<const Record*> records;

  std::optional<Average> average(const std::string& figure) const {
    std::vector<double> values;
    for (const Record* record : records) {
      const auto found = std::ranges::find(record->figures, figure, &report::Coefficient::name);
      if (record->status != "solved" || found == record->figures.end() ||
          !std::isfinite(found->value)) {
        return std::nullopt;
      }
      values.push_back(found->value);
    }
    const auto count = static_cast<double>(values.size());
    Average result;
    for (const double value : values) {
      result.mean += value / count;
    }
    for (const double value : values) {
      result.deviation =
          std::hypot(result.deviation, (value - result.mean) / std::sqrt(std::max(count - 1, 1.0)));
    }
    return result;
  }
};

std::vector<Trial> trials_of(const Plan& plan, const std::vector<Record>& records,
                             std::ptrdiff_t fold) {
  std::vector<Trial> trials;
  std::map<Texts, std::size_t> places;
  for (std::size_t k = 0; k < records.size(); ++k) {
    Texts setting = plan.runs[k].values;
    setting.erase(setting.begin() + fold);
    setting.insert(setting.begin(), plan.runs[k].file.string());
    const auto [place, is_new] = places.try_emplace(setting, trials.size());
    if (is_new) {
      trials.push_back({setting, {}});
    }
    trials[place->second].records.push_back(&records[k]);
  }
  return trials;
}

/// For each file, its trial with the least mean.
std::map<std::string, std::pair<const Trial*, Average>> best_of(const std::vector<Trial>& trials) {
  std::map<std::string, std::pair<const Trial*, Average>> best;
  for (const Trial& trial : trials) {
    if (const auto error = trial.average("held_out")) {
      auto& least = best.try_emplace(trial.setting[0], &trial, *error).first->second;
      least = error->mean < least.second.mean ? std::pair(&trial, *error) : least;
    }
  }
  return best;
}

}  // namespace

report::Folds folds_of(const Plan& plan, const std::vector<Record>& records, const Texts& figures) {
  const auto fold = std::ranges::find(plan.params, "fold");
  if (fold == plan.params.end()) {
    return {};
  }
  const std::vector<Trial> trials = trials_of(plan, records, fold - plan.params.begin());
  const auto best = best_of(trials);
  report::Folds folds{{"file"}, {}, {}};
  for (const std::string& param : plan.params) {
    if (param != "fold") {
      folds.headings.push_back(
          param == "file" || param == "folds" || param == "best" ? "param." + param : param);
    }
  }
  folds.headings.insert(folds.headings.end(), {"folds", "best"});
  for (const std::string& figure : figures) {
    folds.headings.insert(folds.headings.end(), {figure + ".mean", figure + ".std"});
  }
  for (const Trial& trial : trials) {
    const auto least = best.find(trial.setting[0]);
    Texts& row = folds.rows.emplace_back(trial.setting);
    row.push_back(std::to_string(trial.records.size()));
    row.emplace_back(least != best.end() && least->second.first == &trial ? "yes" : "");
    for (const std::string& figure : figures) {
      const auto average = trial.average(figure);
      row.push_back(average ? fmt::format("{:.10g}", average->mean) : "");
      row.push_back(average ? fmt::format("{:.10g}", average->deviation) : "");
    }
  }
  for (const auto& [file, least] : best) {
    const auto& [trial, error] = least;
    std::string name = file;
    for (std::size_t k = 1; k < trial->setting.size(); ++k) {
      name += fmt::format(" {}={}", folds.headings[k], trial->setting[k]);
    }
    folds.best.push_back(
        fmt::format("best: {}, with a mean held_out of {:.6g} (deviation {:.3g} over {} folds)",
                    name, error.mean, error.deviation, trial->records.size()));
  }
  return folds;
}

}  // namespace netprox::cli
