#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "framework/compile/program.hpp"

namespace netprox {

/// Tells each neighbouring rank, in one message, the values at this rank's ends of the cut edges.
class Exchange {
 public:
  Exchange(const std::vector<Neighbour>& neighbours, Transport& transport)
      : neighbours_(neighbours), transport_(transport) {
    const auto buffer_for = [](const std::vector<Neighbour::Run>& runs) {
      std::size_t size = 0;
      for (const Neighbour::Run& run : runs) {
        size += run.size;
      }
      return std::vector<double>(size);
    };
    for (const Neighbour& neighbour : neighbours) {
      swaps_.push_back(
          {neighbour.rank, buffer_for(neighbour.outgoing), buffer_for(neighbour.incoming)});
    }
  }

  void start(const double* x) {
    for (std::size_t n = 0; n < swaps_.size(); ++n) {
      double* out = swaps_[n].outgoing.data();
      for (const Neighbour::Run& run : neighbours_[n].outgoing) {
        out = std::copy_n(x + run.entry, run.size, out);
      }
    }
    is_under_way_ = !swaps_.empty();
    if (is_under_way_) {
      transport_.start_swaps(swaps_);
    }
  }

  /// Waits for the other ranks' values, unless they are there already.
  void finish(double* x) {
    if (!std::exchange(is_under_way_, false)) {
      return;
    }
    transport_.finish_swaps();
    for (std::size_t n = 0; n < swaps_.size(); ++n) {
      const double* in = swaps_[n].incoming.data();
      for (const Neighbour::Run& run : neighbours_[n].incoming) {
        std::copy_n(in, run.size, x + run.entry);
        in += run.size;
      }
    }
  }

  void swap(double* x) {
    start(x);
    finish(x);
  }

 private:
  const std::vector<Neighbour>& neighbours_;
  Transport& transport_;
  std::vector<Swap> swaps_;
  bool is_under_way_ = false;
};

}  // namespace netprox
