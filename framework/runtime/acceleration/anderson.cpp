#include "framework/runtime/acceleration/anderson.hpp"

#include <array>
#include <cmath>

#include "framework/runtime/policy/settings.hpp"
#include "framework/simd/vectors.hpp"
#include "framework/support/scratch.hpp"

namespace netprox {

Anderson::Anderson(std::size_t size, std::size_t memory, Workers& workers, Transport& transport)
    : size_(size),
      memory_(memory),
      workers_(workers),
      transport_(transport),
      image_(size),
      residual_(size),
      weights_(size),
      last_image_(size),
      last_residual_(size),
      best_image_(size),
      lengths_(memory),
      gram_(memory) {
  // A short run never touches most of these pages.
  image_changes_.reserve(size * memory);
  residual_changes_.reserve(size * memory);
}

void Anderson::forget() {
  gram_.clear();
  oldest_ = 0;
}

void Anderson::restart() {
  forget();
  has_last_ = false;
  squares_ = {};
  rounds_without_gain_ = 0;
}

/// The first `columns` of the ring times the newest, then times g; and |g|^2.
std::vector<double> Anderson::take_products(std::size_t newest, std::size_t columns) {
  std::vector<double> products(2 * columns + 1);
  constexpr std::size_t width = 4;
  const auto take = [&](std::size_t task) {
    const std::size_t first = task * width;
    const MatrixView some{residual_changes_.data() + first * size_, size_,
                          std::min(width, columns - first)};
    transposed_product(some, residual_changes_.data() + newest * size_, &products[first]);
    transposed_product(some, residual_.data(), &products[columns + first]);
  };
  workers_.run_each((columns + width - 1) / width, take,
                    static_cast<double>(size_ * columns) * settings::anderson_entry_work);
  products.back() = dot(residual_.data(), residual_.data(), size_);
  transport_.sum(products);
  return products;
}

void Anderson::combine(const std::vector<double>& mix, double* move) {
  std::fill_n(move, size_, 0.0);
  constexpr std::size_t height = 512;
  const auto add_rows = [&](std::size_t task) {
    const std::size_t first = task * height;
    add_product({image_changes_.data() + first, std::min(height, size_ - first), mix.size(), size_},
                mix.data(), move + first);
  };
  workers_.run_each((size_ + height - 1) / height, add_rows,
                    static_cast<double>(size_ * mix.size()) * settings::anderson_entry_work);
}

void Anderson::extrapolate(const std::vector<double>& mix, std::span<double> next) {
  Scratch scratch;
  double* move = scratch.take(size_);
  double* weighted = scratch.take(size_);
  combine(mix, move);
  multiply_entries(1, weights_.data(), move, weighted, size_);
  std::array sums{dot(weighted, weighted, size_), dot(weighted, residual_.data(), size_), 0.0};
  multiply_entries(1, weights_.data(), image_.data(), weighted, size_);
  sums[2] = dot(weighted, weighted, size_);
  transport_.sum(sums);
  std::ranges::copy(image_, next.begin());
  if (const double share = share_of_move({sums[0], sums[1], sums[2], squares_.now}); share != 0) {
    add_multiple(share, move, next.data(), size_);
  }
}

/// Adds the latest changes to the memory. Returns its products with g, and then |g|^2.
std::vector<double> Anderson::remember() {
  if (!has_last_) {
    return take_products(0, 0);
  }
  if (gram_.size() == memory_) {
    gram_.drop_first();
    oldest_ = in_ring(1);
  }
  const std::size_t older = gram_.size();
  const std::size_t newest = in_ring(older);
  for (AlignedVector* changes : {&image_changes_, &residual_changes_}) {
    changes->resize(std::max(changes->size(), (newest + 1) * size_));
  }
  std::ranges::transform(image_, last_image_, image_changes_.data() + newest * size_,
                         std::minus<>());
  std::ranges::transform(residual_, last_residual_, residual_changes_.data() + newest * size_,
                         std::minus<>());
  std::vector<double> products = take_products(newest, older + 1);
  lengths_[newest] = products[newest] > 0 ? std::sqrt(products[newest]) : INFINITY;
  std::vector<double> cosines(older);
  for (std::size_t age = 0; age < older; ++age) {
    cosines[age] = products[in_ring(age)] / (lengths_[in_ring(age)] * lengths_[newest]);
  }
  gram_.append(cosines.data(), 1, settings::anderson_regularisation);
  products.erase(products.begin(), products.begin() + static_cast<std::ptrdiff_t>(older + 1));
  return products;
}

std::vector<double> Anderson::best_mix(const double* products) const {
  std::vector<double> scaled(gram_.size());
  for (std::size_t age = 0; age < scaled.size(); ++age) {
    scaled[age] = products[in_ring(age)] / lengths_[in_ring(age)];
  }
  gram_.solve(scaled.data());
  std::vector<double> mix(scaled.size());
  for (std::size_t age = 0; age < scaled.size(); ++age) {
    mix[in_ring(age)] = -scaled[age] / lengths_[in_ring(age)];
  }
  return mix;
}

void Anderson::advance(std::span<double> next) {
  const std::vector<double> products = remember();
  squares_.now = products.back();
  ++rounds_without_gain_;
  if (squares_.now < squares_.least) {
    squares_.least = squares_.now;
    best_image_ = image_;
    rounds_without_gain_ = 0;
  }
  const Safeguard safeguard = safeguard_for(squares_);
  std::vector<double> mix = best_mix(products.data());
  if (safeguard != Safeguard::extrapolate || !all_finite(mix.data(), mix.size())) {
    forget();
    mix.clear();
  }
  has_last_ = safeguard != Safeguard::go_back;
  if (!has_last_) {
    std::ranges::copy(best_image_, next.begin());
    return;
  }
  extrapolate(mix, next);
  squares_.last = squares_.now;
  std::swap(image_, last_image_);
  std::swap(residual_, last_residual_);
}

}  // namespace netprox
