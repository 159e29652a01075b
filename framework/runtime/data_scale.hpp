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
  /// About the largest answer that products and quotients of the constants can give.
  double largest_answer() { return scales().largest_answer; }

 private:
  struct Scales {
    double offset = 0;
    double largest_answer = 1;
  };

  const Scales& scales();

  const Program& program_;
  Transport& transport_;
  std::optional<Scales> scales_;
};

}  // namespace netprox
