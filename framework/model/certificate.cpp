#include <algorithm>
#include <netprox/certificate.hpp>
#include <tuple>

#include "framework/model/source_bytes.hpp"

namespace netprox {

Certificate gather(Certificate own, Transport& transport) {
  ByteWriter out;
  if (transport.rank() != 0) {
    out << own.rows.size();
    for (const Certificate::Row& row : own.rows) {
      out << row.at_edge << row.place << row.source << row.row << row.multiplier;
    }
    for (const Certificate::Move& move : own.direction) {
      out << move.at_edge << move.place << move.variable << move.port_of_edge << move.entry
          << move.rate << move.of_network;
    }
  }
  const std::vector<std::string> parts = transport.gather(out.bytes());
  for (std::size_t rank = 1; rank < parts.size(); ++rank) {
    ByteReader in(parts[rank]);
    for (auto count = in.read<std::size_t>(); count > 0; --count) {
      Certificate::Row& row = own.rows.emplace_back();
      in >> row.at_edge >> row.place >> row.source >> row.row >> row.multiplier;
    }
    while (!in.at_end()) {
      Certificate::Move& move = own.direction.emplace_back();
      in >> move.at_edge >> move.place >> move.variable >> move.port_of_edge >> move.entry >>
          move.rate >> move.of_network;
    }
  }
  const auto place_of = [](const auto& item) { return std::pair(item.at_edge, item.place); };
  std::ranges::stable_sort(own.rows, {}, place_of);
  std::ranges::stable_sort(own.direction, {}, place_of);
  return own;
}

}  // namespace netprox
