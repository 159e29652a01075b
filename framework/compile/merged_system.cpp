#include "framework/compile/merged_system.hpp"

#include <cmath>
#include <map>
#include <utility>

#include "framework/compile/ties.hpp"
#include "framework/model/affine.hpp"
#include "framework/support/fast_paths.hpp"

namespace netprox {
namespace {

/// Enough to even out the work of a few threads. Their number must not matter, for the same bits.
constexpr Index most_domains = 8;

constexpr Index absent = ~Index{0};
/// A row whose variables all drop out must hold to this share of its terms.
constexpr double rounding_of_constants = 1e-12;

/// Calls visit(batch's number, member, its entries of x).
template <typename Visit>
void for_merged_members(const Program& program, const Visit& visit) {
  std::vector<Index> entries;
  for (std::size_t b = 0; b < program.merged.size(); ++b) {
    entries.resize(program.merged[b].entries);
    for (std::size_t m = 0; m < program.merged[b].places.count(); ++m) {
      list_entries(program.merged[b], m, entries.data());
      visit(b, m, entries.data());
    }
  }
}

/// Rows whose multipliers are reported must stay, and so must summands.
Ties find_ties(const Program& program) {
  Ties ties(program.num_entries);
  std::vector<std::pair<Index, double>> values;
  for_merged_members(program, [&](std::size_t b, std::size_t m, const Index* entries) {
    const MergedBatch& batch = program.merged[b];
    const Affine& map = batch.form.couplings;
    for (const MergedBatch::Rows& rows : batch.equalities) {
      for (std::size_t r = rows.first; r < rows.end && !rows.is_named && rows.total.empty(); ++r) {
        const std::span<const Index> columns = row_columns(map, r);
        const double* a = map.coefficients.of(m) + map.row_start[r];
        const double offset = map.offset.of(m)[r];
        if (columns.size() == 1) {
          values.emplace_back(entries[columns[0]], -offset / a[0]);
        } else if (columns.size() == 2 && offset == 0 && std::abs(a[0]) == std::abs(a[1])) {
          ties.tie(entries[columns[0]], entries[columns[1]], -a[0] / a[1]);
        }
      }
    }
  });
  for (const auto& [entry, value] : values) {
    ties.fix(entry, value);
  }
  return ties;
}

/// Gathers the system with unknowns and rows in the order in which they come.
class Merger {
 public:
  explicit Merger(const Program& program)
      : program_(program),
        ties_(find_ties(program)),
        unknown_of_root_(program.num_entries, absent),
        recipes_(program.num_entries) {
    system_.pivots_of_equalities.resize(program.merged.size());
    for_merged_members(program, [&](std::size_t b, std::size_t m, const Index* entries) {
      add_member(b, m, entries);
    });
    for_copies(program, [&](Index, Index entry) { recipe_of(entry); });
    for (const auto& [name, rows] : totals_) {
      for (const Sum& sum : rows) {
        for (const auto& [entry, coefficient] : sum.terms) {
          add_term(entry, coefficient);
        }
        add_constant(sum.constant);
        end_row(0);
      }
    }
  }

  std::optional<MergedSystem> finish(const FactorLimits& limits) && {
    std::optional<SaddlePattern> pattern;
    if (is_consistent_) {
      pattern = analyse_saddle(roots_.size(), row_start_, columns_, limits,
                               is_on(FastPath::domains) ? most_domains : 0);
    }
    if (!pattern) {
      return std::nullopt;
    }
    system_.pattern = std::move(*pattern);
    arrange_numbers();
    arrange_recipes();
    return std::move(system_);
  }

 private:
  enum class Kind : std::uint8_t { unused, of_unknown, of_row };
  struct Recipe {
    Kind kind = Kind::unused;
    Index source = absent;  ///< an unknown or a row; absent for a constant
    double gain = 0;
    double offset = 0;
  };
  struct Sum {
    std::vector<std::pair<Index, double>> terms;
    double constant = 0;
  };

  const Recipe& recipe_of(Index entry) {
    Recipe& recipe = recipes_[entry];
    if (recipe.kind != Kind::unused) {
      return recipe;
    }
    const auto [root, sign] = ties_.find(entry);
    if (const std::optional<double>& value = ties_.value_of(root)) {
      return recipe = {Kind::of_unknown, absent, 0, sign * *value};
    }
    if (unknown_of_root_[root] == absent) {
      unknown_of_root_[root] = static_cast<Index>(roots_.size());
      roots_.push_back(root);
      curvatures_.push_back(0);
      slopes_.push_back(0);
      position_of_unknown_.push_back(0);
    }
    return recipe = {Kind::of_unknown, unknown_of_root_[root], sign, 0};
  }

