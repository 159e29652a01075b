#include "cli/batch/fingerprints.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace netprox::cli {

Fingerprints::Fingerprints(const Registry& registry, const Flags& flags, bool cold, Shelf& shelf)
    : shelf_(shelf) {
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
                        const std::vector<std::filesystem::path>& inputs,
                        std::filesystem::file_time_type start) {
  record.fingerprint = of_settings(load);
  for (const std::filesystem::path& input : inputs) {
    const std::string checksum = of_file(input);
    std::error_code ignored;
    const auto date = std::filesystem::last_write_time(input, ignored);
    const bool is_unsettled = start < date && date <= std::filesystem::file_time_type::clock::now();
    record.inputs[input.string()] = is_unsettled ? "" : checksum;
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
  std::error_code ignored;
  const auto [known, is_new] = files_.try_emplace(fmt::format(
      "checksum {} {} {}", std::filesystem::file_size(file, ignored),
      std::filesystem::last_write_time(file, ignored).time_since_epoch().count(), file.string()));
  if (is_new) {
    known->second = shelf_.get(known->first, [&] {
      const std::optional<std::uint64_t> checksum = checksum_of_file(file);
      return checksum ? fmt::format("{:016x}", *checksum) : "";
    });
  }
  return known->second;
}

}  // namespace netprox::cli
