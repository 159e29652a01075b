#pragma once

#include <memory>
#include <netprox/options.hpp>

#include "framework/runtime/splitting/iteration.hpp"

namespace netprox {

/// The factor of g in the step from z to the next z that a saved state stands for.
inline double relaxation_of(const Options& options) {
  return options.method == Method::plain ? options.relax : 1;
}

/// `plain` wants units for its verdict alone.
inline Units units_for(const Program& program, const Options& options, Transport& transport) {
  const bool may_sum = options.scaling != Scaling::none && options.method != Method::plain;
  return may_sum ? units_from_data(program, transport) : units_from_own_data(program);
}

/// A program, its units, and an iterate at z = 0 with the first steps. Every rank must make one.
struct Engine {
  Engine(std::shared_ptr<const Program> compiled, const Options& options, Transport& transport)
      : program(std::move(compiled)),
        units(units_for(*program, options, transport)),
        iteration(*program, units, options.threads, transport) {
    take_first_steps(options);
  }

  void take_first_steps(const Options& options) {
    units.are_shared ? iteration.steps().start(units, options.step, iteration.transport())
                     : iteration.steps().reset(options.step);
  }

  std::shared_ptr<const Program> program;
  Units units;
  Iteration iteration;
};

}  // namespace netprox
