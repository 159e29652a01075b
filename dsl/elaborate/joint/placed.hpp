#pragma once

#include "dsl/elaborate/joint/delivery.hpp"

namespace netprox::elaborate {

/// A Joint whose rows have homes, where they are ordinary values.
class Placed {
 public:
  /// `joint` is settled for homes. Every rank must call it.
  Placed(Context& top, Joint joint, const std::vector<Index>& homes, syntax::Span span);
  /// With the homes that suit each row.
  static Placed by_row(Context& top, const Joint& joint, syntax::Span span);

  const std::set<Index>& sites() const { return sites_; }
  /// The rows whose home is this node.
  Value at(Context& site, Index node) const;
  const std::vector<Index>& rows_at(Index node) const { return rows_.at(node); }

 private:
  Value sum_at(Context& site, Index node, const RowExpression& sum) const;

  Joint joint_;
  RowsBySite rows_;
  std::set<Index> sites_;
  std::map<const RowExpression*, std::map<Index, Linear>> delivered_;
};

}  // namespace netprox::elaborate
