#include <array>

#include "framework/blocks/aligned_kernels.hpp"
#include "framework/blocks/open_block.hpp"
#include "framework/blocks/plugin_call.hpp"
#include "framework/blocks/rules.hpp"
#include "framework/model/affine.hpp"
#include "framework/simd/vectors.hpp"

namespace netprox {
namespace {

/// Whether row k has entry k of the same fields, for every k.
bool is_aligned(const Affine& map, std::size_t size) {
  if (map.rows() != size) {
    return false;
  }
  const auto first = row_columns(map, 0);
  for (std::size_t r = 0; r < size; ++r) {
    const auto columns = row_columns(map, r);
    if (!std::equal(
            columns.begin(), columns.end(), first.begin(), first.end(),
            [&](Index column, Index start) { return start % size == 0 && column == start + r; })) {
      return false;
    }
  }
  return !first.empty();
}

/// Constants that a loop can read straight through for any chunk of members: shared ones are
/// repeated to the length of a chunk.
class Flat {
 public:
  Flat() = default;
  Flat(const Constants& constants, std::size_t chunk) : constants_(constants) {
    for (std::size_t m = 0; constants.is_shared() && m < chunk; ++m) {
      repeated_.insert(repeated_.end(), constants.of(0), constants.of(0) + constants.size());
    }
  }

  /// Null where there are none.
  const double* from(std::size_t member) const {
    return repeated_.empty() ? constants_.of(member) : repeated_.data();
  }
  std::size_t size() const { return constants_.size(); }

 private:
  Constants constants_;
  std::vector<double> repeated_;
};

class AlignedBlock final : public OpenBlock {
 public:
  AlignedBlock(const Form& form, Metric metric)
      : count_(form.count),
        size_(form.fields[0]),
        num_fields_(form.fields.size()),
        chunk_(std::min(form.count, chunk_members(form.size) +
                                        (form.has_dear_calls() ? members_in_a_dear_call : 0))),
        function_(form.function),
        metric_(metric) {
    for (std::size_t f = 0; f < num_fields_; ++f) {
      const std::vector<Index> field = index_range(f * size_, (f + 1) * size_);
      if (form.has_diagonal) {
        curvature_[f] = coefficient(pick(form.curvature, field, count_));
        slope_[f] = {pick(form.slope, field, count_), chunk_};
      }
      if (form.couplings.rows() > 0) {
        e_[f] = coefficient(on_field(form.couplings, f));
      }
      if (function_) {
        a_[f] = coefficient(on_field(function_->map, f));
      }
    }
    if (form.couplings.rows() > 0) {
      inverse_weight_ = coefficient(form.inverse_weight);
      c_ = {form.couplings.offset, chunk_};
    }
    if (function_) {
      weight_ = {function_->function->is_set() ? Constants::shared({1}) : function_->weight,
                 chunk_};
      b_ = {function_->map.offset, chunk_};
    }
    if (function_ && num_fields_ == 2 && !form.has_diagonal && form.couplings.rows() == 0 &&
        !coefficients_vary_ && function_->map.coefficients.is_shared() &&
        function_->map.offset.is_shared() && *a_[0].from(0) == -*a_[1].from(0) &&
        std::all_of(b_.from(0), b_.from(0) + size_, [](double b) { return b == 0; })) {
      difference_ = *a_[0].from(0);
    }
  }

  std::optional<double> difference_coefficient() const override { return difference_; }

  const double* weights_from(std::size_t member) const override { return weight_.from(member); }

  void prox_of_difference(Range range, const Operand& difference, bool checks) const override {
    const PluginCall call(*function_, range);
    if (checks) {
      call.prox(difference.in, difference.step, difference.step_per_entry, difference.out);
    } else {
      call.unchecked_prox(difference.in, difference.step, difference.step_per_entry,
                          difference.out);
    }
  }

