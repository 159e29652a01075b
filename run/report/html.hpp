#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "run/report/report.hpp"

// The parts that all pages share. A parameter called `html` is markup; any other text is raw.
namespace netprox::report {

/// Safe between tags and within quoted attributes.
std::string escaped(std::string_view text);
/// A link's target for a relative path, which no file name can turn into another kind of address.
std::string relative_url(std::string_view path);

std::string number(double value, int digits = 6);
/// With commas between the thousands.
std::string whole_number(std::uint64_t value);
std::string duration(double seconds);

std::string status_badge(std::string_view status);
std::string note(std::string_view text);
std::string section(std::string_view heading, std::string_view html);
/// A row of headline figures.
std::string tiles(const std::vector<Setting>& figures);

struct Table {
  std::vector<std::string> headings;
  std::vector<std::vector<std::string>> html_rows;

  std::string html() const;
};

std::string page(std::string_view title, std::string_view header_html, std::string_view body_html);

/// The classes "c0" to "c31" fill and stroke a mark with the shades of the colour scale.
inline constexpr int num_shades = 32;
/// The classes "s0" to "s9" colour a chart's series.
inline constexpr std::size_t num_series_colours = 10;

}  // namespace netprox::report
