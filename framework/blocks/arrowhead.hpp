#pragma once

#include "framework/blocks/form.hpp"

namespace netprox {

/// A form with no lifted entries, sorted into *tall* rows, which have entries that no other row
/// has, and the *border*: the other entries, and the rows that have only those.
struct Arrowhead {
  /// Tall rows are taken in slabs of this many, whose numbers stay in the first-level cache.
  /// Long enough for the processor to fetch a column ahead; with 512 a round takes a fifth longer.
  static constexpr std::size_t slab_rows = 4096;

  struct Place {
    std::size_t field = 0;
    std::size_t offset = 0;
  };
  /// Consecutive entries of a field, which belong to consecutive rows of one slab.
  struct Run {
    Place place;
    std::size_t entry = 0;  ///< within the form
    std::size_t row = 0;    ///< among the tall ones
    std::size_t size = 0;
  };

  explicit Arrowhead(const Form& form);

  /// The border's own costs and rows at one member, as one field.
  Form border_form(const Form& form, std::size_t member) const;

  std::vector<Index> uses;  ///< for each entry, the rows that have it
  std::vector<Index> border;
  std::vector<Place> border_places;
  std::vector<Index> tall;
  std::vector<Index> others;
  std::vector<Index> tall_columns;    ///< the places in `border` of the entries that tall rows have
  std::size_t tall_coefficients = 0;  ///< on those
  std::vector<Run> runs;              ///< by their first rows
};

}  // namespace netprox
