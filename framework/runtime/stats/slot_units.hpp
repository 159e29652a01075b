#pragma once

#include "framework/runtime/kernels/slot_loops.hpp"
#include "framework/scaling/units.hpp"

namespace netprox {

/// The units of some slots, and their steps as they would be with each part's costs at its weight.
/// Sums over the network are taken in the metric of those steps.
template <typename Number>
struct SlotUnits {
  Number unit;
  Number step;
  Number inverse;
};

/// Units as a kernel reads them.
class UnitReader {
 public:
  explicit UnitReader(const Units& units)
      : cost(units.cost),
        of_entries_(units.of_entries.data()),
        weights_(units.weights.empty() ? nullptr : units.weights.data()),
        shares_(units.shares.empty() ? nullptr : units.shares.data()) {}

  template <typename At>
  SlotUnits<typename At::Number> read(const At& at, const Sources& sources) const {
    SlotUnits<typename At::Number> own{at.pick(of_entries_, sources), at.step, at.inverse};
    if (weights_ != nullptr) {
      own.inverse *= at.pick(weights_, sources);
      own.step = 1 / own.inverse;
    }
    return own;
  }

  /// As in Units::shares.
  template <typename At>
  typename At::Number share(const At& at, const Sources& sources) const {
    return shares_ != nullptr ? at.pick(shares_, sources) : 1 - typename At::Number{};
  }

  double cost;

 private:
  const double* of_entries_;
  const double* weights_;
  const double* shares_;
};

}  // namespace netprox