  void add_constant(double constant) {
    constant_ += constant;
    gross_constant_ += std::abs(constant);
  }

  void add_term(Index entry, double coefficient) {
    const Recipe& recipe = recipe_of(entry);
    if (recipe.source == absent) {
      add_constant(coefficient * recipe.offset);
      return;
    }
    Index& position = position_of_unknown_[recipe.source];
    if (position < row_start_.back() || position >= columns_.size() ||
        columns_[position] != recipe.source) {
      position = static_cast<Index>(columns_.size());
      columns_.push_back(recipe.source);
      coefficients_.push_back(0);
    }
    coefficients_[position] += coefficient * recipe.gain;
  }

  /// Starts a row of C with one of a map, and returns its number of unknowns.
  std::size_t begin_row(const Affine& map, std::size_t m, std::size_t r, const Index* entries) {
    for (Index k = map.row_start[r]; k < map.row_start[r + 1]; ++k) {
      add_term(entries[map.columns[k]], map.coefficients.of(m)[k]);
    }
    add_constant(map.offset.of(m)[r]);
    std::size_t end = row_start_.back();
    for (std::size_t k = end; k < columns_.size(); ++k) {
      columns_[end] = columns_[k];
      coefficients_[end] = coefficients_[k];
      end += coefficients_[k] != 0 ? 1 : 0;
    }
    cut_row_at(end);
    return end - row_start_.back();
  }

  void cut_row_at(std::size_t end) {
    columns_.resize(end);
    coefficients_.resize(end);
  }

  /// Returns the row's number, or `absent` where it has no unknown.
  Index end_row(double inverse_weight) {
    const double constant = std::exchange(constant_, 0);
    const double gross = std::exchange(gross_constant_, 0);
    if (columns_.size() == row_start_.back()) {
      is_consistent_ &= inverse_weight != 0 || std::abs(constant) <= rounding_of_constants * gross;
      return absent;
    }
    row_start_.push_back(static_cast<Index>(columns_.size()));
    inverse_weights_.push_back(inverse_weight);
    constants_.push_back(constant);
    return static_cast<Index>(constants_.size() - 1);
  }

  void add_summand(const MergedBatch::Rows& rows, const Affine& map, std::size_t m,
                   const Index* entries) {
    std::vector<Sum>& sums = totals_[rows.total];
    sums.resize(rows.end - rows.first);
    for (std::size_t r = rows.first; r < rows.end; ++r) {
      Sum& sum = sums[r - rows.first];
      for (Index k = map.row_start[r]; k < map.row_start[r + 1]; ++k) {
        sum.terms.emplace_back(entries[map.columns[k]], map.coefficients.of(m)[k]);
      }
      sum.constant += map.offset.of(m)[r];
    }
  }

  Recipe lifted_row(const Affine& map, std::size_t m, std::size_t r, const Index* entries) {
    const std::size_t width = begin_row(map, m, r, entries);
    if (width > 1) {
      return {Kind::of_row, end_row(0)};
    }
    const Recipe recipe{Kind::of_unknown, width == 0 ? absent : columns_.back(),
                        width == 0 ? 0 : coefficients_.back(), constant_};
    cut_row_at(row_start_.back());
    constant_ = gross_constant_ = 0;
    return recipe;
  }

  void add_member(std::size_t b, std::size_t m, const Index* entries) {
    const MergedBatch& batch = program_.merged[b];
    const Form& form = batch.form;
    for (std::size_t k = 0; form.has_diagonal && k < form.size; ++k) {
      if (const Recipe& recipe = recipe_of(entries[k]); recipe.source != absent) {
        curvatures_[recipe.source] += form.curvature.of(m)[k];
        slopes_[recipe.source] += recipe.gain * form.slope.of(m)[k];
      }
    }
    std::vector<Index>& reported = system_.pivots_of_equalities[b];
    reported.resize(form.reports_multipliers ? form.count * form.num_equalities : 0, absent);
    for (const MergedBatch::Rows& rows : batch.equalities) {
      if (!rows.total.empty()) {
        add_summand(rows, form.couplings, m, entries);
        continue;
      }
      for (std::size_t r = rows.first; r < rows.end; ++r) {
        begin_row(form.couplings, m, r, entries);
        if (const Index row = end_row(0); rows.is_named) {
          reported[m * form.num_equalities + r] = row;
        }
      }
    }
    for (std::size_t r = form.num_equalities; r < form.couplings.rows(); ++r) {
      begin_row(form.couplings, m, r, entries);
      end_row(form.inverse_weight.of(m)[r]);
    }
    for (std::size_t r = 0; r < form.lifted.rows(); ++r) {
      recipes_[entries[form.size + r]] = lifted_row(form.lifted, m, r, entries);
    }
  }

