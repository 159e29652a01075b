#include "framework/support/first_fault.hpp"

#include "framework/support/bytes.hpp"

namespace netprox {

void FirstFault::record(std::uint64_t order, std::string message) {
  if (!fault_ || order < fault_->first) {
    fault_.emplace(order, std::move(message));
  }
}

void FirstFault::agree(Transport& transport) const {
  ByteWriter own;
  if (fault_) {
    own << fault_->first << fault_->second;
  }
  FirstFault first;
  for (const std::string& bytes : transport.all_gather(own.bytes())) {
    if (!bytes.empty()) {
      ByteReader reader(bytes);
      const auto order = reader.read<std::uint64_t>();
      first.record(order, reader.read<std::string>());
    }
  }
  if (first.fault_) {
    throw Error(first.fault_->second);
  }
}

}  // namespace netprox
