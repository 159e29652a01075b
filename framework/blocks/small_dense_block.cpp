// The dense block's prox for a few unknowns, with no equality and no other function: H x = pull, by
// L D L'. Such loops are too short for vectors, so four members go through them side by side.

#include <cmath>

#include "framework/blocks/packed_block.hpp"
#include "framework/blocks/rules.hpp"
#include "framework/model/affine.hpp"
#include "framework/simd/vectorised.hpp"
#include "framework/support/aligned_vector.hpp"
#include "framework/support/scratch.hpp"

namespace netprox {
namespace {

/// Beyond these, one member's own loops fill the vectors.
constexpr std::size_t most_small_unknowns = 8;
constexpr std::size_t most_small_rows = 48;
constexpr std::size_t small_lanes = lanes_in<Four>;

/// The numbers of four members.
struct SmallSystems {
  SmallSystems(const Form& form, double* storage)
      : size(form.size),
        lifted(form.lifted),
        coefficients(reinterpret_cast<Four*>(storage)),
        offset(coefficients + lifted.columns.size()),
        weight(offset + lifted.rows()),
        origin(weight + form.entries()),
        factors(origin + size) {}

  static std::size_t doubles(const Form& form) {
    return small_lanes * (form.lifted.columns.size() + 2 * form.entries() + form.size * form.size);
  }

  Four& at(std::size_t row, std::size_t column) const { return factors[row * size + column]; }

  /// H and the pull gain weight (a . x + c)^2 / 2, for one row of a map.
  void add_square(const Affine& map, std::size_t row, const Four* a, const Four& c,
                  const Four& own_weight) const {
    for (Index j = map.row_start[row]; j < map.row_start[row + 1]; ++j) {
      const Four weighted = own_weight * a[j];
      origin[map.columns[j]] -= weighted * c;
      for (Index k = map.row_start[row]; k < map.row_start[row + 1]; ++k) {
        at(map.columns[j], map.columns[k]) += weighted * a[k];
      }
    }
  }

  /// In place: L below the diagonal, and 1 / D on it.
  void decompose() const {
    for (std::size_t j = 0; j < size; ++j) {
      at(j, j) = 1 / at(j, j);
      for (std::size_t i = size - 1; i > j; --i) {
        const Four share = at(i, j) * at(j, j);
        for (std::size_t k = j + 1; k <= i; ++k) {
          at(i, k) -= share * at(k, j);
        }
        at(i, j) = share;
      }
    }
  }

  void solve(Four* x) const {
    for (std::size_t i = 1; i < size; ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        x[i] -= at(i, j) * x[j];
      }
    }
    for (std::size_t j = size; j-- > 0;) {
      x[j] *= at(j, j);
      for (std::size_t i = j + 1; i < size; ++i) {
        x[j] -= at(i, j) * x[i];
      }
    }
  }

  /// From v to its prox, in place.
  void prox(Four* x) const {
    for (std::size_t k = 0; k < size; ++k) {
      x[k] *= weight[k];
    }
    for (std::size_t r = 0; r < lifted.rows(); ++r) {
      const Four pull = weight[size + r] * x[size + r];
      for (Index k = lifted.row_start[r]; k < lifted.row_start[r + 1]; ++k) {
        x[lifted.columns[k]] += coefficients[k] * pull;
      }
    }
    solve(x);
    for (std::size_t k = 0; k < size; ++k) {
      x[k] += origin[k];
    }
    for (std::size_t r = 0; r < lifted.rows(); ++r) {
      Four sum = offset[r];
      for (Index k = lifted.row_start[r]; k < lifted.row_start[r + 1]; ++k) {
        sum += coefficients[k] * x[lifted.columns[k]];
      }
      x[size + r] = sum;
    }
  }

  std::size_t size;
  const Affine& lifted;
  Four* coefficients;  ///< of the lifted rows
  Four* offset;
  Four* weight;  ///< 1 / step, for x and u
  /// The prox where v is 0, and before that its pull. Solved apart, its rounding is the same in
  /// every round.
  Four* origin;
  Four* factors;
};

/// Puts the numbers of the members `first` on into lanes. Past `end`, the last is taken again.
template <typename Of>
void take_lanes(std::size_t first, std::size_t end, std::size_t count, const Of& of, Four* out) {
  const auto member = [&](std::size_t lane) { return of(std::min(first + lane, end - 1)); };
  const double *a = member(0), *b = member(1), *c = member(2), *d = member(3);
  for (std::size_t k = 0; k < count; ++k) {
    out[k] = Four{a[k], b[k], c[k], d[k]};
  }
}

class SmallDenseBlock final : public PackedBlock {
 public:
  explicit SmallDenseBlock(Form small)
      : PackedBlock(std::move(small)),
        numbers_((form().count + small_lanes - 1) / small_lanes * SmallSystems::doubles(form())),
        falls_short_(form().count) {}

  std::size_t lanes() const override { return small_lanes; }

