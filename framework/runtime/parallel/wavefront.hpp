#pragma once

#include <cstdint>
#include <functional>
#include <netprox/transport.hpp>

#include "framework/runtime/parallel/levels.hpp"

namespace netprox {

/// Takes a long, thin network through several rounds while each stretch of it is in the cache.
///
/// Half-step h of level l needs only half-step h - 1 of levels l - 1 and l + 1, so a front with
/// l + h constant can move along: a *wave*. Each thread takes a *band* of levels, and stays h
/// levels away from another band or the border. What is left there, the *seams*, follows half-step
/// by half-step. Every piece sees the numbers that it would in plain rounds, so the bits are the
/// same.
class Wavefront {
 public:
  /// Every rank must call it.
  Wavefront(const Program& program, const Schedules& schedules, Workers& workers,
            Transport& transport);

  /// The most for one wave, the same on every rank. Below 2, waves are not worth making.
  std::int64_t most_rounds() const { return most_rounds_; }

  using Visit = std::function<void(const Piece& piece, std::size_t half_step)>;
  void advance(std::size_t half_steps, const Visit& visit);
  /// What the wave has left of one half-step, except the border.
  void close_seams(std::size_t half_step, const Visit& visit);

 private:
  struct Band {
    std::size_t first;
    std::size_t end;
  };

  void cut_into_bands(std::size_t count);
  bool is_reached(const Band& band, std::size_t level, std::size_t half_step) const;

  Workers& workers_;
  std::vector<Level> levels_;
  std::vector<Band> bands_;
  std::vector<const Piece*> seams_;
  std::int64_t most_rounds_ = 0;
};

}  // namespace netprox
