#include "framework/io/certificate_json.hpp"

#include <utility>

#include "framework/io/text.hpp"

namespace netprox {
namespace {

void open_at_place(Writer& out, bool of_network, bool at_edge, Index place, const Graph& graph) {
  if (of_network) {
    out << "\n{\"network\":true";
  } else if (at_edge) {
    out << "\n{\"edge\":" << place + 1;
  } else {
    write_json_string(out << "\n{\"node\":", graph.id(place));
  }
}

}  // namespace

void write_certificate_json(Writer& out, const Certificate& certificate, const Graph& graph) {
  out << "{\"margin\":" << certificate.margin
      << ",\"backward_error\":" << certificate.backward_error << ",\"rows\":[";
  std::string_view separator;
  for (const Certificate::Row& row : certificate.rows) {
    open_at_place(out << std::exchange(separator, ","), row.source.scope == Source::Scope::network,
                  row.at_edge, row.place, graph);
    out << ",\"line\":" << row.source.line << ",\"column\":" << row.source.column;
    write_json_string(out << ",\"text\":", row.source.text);
    out << ",\"row\":" << row.row + 1 << ",\"multiplier\":" << row.multiplier << '}';
  }
  out << "],\"direction\":[";
  separator = {};
  for (const Certificate::Move& move : certificate.direction) {
    open_at_place(out << std::exchange(separator, ","), move.of_network, move.at_edge, move.place,
                  graph);
    write_json_string(out << ",\"name\":", move.variable);
    if (move.port_of_edge) {
      out << ",\"port_of_edge\":" << *move.port_of_edge + 1;
    }
    out << ",\"entry\":" << move.entry + 1 << ",\"rate\":" << move.rate << '}';
  }
  out << "]}";
}

}  // namespace netprox
