#include "cli/batch/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <netprox/error.hpp>

#include "framework/io/checksum.hpp"
#include "framework/io/text.hpp"

namespace netprox::cli {
namespace {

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

Plan make_plan(const std::vector<std::filesystem::path>& files, const std::vector<Sweep>& sweeps) {
  Plan plan;
  plan.params = param_names(sweeps);
  for (const std::filesystem::path& file : files) {
    plan.runs.push_back({file, {}, {}});
  }
  for (const Sweep& sweep : sweeps) {
    plan.runs = multiply(plan.runs, sweep);
    plan.path_length = sweep.rows.size() > 1 ? sweep.rows.size() : plan.path_length;
  }
  name_folders(plan);
  return plan;
}

std::vector<Chain> make_chains(std::size_t runs, std::size_t path_length, std::size_t workers) {
  const std::size_t paths = runs / path_length;
  const std::size_t pieces = std::min((workers + paths - 1) / paths, path_length);
  std::vector<Chain> chains;
  for (std::size_t first = 0; first < runs; first += path_length) {
    for (std::size_t piece = 0; piece < pieces; ++piece) {
      chains.push_back(
          {first + piece * path_length / pieces, first + (piece + 1) * path_length / pieces});
    }
  }
  return chains;
}

}  // namespace netprox::cli
