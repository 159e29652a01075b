#include "framework/io/checkpoints.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <fstream>
#include <functional>
#include <map>
#include <utility>

#include "framework/io/deal_state.hpp"
#include "framework/io/files.hpp"
#include "framework/io/names.hpp"
#include "framework/support/bytes.hpp"
#include "framework/support/ranks.hpp"
#include "framework/support/read_bytes.hpp"

namespace netprox {
namespace {

namespace fs = std::filesystem;
using Part = Checkpoint::Part;

constexpr std::string_view part_prefix = "state-";

std::uint64_t stamp_now() {
  const auto now = std::chrono::system_clock::now().time_since_epoch();
  return std::chrono::duration_cast<std::chrono::microseconds>(now).count();
}

/// None where the folder is missing: it may be on another machine.
std::vector<fs::path> entries_starting(const fs::path& folder, std::string_view prefix) {
  std::vector<fs::path> found;
  std::error_code fault;
  for (fs::directory_iterator entry(folder, fault), end; entry != end; entry.increment(fault)) {
    if (entry->path().filename().string().starts_with(prefix)) {
      found.push_back(entry->path());
    }
  }
  return found;
}

std::vector<fs::path> part_files(const fs::path& folder) {
  std::vector<fs::path> files = entries_starting(folder, part_prefix);
  std::erase_if(files, [](const fs::path& file) { return file.extension() != ".bin"; });
  return files;
}

std::vector<fs::path> state_files(const fs::path& path) {
  std::error_code ignored;
  if (fs::is_regular_file(path, ignored)) {
    return {path};
  }
  std::vector<fs::path> files;
  if (fs::exists(path / state_file, ignored)) {
    files.push_back(path / state_file);
  }
  for (const fs::path& folder : entries_starting(path, rank_folder_prefix)) {
    std::ranges::copy(part_files(folder), std::back_inserter(files));
  }
  return files;
}

StateLabel read_label(const fs::path& file) {
  std::ifstream in(file, std::ios::binary);
  if (!in) {
    throw_errno("read", file.string());
  }
  std::string header(state_header_bytes, '\0');
  in.read(header.data(), std::ssize(header));
  header.resize(in.gcount());
  return parse_state_label(header, file.string());
}

/// Every state file that any rank can see, in rank order.
std::vector<Part> parts_in_sight(const fs::path& path, Transport& transport) {
  ByteWriter own;
  on_every_rank(transport, [&] {
    for (const fs::path& file : state_files(path)) {
      own << read_label(file) << transport.rank() << file.string();
    }
  });
  std::vector<Part> parts;
  for (const std::string& bytes : transport.all_gather(own.bytes())) {
    for (ByteReader reader(bytes); !reader.at_end();) {
      Part& part = parts.emplace_back();
      reader >> part.label >> part.reader >> part.file;
    }
  }
  return parts;
}

/// Each part once, read by the rank that wrote it where that can see it. Empty where none is whole.
std::vector<Part> newest_whole(const std::vector<Part>& in_sight) {
  using Identity = std::pair<std::uint64_t, std::uint64_t>;
  std::map<Identity, std::map<std::uint64_t, Part>, std::greater<>> checkpoints;
  for (const Part& part : in_sight) {
    auto& known = checkpoints[{part.label.stamp, part.label.parts}];
    if (!known.contains(part.label.part) || std::cmp_equal(part.reader, part.label.part)) {
      known[part.label.part] = part;
    }
  }
  std::vector<Part> whole;
  for (const auto& [identity, known] : checkpoints) {
    if (known.size() == identity.second) {
      for (const auto& [number, part] : known) {
        whole.push_back(part);
      }
      break;
    }
  }
  return whole;
}

void require_network(const Graph& graph, std::uint64_t network, const std::string& source) {
  if (network != network_checksum(graph)) {
    throw Error(
        fmt::format("the state in {} does not match this problem: its network differs", source));
  }
}

}  // namespace

Contents whole_state(const Graph& graph, const State& state) {
  return [&, stamp = stamp_now()](Writer& out) {
    write_state(out, state, {network_checksum(graph), stamp});
  };
}

void start_from_state(Solver& solver, const Graph& graph, const State& state, std::uint64_t network,
                      const std::string& source) {
  require_network(graph, network, source);
  if (!solver.start_from(state)) {
    throw Error(fmt::format(
        "the state in {} does not match this problem: its nodes, variables or sizes differ",
        source));
  }
}

void save_whole_state(const fs::path& folder, const Graph& graph, State own, Transport& transport) {
  const State whole = gather(std::move(own), transport);
  on_first_rank(transport, [&] { write_file(folder / state_file, whole_state(graph, whole)); });
}

void save_state_parts(const fs::path& folder, const Graph& graph, const State& own,
                      Transport& transport) {
  const std::string stamp = transport.broadcast(std::to_string(stamp_now()));
  const StateLabel label{network_checksum(graph), std::stoull(stamp),
                         static_cast<std::uint64_t>(transport.rank()),
                         static_cast<std::uint64_t>(transport.size())};
  const fs::path own_folder = rank_folder(folder, transport.rank());
  const fs::path file = own_folder / fmt::format("{}{}.bin", part_prefix, stamp);
  std::error_code ignored;
  try {
    on_every_rank(transport,
                  [&] { write_file(file, [&](Writer& out) { write_state(out, own, label); }); });
  } catch (const Error&) {
    fs::remove(file, ignored);
    throw;
  }
  for (const fs::path& other : part_files(own_folder)) {
    if (other != file) {
      fs::remove(other, ignored);
    }
  }
}

Checkpoint::Checkpoint(const fs::path& path, Transport& transport)
    : path_(path.string()), transport_(&transport) {
  const std::vector<Part> in_sight = parts_in_sight(path, transport);
  if (in_sight.empty()) {
    throw Error(fmt::format("there is no saved state in {}; --out writes one", path_));
  }
  parts_ = newest_whole(in_sight);
  if (parts_.empty()) {
    throw Error(fmt::format(
        "there is no whole checkpoint in {}: each lacks the state of one of its ranks", path_));
  }
}

void Checkpoint::start(Solver& solver, const Graph& graph,
                       const std::vector<int>& rank_of_node) const {
  State state;
  on_every_rank(*transport_, [&] {
    for (const Part& part : parts_) {
      if (part.reader != transport_->rank()) {
        continue;
      }
      State read = parse_state(read_bytes(part.file), part.file);
      if (state.places.empty()) {
        state = std::move(read);
      } else {
        state.append(read);
      }
    }
  });
  // Another network's places could not be dealt.
  const std::uint64_t network = parts_.front().label.network;
  require_network(graph, network, path_);
  start_from_state(solver, graph, deal_state(std::move(state), graph, rank_of_node, *transport_),
                   network, path_);
}

}  // namespace netprox
