#include "cli/batch/plan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <netprox/error.hpp>

#include "cli/io/checksum.hpp"
#include "cli/io/text.hpp"

namespace netprox::cli {
namespace {

/// A long sweep is cut into chains, so that several jobs can share it.
constexpr std::size_t longest_chain = 32;

std::vector<std::string> param_names(const std::vector<Sweep>& sweeps) {
  std::vector<std::string> names;
  for (const Sweep& sweep : sweeps) {
    for (const std::string& name : sweep.names) {
      if (std::ranges::count(names, name) > 0) {
        throw Error(fmt::format("the param {} is swept twice", name));
      }
      names.push_back(name);
    }
  }
  return names;
}

std::vector<Run> multiply(const std::vector<Run>& runs, const Sweep& sweep) {
  if (runs.size() * sweep.rows.size() > most_runs) {
    throw Error(fmt::format("the batch has more runs than the limit of {}", most_runs));
  }
  std::vector<Run> product;
  for (const Run& run : runs) {
    for (const std::vector<std::string>& row : sweep.rows) {
      std::ranges::copy(row, std::back_inserter(product.emplace_back(run).values));
    }
  }
  return product;
}

/// Readable, safe in any file system, and made distinct by a hash of the exact spelling.
std::string folder_name(const Plan& plan, const Run& run) {
  std::string readable = run.file.stem().string();
  Checksum checksum;
  checksum.add_field(run.file.lexically_normal().string());
  for (const auto& [name, value] : plan.params_of(run)) {
    readable += fmt::format("_{}={}", name, value);
    checksum.add_field(name);
    checksum.add_field(value);
  }
  readable.resize(std::min<std::size_t>(readable.size(), 80));
  const auto is_unsafe = [](unsigned char c) {
    return std::isalnum(c) == 0 && c != '=' && c != '.' && c != '-';
  };
  std::ranges::replace_if(readable, is_unsafe, '_');
  return fmt::format("runs/{}_{:08x}", readable, checksum.value() >> 32);
}

void name_folders(Plan& plan) {
  std::map<std::string, int> uses;
  for (Run& run : plan.runs) {
    run.folder = folder_name(plan, run);
    if (const int use = ++uses[run.folder]; use > 1) {
      run.folder += fmt::format("_{}", use);
    }
  }
}

/// Chains follow the last sweep that has several rows, in nearly equal pieces.
std::vector<Chain> make_chains(std::size_t runs, const std::vector<Sweep>& sweeps, bool cold) {
  std::size_t length = 1;
  for (const Sweep& sweep : sweeps) {
    if (!cold && sweep.rows.size() > 1) {
      length = sweep.rows.size();
    }
  }
  const std::size_t pieces = (length + longest_chain - 1) / longest_chain;
  std::vector<Chain> chains;
  for (std::size_t first = 0; first < runs; first += length) {
    for (std::size_t piece = 0; piece < pieces; ++piece) {
      chains.push_back({first + piece * length / pieces, first + (piece + 1) * length / pieces});
    }
  }
  return chains;
}

}  // namespace

std::map<std::string, std::string> Plan::params_of(const Run& run) const {
  std::map<std::string, std::string> given;
  for (std::size_t k = 0; k < params.size(); ++k) {
    if (!run.values[k].empty()) {
      given[params[k]] = run.values[k];
    }
  }
  return given;
}

std::string Plan::name_of(const Run& run) const {
  std::string name = run.file.string();
  for (const auto& [param, value] : params_of(run)) {
    name += fmt::format(" {}={}", param, value);
  }
  return printable(name);
}

Plan make_plan(const std::vector<std::filesystem::path>& files, const std::vector<Sweep>& sweeps,
               bool cold) {
  Plan plan;
  plan.params = param_names(sweeps);
  for (const std::filesystem::path& file : files) {
    plan.runs.push_back({file, {}, {}});
  }
  for (const Sweep& sweep : sweeps) {
    plan.runs = multiply(plan.runs, sweep);
  }
  name_folders(plan);
  plan.chains = make_chains(plan.runs.size(), sweeps, cold);
  return plan;
}

}  // namespace netprox::cli