  void prox(Range range, std::span<const Operand> fields, const Multipliers* /*unused*/) override {
    Scratch scratch;
    const bool steps_vary = size_ > 1 && (fields[0].step_per_entry || fields.back().step_per_entry);
    const bool by_entry = steps_vary || coefficients_vary_;
    AlignedChunk chunk = make_chunk(range, fields, by_entry, scratch);
    if (!function_) {
      minimise_aligned(chunk);
      return;
    }
    chunk.r = scratch.take(range.count * size_);
    chunk.function_step = scratch.take(chunk.count);
    double* u = scratch.take(range.count * size_);
    chunk.u = u;
    minimise_aligned(chunk);
    const bool step_per_entry = steps_vary || (by_entry && metric_ != Metric::uniform);
    for (std::size_t m = 0; by_entry && !step_per_entry && m < range.count; ++m) {
      chunk.function_step[m] = chunk.function_step[m * size_];
    }
    PluginCall(*function_, range).prox(chunk.r, chunk.function_step, step_per_entry, u);
    finish_aligned(chunk);
  }

  double work() const override { return static_cast<double>(num_fields_ * size_); }

 private:
  /// The coefficient of entry k of a field in row k.
  Constants on_field(const Affine& map, std::size_t field) const {
    const auto first = row_columns(map, 0);
    const auto found = std::find(first.begin(), first.end(), field * size_);
    if (found == first.end()) {
      return Constants::shared(std::vector<double>(size_));
    }
    std::vector<Index> positions(map.row_start.begin(), map.row_start.end() - 1);
    for (Index& position : positions) {
      position += static_cast<Index>(found - first.begin());
    }
    return pick(map.coefficients, positions, count_);
  }

  /// Keeps one number for each member where all its entries have the same.
  Flat coefficient(const Constants& values) {
    for (std::size_t m = 0; size_ > 1 && m < (values.is_shared() ? 1 : count_); ++m) {
      if (!std::equal(values.of(m) + 1, values.of(m) + size_, values.of(m))) {
        coefficients_vary_ = true;
        return {values, chunk_};
      }
    }
    return {pick(values, index_range(0, 1), count_), chunk_};
  }

  /// `by_entry` makes each entry a run of its own.
  AlignedChunk make_chunk(Range range, std::span<const Operand> fields, bool by_entry,
                          Scratch& scratch) const {
    const auto for_runs = [&](const double* values, bool per_entry) {
      if (values == nullptr || per_entry || !by_entry) {
        return values;
      }
      double* repeated = scratch.take(range.count * size_);
      repeat_each(values, range.count, size_, repeated);
      return static_cast<const double*>(repeated);
    };
    const auto runs_of = [&](const Flat& flat) {
      return for_runs(flat.from(range.first), flat.size() > 1);
    };
    AlignedChunk chunk;
    chunk.count = by_entry ? range.count * size_ : range.count;
    chunk.size = by_entry ? 1 : size_;
    chunk.two_fields = num_fields_ == 2;
    for (std::size_t f = 0; f < num_fields_; ++f) {
      chunk.step[f] = for_runs(fields[f].step, fields[f].step_per_entry);
      chunk.curvature[f] = runs_of(curvature_[f]);
      chunk.e[f] = runs_of(e_[f]);
      chunk.a[f] = runs_of(a_[f]);
      chunk.slope[f] = slope_[f].from(range.first);
      chunk.v[f] = fields[f].in;
      chunk.x[f] = fields[f].out;
    }
    chunk.inverse_weight = runs_of(inverse_weight_);
    chunk.weight = runs_of(weight_);
    chunk.c = c_.from(range.first);
    chunk.b = b_.from(range.first);
    return chunk;
  }

  std::size_t count_;
  std::size_t size_;
  std::size_t num_fields_;
  std::size_t chunk_;
  std::optional<Term> function_;
  Metric metric_;
  bool coefficients_vary_ = false;
  std::optional<double> difference_;
  std::array<Flat, 2> curvature_, slope_, e_, a_;
  Flat inverse_weight_, c_, weight_, b_;
};

}  // namespace

bool is_aligned(const Form& form) {
  const bool two = form.fields.size() == 2 && form.fields[0] == form.fields[1];
  if (form.reports_multipliers || !(two || form.fields.size() == 1)) {
    return false;
  }
  const std::size_t size = form.fields[0];
  return (form.couplings.rows() == 0 || (two && is_aligned(form.couplings, size))) &&
         (!form.function || is_aligned(form.function->map, size));
}

std::unique_ptr<Block> make_aligned_block(const Form& form, Metric metric) {
  return std::make_unique<AlignedBlock>(form, metric);
}

}  // namespace netprox