  double work() const override {
    return 10 + static_cast<double>(SmallSystems::doubles(form())) / small_lanes;
  }

  double residual() const override {
    const bool may_slope = form().has_diagonal || form().lifted.rows() > 0;
    return may_slope && std::ranges::count(falls_short_, 1) > 0 ? 1 : 0;
  }

 private:
  SmallSystems systems_of(std::size_t first) {
    return {form(), &numbers_[first / small_lanes * SmallSystems::doubles(form())]};
  }

  /// All of H and the pull but the steps of x itself.
  void assemble(const SmallSystems& own, std::size_t first, Scratch& scratch) const {
    const auto take = [&](const Constants& constants, std::size_t count, Four* out) {
      take_lanes(first, form().count, count, [&](std::size_t m) { return constants.of(m); }, out);
      return out;
    };
    const auto taken = [&](const Constants& constants, std::size_t count) {
      return take(constants, count, scratch.take<Four>(count));
    };
    const Affine& couplings = form().couplings;
    const Four* curvature = taken(form().curvature, own.size);
    const Four* slope = taken(form().slope, own.size);
    std::fill_n(own.factors, own.size * own.size, Four{});
    for (std::size_t k = 0; k < own.size; ++k) {
      own.at(k, k) = curvature[k];
      own.origin[k] = -slope[k];
    }
    const Four* a = taken(couplings.coefficients, couplings.columns.size());
    const Four* c = taken(couplings.offset, couplings.rows());
    const Four* inverse_weight = taken(form().inverse_weight, couplings.rows());
    for (std::size_t r = 0; r < couplings.rows(); ++r) {
      own.add_square(couplings, r, a, c[r], 1 / inverse_weight[r]);
    }
    take(own.lifted.coefficients, own.lifted.columns.size(), own.coefficients);
    take(own.lifted.offset, own.lifted.rows(), own.offset);
    for (std::size_t r = 0; r < own.lifted.rows(); ++r) {
      own.add_square(own.lifted, r, own.coefficients, own.offset[r], own.weight[own.size + r]);
    }
  }

  void add_steps(const SmallSystems& own, std::size_t lane, std::size_t member) {
    falls_short_[member] = 0;
    for (std::size_t k = 0; k < own.size; ++k) {
      double& weight = lane_in(own.weight[k], lane);
      double& diagonal = lane_in(own.at(k, k), lane);
      diagonal += weight;
      falls_short_[member] |= keep_step_visible(weight, diagonal) ? 1 : 0;
    }
  }

  void factor_packed(Range range, const double* step, bool /*per_entry*/) override {
    const std::size_t entries = form().entries();
    for (std::size_t first = range.first; first < range.end(); first += small_lanes) {
      const SmallSystems own = systems_of(first);
      const auto member = [&](std::size_t lane) { return std::min(first + lane, range.end() - 1); };
      take_lanes(
          first, range.end(), entries,
          [&](std::size_t m) { return step + (m - range.first) * entries; }, own.weight);
      for (std::size_t k = 0; k < entries; ++k) {
        own.weight[k] = 1 / own.weight[k];
      }
      Scratch scratch;
      assemble(own, first, scratch);
      for (std::size_t lane = 0; lane < small_lanes; ++lane) {
        add_steps(own, lane, member(lane));
      }
      own.decompose();
      own.solve(own.origin);
      for (std::size_t k = 0; k < own.size * small_lanes; ++k) {
        const double inverse = lane_of(own.at(k % own.size, k % own.size), k / own.size);
        if (!(inverse >= 0 && inverse < INFINITY)) {
          throw BlockFailure(member(k / own.size),
                             "the quadratic part of the cost could not be factored");
        }
      }
    }
  }

  void prox_packed(Range range, const double* v, double* x, const Multipliers* /*none*/) override {
    const std::size_t entries = form().entries();
    Scratch scratch;
    vectorised([&, point = scratch.take<Four>(entries)]<typename Wide>() {
      for (std::size_t i = 0; i < range.count; i += small_lanes) {
        take_lanes(i, range.count, entries, [&](std::size_t m) { return v + m * entries; }, point);
        systems_of(range.first + i).prox(point);
        for (std::size_t lane = 0; lane < std::min(small_lanes, range.count - i); ++lane) {
          for (std::size_t k = 0; k < entries; ++k) {
            x[(i + lane) * entries + k] = lane_of(point[k], lane);
          }
        }
      }
    });
  }

  AlignedVector numbers_;
  std::vector<std::uint8_t> falls_short_;
};

}  // namespace

bool suits_small_dense(const Form& form) {
  return !form.function && form.num_equalities == 0 && form.size <= most_small_unknowns &&
         form.couplings.rows() + form.lifted.rows() <= most_small_rows;
}

std::unique_ptr<Block> make_small_dense_block(Form form) {
  return std::make_unique<SmallDenseBlock>(std::move(form));
}

}  // namespace netprox
