#pragma once

#include <map>
#include <string>
#include <vector>

#include "framework/compile/program.hpp"

namespace netprox {

/// Gives each entry of each variable one number for all places and ranks. Those of one basis share
/// a number: whitening has given them one unit.
class Pool {
 public:
  /// Every rank must make one.
  Pool(const Program& program, Transport& transport);

  std::size_t size() const { return size_; }

  /// The numbers of the entries of any member.
  template <typename Field>
  std::vector<Index> numbers_of(const Batch<Field>& batch) const {
    std::vector<Index> all;
    for (const Field& field : batch.fields) {
      const Numbers& numbers = variables_.at({field.part.name, field.part.whole_size});
      for (std::size_t k = 0; k < field.size; ++k) {
        all.push_back(static_cast<Index>(numbers.first + numbers.stride * (field.part.offset + k)));
      }
    }
    return all;
  }

  /// For each entry of x, the value at its number.
  std::vector<double> spread(const std::vector<double>& pooled) const;

 private:
  struct Numbers {
    std::size_t first = 0;
    std::size_t stride = 0;
  };

  const Program& program_;
  std::map<std::pair<std::string, std::size_t>, Numbers> variables_;
  std::size_t size_ = 0;
};

}  // namespace netprox
