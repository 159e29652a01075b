#include "bench/grid_case.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <random>

namespace netprox::bench {
namespace {

namespace fs = std::filesystem;

std::vector<double> patchy_signal(std::size_t side, std::size_t columns) {
  constexpr std::size_t patch_side = 16;
  std::mt19937_64 random(1);
  std::normal_distribution<double> normal;
  const std::size_t patches = (side + patch_side - 1) / patch_side;
  std::vector<double> levels(patches * patches * columns);
  std::ranges::generate(levels, [&] { return normal(random); });
  std::vector<double> signal(side * side * columns);
  for (std::size_t entry = 0; entry < signal.size(); ++entry) {
    const std::size_t node = entry / columns;
    const std::size_t patch = node / side / patch_side * patches + node % side / patch_side;
    signal[entry] = levels[patch * columns + entry % columns] + 0.5 * normal(random);
  }
  return signal;
}

void write_npy(const fs::path& path, const std::vector<double>& values, std::size_t columns) {
  const std::string header =
      fmt::format("{{'descr': '<f8', 'fortran_order': False, 'shape': ({}, {}), }}",
                  values.size() / columns, columns);
  std::ofstream file(path, std::ios::binary);
  file.exceptions(std::ios::failbit | std::ios::badbit);
  // Version 1.0, then 118 bytes of header.
  file << std::string("\x93NUMPY\x01\x00\x76\x00", 10) << fmt::format("{:117}\n", header);
  file.write(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double));
}

}  // namespace

GridCase::GridCase(const std::string& name, std::size_t side, std::size_t columns, double weight)
    : side_(side),
      columns_(columns),
      weight_(weight),
      signal_(patchy_signal(side, columns)),
      file_(fs::path(NETPROX_BUILD_DIR) / "bench/micro" / name / "grid.prox") {
  fs::create_directories(file_.parent_path());
  fs::copy_file(NETPROX_SOURCE_DIR "/bench/problems/grid.prox", file_,
                fs::copy_options::overwrite_existing);
  write_npy(file_.parent_path() / "signal.npy", signal_, columns);
}

LoadedProblem GridCase::load() const {
  static const Registry registry = Registry::standard();
  LoadSettings settings;
  settings.params["weight"] = fmt::format("{}", weight_);
  return load_file(file_, registry, settings);
}

double GridCase::objective(const Graph& graph, std::span<const double> x) const {
  double total = 0;
  for (std::size_t entry = 0; entry < x.size(); ++entry) {
    total += 0.5 * (x[entry] - signal_[entry]) * (x[entry] - signal_[entry]);
  }
  for (const Edge& edge : graph.edges()) {
    double squares = 0;
    for (std::size_t c = 0; c < columns_; ++c) {
      const double jump = x[edge.from * columns_ + c] - x[edge.to * columns_ + c];
      squares += jump * jump;
    }
    total += weight_ * std::sqrt(squares);
  }
  return total;
}

}  // namespace netprox::bench
