#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "framework/io/noise.hpp"
#include "run/report/chart.hpp"
#include "run/report/html.hpp"
#include "run/report/report.hpp"

namespace netprox::report {
namespace {

constexpr std::size_t max_coefficient_charts = 5;
constexpr std::size_t max_bands = 6;
constexpr std::size_t max_listed_runs = 2000;

struct Stop {
  double x = 0;
  const BatchRun* run = nullptr;
};

/// Runs that differ only in what the x axis shows, by ascending x.
struct Track {
  std::string name;
  std::vector<Stop> stops;
};

struct Sweep {
  std::string axis = "run";
  bool is_log = false;
  std::vector<Track> tracks;
};

std::optional<double> param_value(const BatchRun& run, std::size_t param) {
  const std::string& text = run.params.at(param);
  double value = 0;
  const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), value);
  const bool is_number = fault == std::errc() && end == text.data() + text.size();
  return is_number && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

// The distinct values of a param, ascending; none where any is not a number.
std::vector<double> levels_of(const BatchInput& input, std::size_t param) {
  std::set<double> levels;
  for (const BatchRun& run : input.runs) {
    const auto value = param_value(run, param);
    if (!value) {
      return {};
    }
    levels.insert(*value);
  }
  return {levels.begin(), levels.end()};
}

bool looks_geometric(const std::vector<double>& levels) {
  return levels.size() > 2 && levels.front() > 0 && levels.back() >= 20 * levels.front() &&
         levels[levels.size() / 2] < levels.back() / 3;
}

std::vector<Track> tracks_along(const BatchInput& input, std::size_t axis) {
  const bool has_several_files = std::ranges::any_of(
      input.runs, [&](const BatchRun& run) { return run.file != input.runs.front().file; });
  std::vector<Track> tracks;
  std::map<std::string, std::size_t> known;
  for (const BatchRun& run : input.runs) {
    std::string name = has_several_files ? run.file : "";
    for (std::size_t param = 0; param < input.params.size(); ++param) {
      if (param != axis) {
        name += fmt::format("{}{} = {}", name.empty() ? "" : ", ", input.params[param],
                            run.params.at(param));
      }
    }
    const auto [entry, is_new] = known.try_emplace(name, tracks.size());
    if (is_new) {
      tracks.push_back({name, {}});
    }
    tracks[entry->second].stops.push_back({*param_value(run, axis), &run});
  }
  for (Track& track : tracks) {
    std::ranges::stable_sort(track.stops, {}, &Stop::x);
  }
  return tracks;
}

// Along the numeric param with the most values; else, or where that joins no two runs, each file's
// runs in order.
Sweep sweep_of(const BatchInput& input) {
  Sweep sweep;
  std::size_t most_levels = 1;
  for (std::size_t param = 0; param < input.params.size(); ++param) {
    const std::vector<double> levels = levels_of(input, param);
    if (levels.size() > most_levels) {
      most_levels = levels.size();
      sweep = {input.params[param], looks_geometric(levels), tracks_along(input, param)};
    }
  }
  if (sweep.tracks.empty() || sweep.tracks.size() == input.runs.size()) {
    sweep = {};
    for (std::size_t k = 0; k < input.runs.size(); ++k) {
      const BatchRun& run = input.runs[k];
      if (k == 0 || run.file != input.runs[k - 1].file) {
        sweep.tracks.push_back(
            {input.runs.front().file == input.runs.back().file ? "" : run.file, {}});
      }
      sweep.tracks.back().stops.push_back({k + 1.0, &run});
    }
  }
  return sweep;
}

std::string plot(const Sweep& sweep, std::vector<Series> series, std::string_view if_cut) {
  const bool is_cut = series.size() > num_series_colours;
  series.resize(std::min(series.size(), num_series_colours));
  const bool has_hollow = std::ranges::any_of(
      series, [](const Series& one) { return std::ranges::any_of(one.points, &Point::is_hollow); });
  Chart chart;
  chart.x_label = sweep.axis;
  chart.log_x = sweep.is_log;
  chart.marks_points = true;
  chart.series = std::move(series);
  return draw(std::move(chart)) +
         note(has_hollow ? "A hollow point is a run that did not solve." : "") +
         note(is_cut ? if_cut : "");
}

std::string objectives(const Sweep& sweep) {
  std::vector<Series> series;
  for (const Track& track : sweep.tracks) {
    series.push_back({track.name, {}});
    for (const Stop& stop : track.stops) {
      if (stop.run->objective) {
        series.back().points.push_back(
            {stop.x, without_noise(*stop.run->objective), stop.run->status != "solved"});
      }
    }
  }
  return plot(sweep, std::move(series), "Only the first curves are drawn.");
}

std::vector<Series> coefficient_paths(const Track& track) {
  std::vector<Series> series;
  std::map<std::string, std::size_t> known;
  for (const Stop& stop : track.stops) {
    if (!stop.run->objective) {
      continue;
    }
    for (const Coefficient& coefficient : stop.run->coefficients) {
      const auto [entry, is_new] = known.try_emplace(coefficient.name, series.size());
      if (is_new) {
        series.push_back({coefficient.name, {}});
      }
      series[entry->second].points.push_back(
          {stop.x, coefficient.value, stop.run->status != "solved"});
    }
  }
  return series;
}

double size_of(const Series& path) {
  const auto [low, high] = std::ranges::minmax(path.points, {}, &Point::y);
  return std::max(-low.y, high.y);
}

/// Paths of like size, the largest first, so that none looks flat beside a giant. The last band
/// takes all that are left, and paths that stay at 0 join the one before.
std::vector<std::vector<Series>> bands_of(std::vector<Series> paths) {
  constexpr double widest_band = 10;  // a path then spans some tenth of its chart, at least
  std::ranges::stable_sort(paths, std::greater(), size_of);
  std::vector<std::vector<Series>> bands;
  for (Series& path : paths) {
    const double size = size_of(path);
    if (bands.empty() || (size > 0 && bands.size() < max_bands &&
                          widest_band * size < size_of(bands.back().front()))) {
      bands.emplace_back();
    }
    bands.back().push_back(std::move(path));
  }
  return bands;
}

std::string coefficient_sections(const Sweep& sweep, const Track& track) {
  std::vector<std::vector<Series>> bands = bands_of(coefficient_paths(track));
  std::string html;
  for (std::vector<Series>& band : bands) {
    const std::string heading = fmt::format(
        "Coefficients{}{}{}", bands.size() > 1 ? " up to " + number(size_of(band.front()), 3) : "",
        track.name.empty() ? "" : ": ", track.name);
    if (band.size() > num_series_colours) {
      std::ranges::stable_sort(band, std::greater(), [](const Series& one) {
        const auto [low, high] = std::ranges::minmax(one.points, {}, &Point::y);
        return high.y - low.y;
      });
    }
    html += section(
        heading, plot(sweep, std::move(band), "Only the coefficients that move most are drawn.") +
                     note("A variable of nodes is shown as its mean over them."));
  }
  return html;
}

std::string run_table(const BatchInput& input) {
  Table table{{"run", "file"}, {}};
  table.headings.insert(table.headings.end(), input.params.begin(), input.params.end());
  table.headings.insert(table.headings.end(), {"status", "objective", "rounds", "time"});
  for (std::size_t k = 0; k < std::min(input.runs.size(), max_listed_runs); ++k) {
    const BatchRun& run = input.runs[k];
    auto& row = table.html_rows.emplace_back();
    row.push_back(run.folder.empty() ? std::to_string(k + 1)
                                     : fmt::format(R"(<a href="{}/report.html">{}</a>)",
                                                   relative_url(run.folder), k + 1));
    row.push_back(escaped(run.file));
    std::ranges::transform(run.params, std::back_inserter(row), escaped);
    row.insert(row.end(), {status_badge(run.status) + note(run.message),
                           run.objective ? number(without_noise(*run.objective), 8) : "",
                           whole_number(run.rounds), duration(run.seconds)});
  }
  const bool is_cut = input.runs.size() > max_listed_runs;
  return table.html() + note(is_cut ? "Only the first runs are shown; summary.csv has all." : "");
}

std::string fold_table(const Folds& folds) {
  Table table{folds.headings, {}};
  for (std::size_t k = 0; k < std::min(folds.rows.size(), max_listed_runs); ++k) {
    std::ranges::transform(folds.rows[k], std::back_inserter(table.html_rows.emplace_back()),
                           escaped);
  }
  std::string html;
  for (const std::string& line : folds.best) {
    html += note(line);
  }
  return html + table.html() +
         note(folds.rows.size() > max_listed_runs
                  ? "Only the first rows are shown; folds.csv has all."
                  : "");
}

std::string headline(const BatchInput& input) {
  std::size_t solved = 0;
  std::int64_t rounds = 0;
  double seconds = 0;
  for (const BatchRun& run : input.runs) {
    solved += run.status == "solved" ? 1 : 0;
    rounds += run.rounds;
    seconds += run.seconds;
  }
  return tiles({{"runs", whole_number(input.runs.size())},
                {"solved", whole_number(solved)},
                {"rounds in all", whole_number(rounds)},
                {"time in all", duration(seconds)}});
}

}  // namespace

std::string batch_page(const BatchInput& input) {
  const Sweep sweep = sweep_of(input);
  std::string body = headline(input);
  // Files that are each solved once have nothing to compare.
  if (sweep.tracks.size() < input.runs.size() || input.runs.empty()) {
    body += R"(<div class="pair">)" + section("Objective", objectives(sweep));
    for (std::size_t k = 0; k < std::min(sweep.tracks.size(), max_coefficient_charts); ++k) {
      body += coefficient_sections(sweep, sweep.tracks[k]);
    }
    body += "</div>";
  }
  body += input.folds.rows.empty() ? "" : section("Over the folds", fold_table(input.folds));
  body += section("Runs", run_table(input));
  return page(input.title, "", body);
}

}  // namespace netprox::report
