#include "framework/scaling/pool.hpp"

#include <utility>

#include "framework/support/bytes.hpp"

namespace netprox {

Pool::Pool(const Program& program, Transport& transport) : program_(program) {
  for_batches(program, [&](const auto& batch) {
    for (const auto& field : batch.fields) {
      variables_.try_emplace({field.part.name, field.part.whole_size});
    }
  });
  ByteWriter own;
  for (const auto& [key, variable] : variables_) {
    own << key.first << key.second;
  }
  for (const std::string& bytes : transport.all_gather(own.bytes())) {
    for (ByteReader in(bytes); !in.at_end();) {
      variables_.try_emplace({in.read<std::string>(), in.read<std::size_t>()});
    }
  }
  size_ = program.bases.size();
  for (auto& [key, variable] : variables_) {
    const std::string& name = key.first;
    const auto basis = std::ranges::find_if(program.bases, [&](const Basis& some) {
      return std::ranges::count(some.variables, name) > 0;
    });
    variable = basis == program.bases.end()
                   ? Numbers{std::exchange(size_, size_ + key.second), 1}
                   : Numbers{static_cast<std::size_t>(basis - program.bases.begin()), 0};
  }
}

std::vector<double> Pool::spread(const std::vector<double>& pooled) const {
  std::vector<double> values(program_.num_entries);
  const auto spread_over = [&](const auto& batch) {
    const std::vector<Index> numbers = numbers_of(batch);
    const Index* number = numbers.data();
    for (const auto& field : batch.fields) {
      for (std::size_t m = 0; m < batch.places.count(); ++m) {
        std::transform(number, number + field.size, &values[field.start_of(m)],
                       [&](Index n) { return pooled[n]; });
      }
      number += field.size;
    }
  };
  std::ranges::for_each(program_.second_half, spread_over);
  for (const Batch<SlotField>& batch : program_.first_half) {
    if (batch.places.reach != Reach::local) {
      spread_over(batch);
    }
  }
  return values;
}

}  // namespace netprox
