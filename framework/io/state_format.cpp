#include "framework/io/state_format.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <utility>
#include <vector>

#include "framework/io/checksum.hpp"

namespace netprox {
namespace {

static_assert(std::endian::native == std::endian::little, "state files are little-endian");

constexpr std::array<char, 8> magic{'N', 'P', 'X', 'S', 'T', 'A', 'T', 'E'};
constexpr std::uint64_t version_without_bases = 1;
constexpr std::uint64_t version_with_bases = 2;
constexpr std::size_t word = 8;

struct Header {
  std::array<char, 8> start = magic;
  std::uint64_t version = version_without_bases;
  StateLabel label;
  std::int64_t rounds = 0;
  std::uint64_t places = 0;
  std::uint64_t numbers = 0;
};
static_assert(sizeof(Header) == state_header_bytes);

template <typename T>
std::string_view bytes_of(const T* first, std::size_t count = 1) {
  return {reinterpret_cast<const char*>(first), count * sizeof(T)};
}

template <typename T>
std::vector<T> take(std::string_view& bytes, std::size_t count) {
  std::vector<T> values(count);
  bytes.remove_prefix(bytes.copy(reinterpret_cast<char*>(values.data()), count * sizeof(T)));
  return values;
}

void require(bool holds, const std::string& file, std::string_view otherwise) {
  if (!holds) {
    throw Error(fmt::format("the state {} is damaged: {}", file, otherwise));
  }
}

Header parse_header(std::string_view bytes, const std::string& file) {
  require(bytes.size() >= sizeof(Header), file, "it is cut short");
  const Header header = take<Header>(bytes, 1).front();
  require(header.start == magic, file, "it does not start as a netprox state does");
  if (header.version != version_without_bases && header.version != version_with_bases) {
    throw Error(
        fmt::format("the state {} has format version {}: it needs a newer netprox, or is "
                    "damaged",
                    file, header.version));
  }
  require(header.label.part < header.label.parts, file, "its header is not valid");
  return header;
}

bool are_finite(const std::vector<double>& numbers) {
  return std::ranges::all_of(numbers, [](double x) { return std::isfinite(x); });
}

std::string bytes_of(const std::vector<Basis>& bases) {
  std::string bytes;
  for (const Basis& basis : bases) {
    std::string names;
    for (const std::string& name : basis.variables) {
      names += name + '\0';
    }
    const std::array<std::uint64_t, 2> sizes{names.size(), basis.matrix.size()};
    bytes.append(bytes_of(&sizes)).append(names);
    bytes.append(bytes_of(basis.matrix.data(), basis.matrix.size()));
  }
  return bytes;
}

Basis take_basis(std::string_view& bytes, const std::string& file) {
  require(bytes.size() >= 2 * word, file, "a basis is cut short");
  const std::vector<std::uint64_t> sizes = take<std::uint64_t>(bytes, 2);
  require(sizes[0] <= bytes.size() && sizes[1] <= (bytes.size() - sizes[0]) / word, file,
          "a basis is cut short");
  Basis basis;
  std::string name;
  for (const char letter : take<char>(bytes, sizes[0])) {
    letter == '\0' ? basis.variables.push_back(std::exchange(name, {})) : name.push_back(letter);
  }
  basis.matrix = take<double>(bytes, sizes[1]);
  require(are_finite(basis.matrix), file, "a basis holds a number that is not finite");
  return basis;
}

bool sizes_add_up(const State& state) {
  std::uint64_t left = state.numbers.size();
  for (const std::uint64_t size : state.sizes) {
    if (size > left) {
      return false;
    }
    left -= size;
  }
  return left == 0;
}

}  // namespace

std::uint64_t network_checksum(const Graph& graph) {
  static_assert(sizeof(Edge) == word);
  Checksum checksum;
  checksum.add(bytes_of(graph.edges().data(), graph.num_edges()));
  return checksum.value();
}

void write_state(Writer& out, const State& state, const StateLabel& label) {
  const std::size_t places = state.places.size();
  const std::string bases = bytes_of(state.bases);
  const Header header{magic,  bases.empty() ? version_without_bases : version_with_bases,
                      label,  state.rounds,
                      places, state.numbers.size()};
  Checksum checksum;
  for (const std::string_view bytes :
       {bytes_of(&header), bytes_of(state.places.data(), places),
        bytes_of(state.forms.data(), places), bytes_of(state.sizes.data(), places),
        bytes_of(state.numbers.data(), state.numbers.size()), std::string_view(bases)}) {
    checksum.add(bytes);
    out << bytes;
  }
  const std::uint64_t sum = checksum.value();
  out << bytes_of(&sum);
}

StateLabel parse_state_label(std::string_view bytes, const std::string& file) {
  return parse_header(bytes, file).label;
}

State parse_state(std::string_view bytes, const std::string& file) {
  const Header header = parse_header(bytes, file);
  const std::uint64_t least = sizeof header + word * (3 * header.places + header.numbers + 1);
  require(std::max(header.places, header.numbers) <= bytes.size() &&
              (header.version == version_with_bases ? bytes.size() > least : bytes.size() == least),
          file, "its length is wrong");
  Checksum checksum;
  checksum.add(bytes.substr(0, bytes.size() - word));
  std::string_view last = bytes.substr(bytes.size() - word);
  require(take<std::uint64_t>(last, 1).front() == checksum.value(), file, "its checksum is wrong");
  bytes.remove_prefix(sizeof header);
  bytes.remove_suffix(word);

  State state;
  state.rounds = header.rounds;
  state.places = take<std::uint64_t>(bytes, header.places);
  state.forms = take<std::uint64_t>(bytes, header.places);
  state.sizes = take<std::uint64_t>(bytes, header.places);
  state.numbers = take<double>(bytes, header.numbers);
  while (!bytes.empty()) {
    state.bases.push_back(take_basis(bytes, file));
  }
  require(sizes_add_up(state), file, "its sizes do not add up");
  require(are_finite(state.numbers), file, "it holds a number that is not finite");
  return state;
}

}  // namespace netprox
