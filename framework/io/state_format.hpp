#pragma once

#include <cstddef>
#include <cstdint>
#include <netprox/solution.hpp>
#include <string>
#include <string_view>

#include "framework/io/writer.hpp"

// A state file is these little-endian 8-byte words:
//
//   "NPXSTATE", version, network, stamp, part, parts, rounds, P, N,
//   places[P], forms[P], sizes[P], numbers[N], any bases, the XXH64 of all the bytes before it.
//
// A basis, which makes the version 2, is L and M, L bytes of names that each end in 0, and M
// doubles.
namespace netprox {

/// Which network and checkpoint a file belongs to, and which part of it the file is.
struct StateLabel {
  std::uint64_t network = 0;
  std::uint64_t stamp = 0;  ///< microseconds since 1970 on rank 0; the same in all parts
  std::uint64_t part = 0;
  std::uint64_t parts = 1;
};

inline constexpr std::size_t state_header_bytes = 72;

/// The checksum of all edges' ends, as 4-byte words. The nodes' ids do not count.
std::uint64_t network_checksum(const Graph& graph);

void write_state(Writer& out, const State& state, const StateLabel& label);

/// These throw Error, naming `file`, for one that is damaged or newer than this program.
/// The label needs only the header.
StateLabel parse_state_label(std::string_view bytes, const std::string& file);
State parse_state(std::string_view bytes, const std::string& file);

}  // namespace netprox
