#include "framework/blocks/packed_block.hpp"
#include "framework/blocks/plugin_call.hpp"
#include "framework/blocks/rules.hpp"

namespace netprox {
namespace {

class FreeBlock final : public Block {
 public:
  explicit FreeBlock(const Form& form) : sizes_(form.fields), entries_(form.entries()) {}

  void prox(Range range, std::span<const Operand> fields, const Multipliers* /*unused*/) override {
    for (std::size_t f = 0; f < fields.size(); ++f) {
      std::copy_n(fields[f].in, range.count * sizes_[f], fields[f].out);
    }
  }

  double work() const override { return 0.2 * static_cast<double>(entries_); }

 private:
  std::vector<std::size_t> sizes_;
  std::size_t entries_;
};

class DirectBlock final : public PackedBlock {
 public:
  explicit DirectBlock(Form direct)
      : PackedBlock(std::move(direct)), steps_(form().count * form().size) {}

  double work() const override { return 2.0 * static_cast<double>(form().size); }

 private:
  void factor_packed(Range range, const double* step, bool /*per_entry*/) override {
    for (std::size_t m = range.first; m < range.end(); ++m) {
      const double weight = weight_of(*form().function, m);
      for (std::size_t k = 0; k < form().size; ++k) {
        steps_[m * form().size + k] = weight * *step++;
      }
    }
  }

  void prox_packed(Range range, const double* v, double* x,
                   const Multipliers* /*unused*/) override {
    PluginCall(*form().function, range).prox(v, &steps_[range.first * form().size], true, x);
  }

  std::vector<double> steps_;
};

}  // namespace

std::unique_ptr<Block> make_free_block(const Form& form) {
  return std::make_unique<FreeBlock>(form);
}

bool is_direct(const Form& form) {
  if (!form.function || !form.function->function->takes_step_per_entry() || form.has_diagonal ||
      form.couplings.rows() + form.lifted.rows() > 0 || form.reports_multipliers) {
    return false;
  }
  const Affine& map = form.function->map;
  if (map.rows() != form.size || map.columns.size() != form.size) {
    return false;
  }
  for (std::size_t r = 0; r < map.rows(); ++r) {
    if (map.row_start[r] != r || map.columns[r] != r) {
      return false;
    }
  }
  return true;
}

Metric direct_metric(const Form& form, std::size_t member) {
  const Affine& map = form.function->map;
  for (std::size_t k = 0; k < form.size; ++k) {
    if (map.coefficients.of(member)[k] != 1 || map.offset.of(member)[k] != 0) {
      return Metric::singular;
    }
  }
  return Metric::diagonal;
}

std::unique_ptr<Block> make_direct_block(Form form) {
  return std::make_unique<DirectBlock>(std::move(form));
}

}  // namespace netprox
