#include "framework/runtime/parallel/wavefront.hpp"

#include <algorithm>

#include "framework/support/bytes.hpp"
#include "framework/support/fast_paths.hpp"

namespace netprox {

Wavefront::Wavefront(const Program& program, const Schedules& schedules, Workers& workers,
                     Transport& transport)
    : workers_(workers) {
  // Less than this stays in the cache anyway.
  constexpr std::size_t fewest_slots = 400'000;
  if (program.num_slots >= fewest_slots && !program.merged_system && program.exact_links.empty() &&
      is_on(FastPath::waves)) {
    levels_ = levels_of(program, schedules);
    cut_into_bands(workers.count());
    // A front spans two levels for each round, and should be a small part of a band.
    most_rounds_ = static_cast<std::int64_t>(levels_.size() / bands_.size() / 8);
  }
  // A rank whose waves went further than its neighbours would keep them waiting, and then wait for
  // them.
  for (const std::string& bytes : transport.all_gather((ByteWriter() << most_rounds_).bytes())) {
    most_rounds_ = std::min(most_rounds_, ByteReader(bytes).read<std::int64_t>());
  }
}

/// Pieces are of about equal work.
void Wavefront::cut_into_bands(std::size_t count) {
  std::size_t total = 0;
  for (std::size_t l = 1; l < levels_.size(); ++l) {
    total += levels_[l].size();
  }
  bands_ = {{1, 1}};
  for (std::size_t l = 1, before = 0; l < levels_.size(); before += levels_[l++].size()) {
    if (before * count >= total * bands_.size()) {
      bands_.push_back({l, l});
    }
    ++bands_.back().end;
  }
}

bool Wavefront::is_reached(const Band& band, std::size_t level, std::size_t half_step) const {
  const bool is_free_below = band.first == 1 && levels_[0].empty();
  const bool is_free_above = band.end == levels_.size();
  return (is_free_below || level >= band.first + half_step) &&
         (is_free_above || level + half_step < band.end);
}

void Wavefront::advance(std::size_t half_steps, const Visit& visit) {
  workers_.run_each(bands_.size(), [&](std::size_t b) {
    const Band& band = bands_[b];
    for (std::size_t front = band.first + band.first % 2; front < band.end + half_steps;
         front += 2) {
      for (std::size_t h = 0; h < half_steps && band.first + h <= front; ++h) {
        if (const std::size_t level = front - h; level < band.end && is_reached(band, level, h)) {
          for (const Piece& piece : levels_[level]) {
            visit(piece, h);
          }
        }
      }
    }
  });
}

void Wavefront::close_seams(std::size_t half_step, const Visit& visit) {
  seams_.clear();
  for (const Band& band : bands_) {
    for (std::size_t l = band.first + (band.first + half_step) % 2; l < band.end; l += 2) {
      if (!is_reached(band, l, half_step)) {
        for (const Piece& piece : levels_[l]) {
          seams_.push_back(&piece);
        }
      }
    }
  }
  workers_.run_each(seams_.size(), [&](std::size_t s) { visit(*seams_[s], half_step); });
}

}  // namespace netprox
