#pragma once

#include <optional>

#include "framework/compile/program.hpp"

namespace netprox {

/// Orders of magnitude of a problem's constants, for the two questions that the iterates alone
/// cannot answer. Few runs ask; then all ranks must, and only powers of ten pass between them.
class DataScale {
 public:
  DataScale(const Program& program, Transport& transport)
      : program_(program), transport_(transport) {}

  /// The greatest |b| / |a| over the rows of the terms: rounding blurs an x that is far below it.
  double offset() { return scales().offset; }
  /// Whether a size is far past any that products and quotients of the constants can give.
  bool is_beyond_the_data(double size) {
    return size > 1e11 && size > 1e11 * scales().constant * scales().coefficient * scales().weight;
  }
  /// Whether it is far past any that the constraints could call for.
  bool dwarfs_the_constants(double size) {
    return size > 1e6 && size > 1e6 * scales().constant * scales().coefficient;
  }
  /// Whether some coefficient is so far from 1 that the steps need long to find their sizes.
  bool has_odd_units() { return scales().coefficient >= 1e5; }

 private:
  struct Scales {
    double offset = 0;
    double coefficient = 1;
    double constant = 1;
    double weight = 1;
  };

  const Scales& scales();

  const Program& program_;
  Transport& transport_;
  std::optional<Scales> scales_;
};

}  // namespace netprox
