#include <algorithm>
#include <netprox/problem.hpp>

namespace netprox {

Constants Constants::shared(std::vector<double> values) {
  const std::size_t size = values.size();
  Constants constants = per_member(std::move(values), size);
  constants.stride_ = 0;
  return constants;
}

Constants Constants::per_member(std::vector<double> values, std::size_t size) {
  Constants constants;
  constants.storage_ = std::make_shared<const std::vector<double>>(std::move(values));
  constants.data_ = constants.storage_->data();
  constants.size_ = constants.stride_ = size;
  return constants;
}

Constants Constants::select(std::span<const Index> members) const {
  if (is_shared()) {
    return *this;
  }
  std::vector<double> values(members.size() * size_);
  for (std::size_t m = 0; m < members.size(); ++m) {
    std::copy_n(of(members[m]), size_, values.data() + m * size_);
  }
  return per_member(std::move(values), size_);
}

}  // namespace netprox
