#pragma once

#include <cstdint>
#include <netprox/solver.hpp>
#include <optional>
#include <vector>

#include "framework/io/reference.hpp"
#include "framework/io/writer.hpp"

namespace netprox {

/// How a run converged. Rows come every 10 rounds at first, and then at a fixed number for each
/// doubling of the rounds. The schedule goes by round alone, so all ranks keep the same.
class History {
 public:
  struct Row {
    std::int64_t rounds = 0;
    double seconds = 0;
    std::optional<double> objective;
    Residuals residuals;
    std::optional<double> reference_error;
  };

  /// `reference` may be null.
  History(const Reference* reference, Transport& transport);

  /// Every rank must make these two calls; `solution` has the rank's own values.
  void observe(const Progress& progress);
  void finish(const Solution& solution);

  const std::vector<Row>& rows() const { return rows_; }
  void write_csv(Writer& out) const;

 private:
  double reference_error(const Values& values) const;

  const Reference* reference_;
  Transport* transport_;
  std::vector<Row> rows_;
  std::int64_t stride_ = 10;
  std::int64_t next_ = 0;
};

}  // namespace netprox
