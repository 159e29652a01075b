#pragma once

#include <optional>
#include <set>

#include "dsl/elaborate/joint/delivery.hpp"

namespace netprox::elaborate {

/// One long column X c + r, whose rows are each held whole by a site, for a function that sees only
/// its length. With [1 X] = Q R at each site, R [r; c] is as long, and has a row for each column.
class Triangles {
 public:
  /// None where the joint is not of that kind, or too small to gain. Every rank must call it.
  static std::optional<Triangles> of(Context& top, const Joint& joint);

  const std::set<Index>& sites() const { return sites_; }
  /// As long as the rows whose home is this node.
  Value at(Context& site, Index node) const;

 private:
  Triangles(RowPtr sum, RowsBySite rows);

  RowPtr sum_;
  RowsBySite rows_;
  std::set<Index> sites_;
};

}  // namespace netprox::elaborate
