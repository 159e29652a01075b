#include "framework/io/value_lists.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <string>
#include <vector>

#include "framework/io/parts.hpp"
#include "framework/io/text.hpp"

namespace netprox {
namespace {

constexpr std::size_t most_lists = 12;
constexpr std::size_t most_places = 10;
constexpr std::size_t most_columns = 6;
constexpr std::size_t most_entries = 48;

using Entries = std::span<const double>;
using TextTable = std::vector<std::vector<std::string>>;

/// What one name stands for at all the places that have it.
struct List {
  const Quantity* quantity = nullptr;
  std::string_view noun;
  std::size_t places = 0;
  std::vector<std::pair<std::string, Entries>> first;
  bool alike = true;  ///< in size and labels
  std::vector<double> lowest;
  std::vector<double> highest;

  void add(const Quantity& other, Entries entries, const std::function<std::string()>& place) {
    if (places++ < most_places) {
      first.emplace_back(printable(place()), entries);
    }
    alike = alike && std::ranges::none_of(entries, [](double x) { return std::isnan(x); }) &&
            other.size == quantity->size &&
            (&other == quantity || other.labels == quantity->labels);
    lowest.resize(std::max(lowest.size(), entries.size()), std::numeric_limits<double>::max());
    highest.resize(lowest.size(), std::numeric_limits<double>::lowest());
    for (std::size_t k = 0; k < entries.size(); ++k) {
      lowest[k] = std::min(lowest[k], entries[k]);
      highest[k] = std::max(highest[k], entries[k]);
    }
  }

  double spread(std::size_t k) const { return highest[k] - lowest[k]; }

  /// Each entry to four digits, or, near zero, to five digits of the largest.
  bool agrees() const {
    const double floor = 1e-5 * std::max(-std::ranges::min(lowest), std::ranges::max(highest));
    for (std::size_t k = 0; k < lowest.size(); ++k) {
      if (spread(k) > 1e-4 * std::abs(highest[k]) + floor) {
        return false;
      }
    }
    return alike;
  }
};

class Lists {
 public:
  /// A visitor that adds what it is given, as found at the place that `place` names.
  auto at(std::string_view noun, std::function<std::string()> place) {
    return [this, noun, place = std::move(place)](const Quantity& quantity, Entries entries) {
      if (!entries.empty()) {
        find(noun, quantity).add(quantity, entries, place);
      }
    };
  }

  const std::vector<List>& all() const { return lists_; }

 private:
  List& find(std::string_view noun, const Quantity& quantity) {
    const auto found = std::ranges::find_if(lists_, [&](const List& list) {
      return list.quantity->name == quantity.name && list.noun == noun;
    });
    if (found != lists_.end()) {
      return *found;
    }
    List& list = lists_.emplace_back();
    list.quantity = &quantity;
    list.noun = noun;
    return list;
  }

  std::vector<List> lists_;
};

Lists collect(const Values& values) {
  const Graph& graph = *values.graph;
  Lists lists;
  Index place = 0;
  const auto at_node = lists.at("node", [&] { return graph.id(place); });
  for (place = 0; place < graph.num_nodes(); ++place) {
    for_each_value(values.nodes, place, at_node);
  }
  if (!edges_have_values(values)) {
    return lists;
  }
  const auto from = [&] { return graph.id(graph.edges()[place].from); };
  const auto to = [&] { return graph.id(graph.edges()[place].to); };
  const auto at_edge = lists.at("edge", [&] { return fmt::format("({}, {})", from(), to()); });
  for (place = 0; place < graph.num_edges(); ++place) {
    for_each_value(values.edges, place, at_edge);
  }
  if (std::ranges::any_of(lists.all(), [](const List& list) {
        return list.quantity->kind == Quantity::Kind::variable;
      })) {
    return lists;
  }
  const auto at_from = lists.at("port", [&] { return from() + " toward " + to(); });
  const auto at_to = lists.at("port", [&] { return to() + " toward " + from(); });
  for (place = 0; place < graph.num_edges(); ++place) {
    for_each_port(values, graph.edges()[place].from, place, at_from);
    for_each_port(values, graph.edges()[place].to, place, at_to);
  }
  return lists;
}

std::string spell(double number) {
  return std::isnan(number) ? "none" : fmt::format("{:.6g}", number == 0 ? 0 : number);
}

std::size_t width_of(const std::string& text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; });
}

