#include "dsl/elaborate/scope/joint_records.hpp"

namespace netprox::elaborate {

Disclosure JointRecords::disclosure() const {
  std::map<Index, Disclosure::Site> sites;
  for (const auto& [node, parts] : held) {
    sites[node].holds = {parts.begin(), parts.end()};
  }
  for (const auto& [node, parts] : sent) {
    sites[node].sends = {parts.begin(), parts.end()};
  }
  return {std::move(sites), {to_all.begin(), to_all.end()}};
}

}  // namespace netprox::elaborate
