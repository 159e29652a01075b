#pragma once

#include <optional>
#include <string>

#include "framework/blocks/form.hpp"
#include "framework/compile/program.hpp"
#include "framework/compile/shape_partition.hpp"

namespace netprox {

/// A way to work out a form's prox exactly.
struct Rule {
  enum class Kind : std::uint8_t {
    free,
    aligned,
    direct,
    rank_one,
    low_rank,
    dense,
    shared_matrix,
    bordered,
    sparse,
    merged
  };

  Kind kind = Kind::free;
  Metric metric = Metric::diagonal;
  Form form;
  std::vector<StepGranularity> granularity;  ///< what it asks of each field's steps

  std::unique_ptr<Block> make_block() const;
  /// How the form's function, or its couplings, are evaluated, in words.
  std::string describe_function() const;
  std::string describe_couplings() const;
};

/// The cheapest rule, chosen by the function's traits and the form's structure. There always is one
/// for a form with no function. `can_tie` says whether all entries of a field can have one step.
std::optional<Rule> choose_rule(const Form& form, bool can_tie, ShapePartition& partition);

}  // namespace netprox