  Index pivot_of(Kind kind, Index source) const {
    return source == absent
               ? static_cast<Index>(system_.pattern.size())
               : system_.pattern.pivot_of[source + (kind == Kind::of_row ? roots_.size() : 0)];
  }

  void arrange_numbers() {
    const std::size_t size = system_.pattern.size();
    system_.diagonal.resize(size + 1);
    system_.right.resize(size + 1);
    system_.entry_of_pivot.assign(size, MergedSystem::of_a_row);
    for (Index j = 0; j < roots_.size(); ++j) {
      const Index pivot = pivot_of(Kind::of_unknown, j);
      system_.diagonal[pivot] = curvatures_[j];
      system_.right[pivot] = -slopes_[j];
      system_.entry_of_pivot[pivot] = roots_[j];
    }
    for (Index r = 0; r < constants_.size(); ++r) {
      system_.diagonal[pivot_of(Kind::of_row, r)] = -inverse_weights_[r];
      system_.right[pivot_of(Kind::of_row, r)] = -constants_[r];
    }
    system_.entries.reserve(coefficients_.size());
    for (const Index k : std::exchange(system_.pattern.coefficient_of_entry, {})) {
      system_.entries.push_back(coefficients_[k]);
    }
    for (std::vector<Index>& rows : system_.pivots_of_equalities) {
      std::ranges::transform(rows, rows.begin(),
                             [&](Index r) { return pivot_of(Kind::of_row, r); });
    }
  }

  void arrange_recipes() {
    std::vector<bool> is_copied(program_.num_entries);
    const auto arranged = [&](Index entry) {
      const Recipe& recipe = recipes_[entry];
      return MergedSystem::Recipe{entry, pivot_of(recipe.kind, recipe.source), recipe.gain,
                                  recipe.offset};
    };
    const std::vector<SaddlePattern::Domain>& domains = system_.pattern.domains;
    system_.terminals.resize(domains.size());
    const auto terminals_of = [&](const MergedSystem::Recipe& own) -> MergedSystem::Terminals& {
      const auto after =
          std::ranges::upper_bound(domains, own.pivot, {}, &SaddlePattern::Domain::first);
      return system_.terminals[after - domains.begin() - 1];
    };
    for_copies(program_, [&](Index slot, Index entry) {
      is_copied[entry] = true;
      const MergedSystem::Recipe own = arranged(entry);
      if (recipes_[entry].kind == Kind::of_row) {
        terminals_of(own).wide.push_back({entry, own.pivot, slot});
      } else {
        terminals_of(own).narrow.push_back({own, slot});
      }
    });
    for (Index entry = 0; entry < program_.num_entries; ++entry) {
      if (!is_copied[entry] && recipes_[entry].kind != Kind::unused) {
        const MergedSystem::Recipe own = arranged(entry);
        terminals_of(own).uncopied.push_back(own);
      }
    }
  }

  const Program& program_;
  Ties ties_;
  std::vector<Index> unknown_of_root_;
  std::vector<Recipe> recipes_;  ///< for each entry
  std::map<std::string, std::vector<Sum>> totals_;
  bool is_consistent_ = true;

  // For each unknown.
  std::vector<Index> roots_, position_of_unknown_;
  std::vector<double> curvatures_, slopes_;
  // C by rows, of which the last may be under way.
  std::vector<Index> row_start_{0}, columns_;
  std::vector<double> coefficients_, inverse_weights_, constants_;
  double constant_ = 0, gross_constant_ = 0;

  MergedSystem system_;
};

}  // namespace

std::optional<MergedSystem> merge_forms(const Program& program, const FactorLimits& limits) {
  return Merger(program).finish(limits);
}

}  // namespace netprox
