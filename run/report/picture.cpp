#include "run/report/picture.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <tuple>
#include <vector>

#include "run/report/chart.hpp"
#include "run/report/drawing.hpp"
#include "run/report/html.hpp"

namespace netprox::report {
namespace {

constexpr std::size_t max_choices = 24;
constexpr std::size_t max_painted_marks = 40'000;  // over all choices

// The first choice is painted in the markup too, so the page needs this only for its menu.
constexpr std::string_view script = R"js(<script>
const choice = document.getElementById("choice");
const marks = document.querySelectorAll("#marks>*,#links>*");
const names = Array.from(marks, mark => mark.textContent);
function paint() {
  const option = choice.selectedOptions[0];
  const paints = option.dataset.paints.split(",");
  const group = document.getElementById(option.dataset.group);
  document.getElementById("low").textContent = option.dataset.low;
  document.getElementById("high").textContent = option.dataset.high;
  let next = 0;
  marks.forEach((mark, k) => {
    const [shade, value] = (mark.parentNode === group ? paints[next++] : "").split(" ");
    mark.setAttribute("class", value ? "c" + shade : "");
    if (mark.firstChild) mark.firstChild.textContent = names[k] + (value ? ": " + value : "");
  });
}
choice.onchange = paint;
paint();
</script>)js";

// Differences as small as a solver's usual error must not look like structure.
bool is_flat(const Column& column) {
  return column.high - column.low <= 1e-4 * std::max(std::abs(column.low), std::abs(column.high));
}

int shade_of(double value, const Column& column) {
  const double along = is_flat(column) ? 0.5 : fraction(value, column.low, column.high);
  return std::clamp(static_cast<int>(along * num_shades), 0, num_shades - 1);
}

/// The labels of the scale's ends. A flat column has no scale.
std::pair<std::string, std::string> scale_ends(const Column& column) {
  if (is_flat(column)) {
    return {number(column.mean, 4) + " everywhere", ""};
  }
  return {number(column.low, 5), number(column.high, 5)};
}

std::optional<double> mean_at(const Mark& mark, const Column& column, const Values& values) {
  long double sum = 0;
  std::size_t count = 0;
  for (const Index member : mark.members) {
    if (const auto value = column.at(values, member)) {
      sum += *value;
      ++count;
    }
  }
  return count == 0 ? std::nullopt : std::optional(static_cast<double>(sum / count));
}

// The first entries of every quantity come before the later entries of any.
std::vector<const Column*> choices_for(const Drawing& drawing, const Columns& of_nodes,
                                       const Columns& of_edges) {
  std::vector<const Column*> all;
  all.reserve(of_nodes.list.size() + of_edges.list.size());
  for (const Column& column : of_nodes.list) {
    all.push_back(&column);
  }
  for (const Column& column : of_edges.list) {
    if (!drawing.edges.empty()) {
      all.push_back(&column);
    }
  }
  const std::size_t marks = std::max(drawing.nodes.size(), drawing.edges.size());
  const std::size_t most = std::min(max_choices, max_painted_marks / marks);
  std::vector<const Column*> kept = all;
  std::ranges::stable_sort(kept, {}, &Column::rank);
  kept.resize(std::min(kept.size(), most));
  std::erase_if(all, [&](const Column* column) { return std::ranges::count(kept, column) == 0; });
  return all;
}

/// The page opens on a variable that differs from place to place, where there is one.
const Column* first_choice(const std::vector<const Column*>& choices) {
  const auto dullness = [](const Column* column) {
    return std::tuple(column->kind == Quantity::Kind::port, is_flat(*column),
                      column->kind != Quantity::Kind::variable);
  };
  return choices.empty() ? nullptr : std::ranges::min(choices, {}, dullness);
}

std::string option(const Column& column, bool is_chosen, const Drawing& drawing,
                   const Values& values) {
  const auto [low, high] = scale_ends(column);
  std::string paints;
  for (const Mark& mark : column.at_edges ? drawing.edges : drawing.nodes) {
    if (const auto mean = mean_at(mark, column, values)) {
      paints +=
          fmt::format("{} {}", shade_of(*mean, column), number(*mean, mark.name.empty() ? 1 : 5));
    }
    paints += ',';
  }
  return fmt::format(
      "<option data-group=\"{}\" data-low=\"{}\" data-high=\"{}\" "
      "data-paints=\"{}\"{}>{}{}</option>\n",
      column.at_edges ? "links" : "marks", low, high, paints, is_chosen ? " selected" : "",
      escaped(column.name), column.at_edges ? " (edges)" : "");
}

std::string elements(const std::vector<Mark>& marks, const Column* column, const Values& values) {
  std::string svg;
  for (const Mark& mark : marks) {
    const auto mean = column != nullptr ? mean_at(mark, *column, values) : std::nullopt;
    svg += fmt::format("<{} {}", mark.tag, mark.attributes);
    svg += mean ? fmt::format(R"( class="c{}")", shade_of(*mean, *column)) : "";
    svg += mark.name.empty() ? "/>"
                             : fmt::format("><title>{}</title></{}>", escaped(mark.name), mark.tag);
  }
  return svg;
}

}  // namespace

std::string picture(const Values& values, std::span<const Position> positions,
                    const Columns& of_nodes, const Columns& of_edges) {
  const Drawing drawing = draw(*values.graph, positions, !of_edges.list.empty());
  if (drawing.nodes.empty()) {
    return note("The graph has no nodes.");
  }
  const std::vector<const Column*> choices = choices_for(drawing, of_nodes, of_edges);
  const Column* first = first_choice(choices);
  const bool paints_edges = first != nullptr && first->at_edges;
  std::string svg = fmt::format(
      "<svg viewBox=\"0 0 {} {}\" role=\"img\">\n<g id=\"links\">{}</g>\n<g "
      "id=\"marks\">{}</g>\n<g id=\"ids\">{}</g></svg>{}",
      drawing_width, drawing_height,
      elements(drawing.edges, paints_edges ? first : nullptr, values),
      elements(drawing.nodes, paints_edges ? nullptr : first, values), drawing.labels_svg,
      note(drawing.caption));
  if (first == nullptr) {
    return svg;
  }
  std::string options;
  for (const Column* column : choices) {
    options += option(*column, column == first, drawing, values);
  }
  const auto [low, high] = scale_ends(*first);
  return fmt::format(R"(<div class="legend"><select id="choice" aria-label="Colour by">{}</select>
<span id="low">{}</span><span class="ramp"></span><span id="high">{}</span></div>{}{})",
                     options, low, high, svg, script);
}

}  // namespace netprox::report
