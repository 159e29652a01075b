#include "run/report/html.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace netprox::report {
namespace {

constexpr std::string_view style = R"css(
:root{--page:#f4f5f7;--card:#fff;--ink:#1c2330;--soft:#626c7c;--rule:#e2e5ea;--faint:#b8bfca}
@media(prefers-color-scheme:dark){
:root{--page:#14171c;--card:#1e232b;--ink:#e6e9ee;--soft:#9aa4b3;--rule:#323945;--faint:#596273}}
*{box-sizing:border-box}
body{margin:0 auto;max-width:1280px;padding:24px;background:var(--page);color:var(--ink);
font:15px/1.45 system-ui,sans-serif}
h1{display:inline;margin:0 12px 0 0;font-size:24px;overflow-wrap:anywhere;vertical-align:middle}
h2{margin:0 0 10px;font-size:16px;overflow-wrap:anywhere}
a{color:#2f7fd1}
section,.tiles div{margin-top:14px;padding:14px 18px;min-width:0;background:var(--card);
border:1px solid var(--rule);border-radius:8px}
.tiles{display:flex;flex-wrap:wrap;gap:0 14px;margin:0}
.tiles div{flex:1 1 130px;padding:10px 18px}
dt{color:var(--soft);font-size:13px}
dd{margin:0;font-size:20px;font-weight:600;white-space:nowrap}
.pair{display:grid;gap:0 14px;grid-template-columns:repeat(auto-fit,minmax(min(440px,100%),1fr))}
.note{margin:6px 0 0;color:var(--soft);font-size:13px;white-space:pre-wrap;overflow-wrap:anywhere}
.message{margin:0;white-space:pre-wrap;overflow-wrap:anywhere}
.badge{padding:2px 10px;border-radius:12px;background:#b3412e;color:#fff;font-size:13px;
font-weight:600;white-space:nowrap}
.badge.good{background:#1d7f4e}
.scroll{max-height:440px;overflow:auto}
table{width:100%;border-collapse:collapse;font-size:14px;font-variant-numeric:tabular-nums}
th,td{padding:4px 10px;border-bottom:1px solid var(--rule);text-align:right;white-space:nowrap}
th{position:sticky;top:0;background:var(--card);color:var(--soft)}
th:first-child,td:first-child,td .note{text-align:left}
svg{display:block;width:100%;max-height:460px}
svg:has(#ids){overflow:visible}
svg text{fill:var(--soft);font-size:12px;stroke:none}
.grid{stroke:var(--rule)}
.goal{stroke:var(--soft);stroke-dasharray:5 4}
.series polyline{fill:none;stroke:currentColor;stroke-width:1.8;stroke-linejoin:round}
.series circle{fill:currentColor;stroke:currentColor}
.series .hollow{fill:var(--card)}
.legend{display:flex;flex-wrap:wrap;align-items:center;gap:2px 12px;min-height:26px;font-size:13px}
.legend i{display:inline-block;width:14px;height:4px;margin:0 5px 3px 0;background:currentColor}
select{max-width:240px;margin-right:auto;padding:2px 4px;font:inherit}
.ramp{width:140px;height:10px;border-radius:3px}
.ramp:has(+:empty){display:none}
#links{stroke:var(--faint)}
#links path{fill:none;stroke-linejoin:round;stroke-linecap:round}
#links [class^=c]{stroke-width:3}
#ids text{fill:var(--ink);stroke:var(--card);stroke-width:3;paint-order:stroke;pointer-events:none}
#marks{fill:var(--faint)}
#marks circle{stroke:var(--card)}
#marks rect{stroke:none;shape-rendering:crispEdges}
)css";

constexpr std::array<std::string_view, num_series_colours> series_colours{
    "#2f7fd1", "#e07b1a", "#23a06b", "#d1453b", "#8e63ce",
    "#19a7b8", "#c9569c", "#9a9a1f", "#96684d", "#7c8798"};

// Dark blue through green to yellow: lightness rises all the way, so it reads in grey too.
std::string shade(int level) {
  constexpr std::array<std::array<double, 3>, 5> stops{
      {{62, 38, 130}, {48, 104, 168}, {30, 156, 146}, {118, 200, 92}, {244, 214, 48}}};
  const double along = 4.0 * level / (num_shades - 1);
  const std::size_t below = std::min<std::size_t>(static_cast<std::size_t>(along), 3);
  std::string colour = "#";
  for (std::size_t channel = 0; channel < 3; ++channel) {
    const double mixed = std::lerp(stops[below][channel], stops[below + 1][channel], along - below);
    colour += fmt::format("{:02x}", std::lround(mixed));
  }
  return colour;
}

std::string colour_style() {
  std::string css;
  std::string ramp;
  for (int level = 0; level < num_shades; ++level) {
    css += fmt::format(".c{0}{{fill:{1};stroke:{1}}}", level, shade(level));
    ramp += "," + shade(level);
  }
  for (std::size_t k = 0; k < series_colours.size(); ++k) {
    css += fmt::format(".s{}{{color:{}}}", k, series_colours[k]);
  }
  return css + fmt::format(".ramp{{background:linear-gradient(90deg{})}}", ramp);
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string html;
  for (const char letter : text) {
    if (std::string_view("&<>\"'").find(letter) == std::string_view::npos) {
      html += letter;
    } else {
      html += fmt::format("&#{};", static_cast<int>(letter));
    }
  }
  return html;
}

std::string relative_url(std::string_view path) {
  std::string url = "./";
  for (const char letter : path) {
    const bool is_plain = (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') ||
                          (letter >= '-' && letter <= '9') || letter == '_';
    url += is_plain ? std::string(1, letter)
                    : fmt::format("%{:02X}", static_cast<unsigned char>(letter));
  }
  return url;
}

std::string number(double value, int digits) {
  return fmt::format("{:.{}g}", value == 0 ? 0.0 : value, digits);
}

std::string whole_number(std::uint64_t value) {
  return value < 1000 ? std::to_string(value)
                      : fmt::format("{},{:03}", whole_number(value / 1000), value % 1000);
}

std::string duration(double seconds) {
  if (seconds < 0.9995) {
    return number(1000 * seconds, 3) + " ms";
  }
  return (seconds < 100 ? number(seconds, 3) : whole_number(std::llround(seconds))) + " s";
}

std::string status_badge(std::string_view status) {
  return fmt::format(R"(<span class="badge{}">{}</span>)", status == "solved" ? " good" : "",
                     escaped(status));
}

std::string note(std::string_view text) {
  return text.empty() ? "" : fmt::format(R"(<p class="note">{}</p>)", escaped(text));
}

std::string section(std::string_view heading, std::string_view html) {
  return fmt::format("<section><h2>{}</h2>\n{}</section>\n", escaped(heading), html);
}

std::string tiles(const std::vector<Setting>& figures) {
  std::string html = R"(<dl class="tiles">)";
  for (const Setting& figure : figures) {
    html += fmt::format("<div><dt>{}</dt><dd>{}</dd></div>", escaped(figure.name),
                        escaped(figure.value));
  }
  return html + "</dl>\n";
}

std::string Table::html() const {
  std::string html = R"(<div class="scroll"><table><tr>)";
  for (const std::string& heading : headings) {
    html += "<th>" + escaped(heading) + "</th>";
  }
  for (const auto& row : html_rows) {
    html += "</tr>\n<tr>";
    for (const std::string& cell : row) {
      html += "<td>" + cell + "</td>";
    }
  }
  return html + "</tr></table></div>\n";
}

std::string page(std::string_view title, std::string_view header_html, std::string_view body_html) {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width,initial-scale=1">
<title>{0} · netprox</title>
<style>{1}{2}</style></head>
<body><header><h1>{0}</h1>{3}</header>
{4}</body></html>
)",
                     escaped(title), style, colour_style(), header_html, body_html);
}

}  // namespace netprox::report
