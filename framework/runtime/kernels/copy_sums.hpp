#pragma once

#include <functional>
#include <vector>

#include "framework/compile/program.hpp"
#include "framework/simd/gather.hpp"
#include "framework/support/scratch.hpp"

namespace netprox {

/// For each entry of one field, a sum over the slots that copy it.
class CopySums {
 public:
  /// The array that is summed needs this many zeros after the program's slots.
  static constexpr std::size_t margin = 16;

  /// Where a whole copy's numbers are, and their sign; a sign of 0 leaves the copy out.
  struct Summand {
    Index slot;
    int sign;
  };

  CopySums(const Program& program, const EntryField& field, std::size_t count,
           const std::function<Summand(Index slot)>& summand_of);

  /// The first `size` sums of each member. A `minus` of 1 adds what -1 subtracts.
  double* sum(Range range, std::size_t size, const double* values, double minus,
              Scratch& scratch) const;

 private:
  /// slots_[first ... middle - 1] are added, and those from there to the next row's subtracted.
  struct Row {
    Index member;
    Index first;
    Index middle;
  };
  /// Eight short members, which each take one copy from layer after layer, and so share a loop.
  /// Layers are added and subtracted as a row's slots are. What would leave most of a layer empty
  /// stays in rows.
  struct Group {
    Index first;
    Index middle;
    Index first_row;
  };

  void cut_into_layers(Index zero);
  template <typename Number>
  Number sum_of_row(const Row* row, const double* values, double minus) const;
  template <typename Wide>
  void sum_numbers(const Group* group, const double* values, double minus, double* sums) const;
  template <typename Wide, typename Size>
  void sum_vectors(const Group* group, Size size, const double* values, double minus,
                   double* sums) const;
  double* sum_groups(Range range, std::size_t size, const double* values, double minus,
                     Scratch& scratch) const;
  void add_partial_copies(Range range, std::size_t size, const double* values, double* sums) const;

  const Copies* copies_;
  const EntryField* field_;
  std::vector<Row> rows_;  ///< with one more at the end
  std::vector<Index> slots_;
  std::vector<Group> groups_;  ///< likewise; none where the members are long or few
  std::vector<Index> layers_;  ///< eight slots each
  std::vector<Index> run_starts_;
};

}  // namespace netprox
