#include "dsl/elaborate/values/numbers.hpp"

#include <cstring>
#include <numeric>
#include <string_view>
#include <unordered_map>

#include "dsl/elaborate/values/fault.hpp"

namespace netprox::elaborate {

Numbers::Numbers(std::vector<double> shared)
    : Numbers(std::make_shared<const std::vector<double>>(std::move(shared))) {}

Numbers::Numbers(std::shared_ptr<const std::vector<double>> shared)
    : storage_(std::move(shared)), data_(storage_->data()), size_(storage_->size()) {}

Numbers Numbers::filled(std::size_t size, double number) {
  check_constant_size(static_cast<double>(size));
  return Numbers(std::vector<double>(size, number));
}

bool Numbers::are_all(double number) const {
  return !varies() && !find([number](double x) { return x != number; });
}

Numbers Numbers::take(std::span<const Index> entries) const {
  return make(entries.size(), members_, [&](std::size_t m, double* out) {
    const double* in = of(m);
    std::ranges::transform(entries, out, [in](Index k) { return in[k]; });
  });
}

Numbers Numbers::select(std::span<const Index> members) const {
  if (!varies()) {
    return *this;
  }
  return make(size_, members.size(),
              [&](std::size_t m, double* out) { std::copy_n(of(members[m]), size_, out); });
}

bool Numbers::members_agree() const {
  // Each member equals the next just when the array equals itself shifted by one member.
  return members_ <= 1 || std::memcmp(of(0), of(1), (members_ - 1) * size_ * sizeof(double)) == 0;
}

Numbers Numbers::first_member() const {
  Numbers first = *this;
  first.members_ = 0;
  return first;
}

Numbers Numbers::uniform() const {
  if (members_agree()) {
    return first_member();
  }
  std::unordered_map<std::string_view, Index> classes;
  std::vector<Index> class_of_member(members_);
  std::string_view last;
  for (std::size_t m = 0; m < members_; ++m) {
    const std::string_view key(reinterpret_cast<const char*>(of(m)), size_ * sizeof(double));
    class_of_member[m] = key == last ? class_of_member[m - 1]
                                     : classes.try_emplace(key, classes.size()).first->second;
    last = key;
  }
  throw Split{std::move(class_of_member), classes.size()};
}

Numbers Numbers::alone() const {
  separate(members_);
  return first_member();
}

Constants Numbers::constants() const {
  if (members_agree()) {
    return Constants::shared({data_, data_ + size_});
  }
  return Constants::per_member({all().begin(), all().end()}, size_);
}

Numbers concatenate(const std::vector<Numbers>& parts) {
  if (parts.size() == 1) {
    return parts.front();
  }
  std::size_t size = 0;
  std::size_t members = 0;
  for (const Numbers& part : parts) {
    size += part.size();
    members = std::max(members, part.members());
  }
  return Numbers::make(size, members, [&](std::size_t m, double* out) {
    for (const Numbers& part : parts) {
      out = std::copy_n(part.of(m), part.size(), out);
    }
  });
}

void separate(std::size_t members) {
  if (members > 1) {
    std::vector<Index> class_of_member(members);
    std::iota(class_of_member.begin(), class_of_member.end(), 0);
    throw Split{std::move(class_of_member), members};
  }
}

Positions Positions::take(const Positions& inner) const {
  if (is_run && values.are_all(0)) {
    return inner;
  }
  const bool stays_run = is_run && inner.is_run;
  const std::size_t stored = stays_run ? 1 : inner.size;
  const auto fill = [&](std::size_t m, double* out) {
    for (std::size_t k = 0; k < stored; ++k) {
      out[k] = static_cast<double>(at(m, inner.at(m, k)));
    }
  };
  return {inner.size, Numbers::make(stored, joint_members(*this, inner), fill), stays_run};
}

std::vector<Index> Positions::uniform() const {
  const Positions shared{size, values.uniform(), is_run};
  std::vector<Index> places(size);
  for (std::size_t k = 0; k < size; ++k) {
    places[k] = static_cast<Index>(shared.at(0, k));
  }
  return places;
}

}  // namespace netprox::elaborate