/// The first column is flush left, and the others flush right.
void write_table(Writer& out, const TextTable& table) {
  std::vector<std::size_t> widths;
  for (const std::vector<std::string>& row : table) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t column = 0; column < row.size(); ++column) {
      widths[column] = std::max(widths[column], width_of(row[column]));
    }
  }
  for (const std::vector<std::string>& row : table) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      const std::string padding(widths[column] - width_of(row[column]), ' ');
      out << "  " << (column == 0 ? row[column] + padding : padding + row[column]);
    }
    out << '\n';
  }
}

void write_rest(Writer& out, std::size_t total, std::size_t shown) {
  if (total > shown) {
    out << "  ... and " << total - shown << " more; --json or --out gives all\n";
  }
}

std::string title_of(const Quantity& quantity) {
  return (quantity.kind == Quantity::Kind::multiplier ? "multiplier " : "") +
         printable(quantity.name);
}

std::string whereabouts(const List& list) {
  if (list.places == 1) {
    return fmt::format("at {} {}", list.noun, list.first.front().first);
  }
  double spread = 0;
  for (std::size_t k = 0; k < list.lowest.size(); ++k) {
    spread = std::max(spread, list.spread(k));
  }
  return fmt::format("the same at {}{}", counted(list.places, list.noun),
                     spread > 0 ? fmt::format(", to within {:.2g}", spread) : "");
}

/// `remark` follows the title, and entry(k) gives a number.
template <typename Entry>
void write_entries(Writer& out, const Quantity& quantity, const std::string& remark,
                   const Entry& entry) {
  const std::vector<std::string>& labels = quantity.labels;
  if (quantity.size == 1 && labels.empty()) {
    out << title_of(quantity) << " = " << spell(entry(0)) << remark << '\n';
    return;
  }
  out << title_of(quantity) << remark << '\n';
  const bool is_by_rows = quantity.cols > 0 && quantity.cols <= 2 * most_columns;
  const std::size_t width = is_by_rows ? quantity.cols : most_columns;
  TextTable table;
  for (std::size_t k = 0; k < std::min(quantity.size, most_entries); ++k) {
    if (!labels.empty()) {
      table.push_back({printable(labels[k])});
    } else if (k % width == 0) {
      table.push_back(
          {is_by_rows ? fmt::format("[{}, :]", k / width + 1) : fmt::format("[{}]", k + 1)});
    }
    table.back().push_back(spell(entry(k)));
  }
  write_table(out, table);
  write_rest(out, quantity.size, most_entries);
}

void write_once(Writer& out, const List& list) {
  const Entries entries = list.first.front().second;
  // An entry smaller than the places' disagreement about it has no digit worth showing.
  write_entries(out, *list.quantity, " (" + whereabouts(list) + ")", [&](std::size_t k) {
    return std::abs(entries[k]) <= list.spread(k) ? 0 : entries[k];
  });
}

void write_by_place(Writer& out, const List& list) {
  const double least = std::ranges::min(list.lowest);
  const double greatest = std::ranges::max(list.highest);
  out << title_of(*list.quantity) << " (at " << counted(list.places, list.noun)
      << (least > greatest ? "" : fmt::format(", from {} to {}", spell(least), spell(greatest)))
      << ")\n";
  TextTable table;
  if (const auto& labels = list.quantity->labels; list.alike && !labels.empty()) {
    table.push_back({std::string(list.noun)});
    for (std::size_t k = 0; k < std::min(labels.size(), most_columns); ++k) {
      table.back().push_back(printable(labels[k]));
    }
  }
  for (const auto& [place, entries] : list.first) {
    table.push_back({place});
    for (std::size_t k = 0; k < std::min(entries.size(), most_columns); ++k) {
      table.back().push_back(spell(entries[k]));
    }
    if (entries.size() > most_columns) {
      table.back().push_back(fmt::format("... of {}", entries.size()));
    }
  }
  write_table(out, table);
  write_rest(out, list.places, most_places);
}

}  // namespace

void write_value_lists(Writer& out, const Values& values) {
  for (const Global& global : values.globals) {
    write_entries(out << '\n', global.quantity, {},
                  [&](std::size_t k) { return global.numbers[k]; });
  }
  const Lists lists = collect(values);
  const std::span<const List> all = lists.all();
  for (const List& list : all.first(std::min(all.size(), most_lists))) {
    out << '\n';
    if (list.agrees()) {
      write_once(out, list);
    } else {
      write_by_place(out, list);
    }
  }
  if (all.size() > most_lists) {
    out << '\n' << counted(all.size() - most_lists, "more name") << "; --json or --out gives all\n";
  }
}

}  // namespace netprox
