#include "cli/batch/fingerprints.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace netprox::cli {

Fingerprints::Fingerprints(const Registry& registry, const Flags& flags, bool cold) {
  common_.add_field(NETPROX_VERSION);
  common_.add_field(cold ? "cold" : "warm");
  common_.add_field(flags.load.allow_file_plugins ? "file plugins" : "no file plugins");
  for (const report::Setting& setting : flags.solver.given()) {
    common_.add_field(setting.name + '=' + setting.value);
  }
  for (const Registry::Entry& entry : registry.entries()) {
    common_.add_field(of_file(entry.function->library()));
  }
}

void Fingerprints::sign(Record& record, const LoadSettings& load,
                        const std::vector<std::filesystem::path>& inputs) {
  record.fingerprint = of_settings(load);
  for (const std::filesystem::path& input : inputs) {
    record.inputs[input.string()] = of_file(input);
  }
}

bool Fingerprints::is_current(const Record& record, const LoadSettings& load) {
  return record.fingerprint == of_settings(load) &&
         std::ranges::all_of(record.inputs, [&](const auto& input) {
           return !input.second.empty() && input.second == of_file(input.first);
         });
}

std::string Fingerprints::of_settings(const LoadSettings& load) const {
  Checksum checksum = common_;
  for (const auto& [name, value] : load.params) {
    checksum.add_field(name);
    checksum.add_field(value);
  }
  return fmt::format("{:016x}", checksum.value());
}

std::string Fingerprints::of_file(const std::filesystem::path& file) {
  const std::scoped_lock lock(mutex_);
  const auto [known, is_new] = files_.try_emplace(file);
  if (is_new) {
    const std::optional<std::uint64_t> checksum = checksum_of_file(file);
    known->second = checksum ? fmt::format("{:016x}", *checksum) : "";
  }
  return known->second;
}

}  // namespace netprox::cli
