#include "cli/batch/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <netprox/error.hpp>
#include <utility>

#include "dsl/data/formats/read.hpp"
#include "framework/io/text.hpp"

namespace netprox::cli {
namespace {

using Texts = std::vector<std::string>;

void require(bool holds, std::string_view otherwise) {
  if (!holds) {
    throw Error(std::string(otherwise));
  }
}

void require_within_limit(std::size_t count) {
  require(count <= most_runs, fmt::format("that is more runs than the limit of {}", most_runs));
}

Texts whole_range(const Texts& fields) {
  const auto first = parse_whole(fields.front());
  const auto last = parse_whole(fields.back());
  require(fields.size() == 2 && first && last,
          "A:B takes two whole numbers; for other steps write lin:A:B:N or log:A:B:N");
  const std::int64_t count = std::abs(*last - *first) + 1;
  require_within_limit(count);
  Texts values;
  for (std::int64_t k = 0; k < count; ++k) {
    values.push_back(std::to_string(*last > *first ? *first + k : *first - k));
  }
  return values;
}

Texts spaced_range(const Texts& fields) {
  const bool logarithmic = fields.front() == "log";
  const std::string form =
      fmt::format("{}:A:B:N takes two finite numbers and a count of at least 2", fields.front());
  require(fields.size() == 4, form);
  const auto first = parse_number(fields[1]);
  const auto last = parse_number(fields[2]);
  const auto count = parse_whole(fields[3]);
  require(first && last && std::isfinite(*first) && std::isfinite(*last) && count >= 2, form);
  require(!logarithmic || (*first > 0 && *last > 0),
          "log:A:B:N takes the values themselves, so A and B must be above 0");
  require_within_limit(*count);

  Texts values{fields[1]};
  for (std::int64_t k = 1; k + 1 < *count; ++k) {
    const auto between = [&](long double a, long double b) {
      const long double value = (a * (*count - 1 - k) + b * k) / (*count - 1);
      return std::abs(value) < 1e-15L * std::min(std::abs(a), std::abs(b)) ? 0 : value;
    };
    const long double value = logarithmic
                                  ? std::exp(between(std::log(static_cast<long double>(*first)),
                                                     std::log(static_cast<long double>(*last))))
                                  : between(*first, *last);
    // Fourteen digits give 0.3 where the arithmetic gives 0.30000000000000004.
    values.push_back(fmt::format("{:.14g}", static_cast<double>(value)));
  }
  values.push_back(fields[2]);
  return values;
}

Texts expand(const std::string& item) {
  require(!item.empty(), "a value is empty");
  const Texts fields = split(item, ':');
  if (fields.size() > 1 && (fields.front() == "lin" || fields.front() == "log")) {
    return spaced_range(fields);
  }
  if (fields.size() > 1 && parse_number(fields.front())) {
    return whole_range(fields);
  }
  return {item};
}

/// A cell as --set would spell it. Only the table knows what 0,5 or 1.200 means in its file, and it
/// refuses a number that has two readings.
std::string param_value(const Table& table, std::size_t row, std::size_t column) {
  std::string text = table.text(row, column);
  const std::optional<double> as_typed = parse_number(text);
  if (!as_typed && !table.is_number(row, column)) {
    return text;
  }
  const double number = table.number(row, column);
  return as_typed == number ? text : spell_number(number);
}

}  // namespace

Sweep parse_sweep(std::string_view text) {
  try {
    const std::size_t equals = text.find('=');
    require(equals != std::string_view::npos && equals > 0,
            "write NAME=V1,V2,... or NAME=1:10, NAME=lin:A:B:N, NAME=log:A:B:N");
    Sweep sweep{split(text.substr(0, equals), '='), {}};
    for (const std::string& item : split(text.substr(equals + 1), ',')) {
      for (std::string& value : expand(item)) {
        sweep.rows.push_back({std::move(value)});
      }
      require_within_limit(sweep.rows.size());
    }
    return sweep;
  } catch (const Error& error) {
    throw Error(fmt::format("--sweep {}: {}", text, error.what()));
  }
}

Sweep parse_runs_table(std::string bytes, const std::string& file) {
  ReadOptions options;
  options.header = true;
  options.keeps_empty_rows = true;
  const Table table = parse_table(std::move(bytes), file, options);
  require(!table.names().empty() && table.rows() > 0,
          fmt::format("{} needs a header of param names, and then a row for each run", file));
  Sweep sweep{table.names(), {}};
  for (std::size_t row = 0; row < table.rows(); ++row) {
    Texts& values = sweep.rows.emplace_back();
    for (std::size_t column = 0; column < table.cols(); ++column) {
      values.push_back(param_value(table, row, column));
    }
  }
  return sweep;
}

}  // namespace netprox::cli
