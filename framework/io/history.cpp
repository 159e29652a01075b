#include "framework/io/history.hpp"

#include "framework/support/ranks.hpp"

namespace netprox {
namespace {

// A row costs a few rounds, so they thin out early unless the user asked for the error curve.
constexpr std::int64_t rows_per_doubling = 20;
constexpr std::int64_t rows_per_doubling_with_reference = 10'000;

}  // namespace

History::History(const Reference* reference, Transport& transport)
    : reference_(reference), transport_(&transport) {}

double History::reference_error(const Values& values) const {
  return greatest_of_ranks(reference_->worst_error(values), *transport_);
}

void History::observe(const Progress& progress) {
  if (progress.rounds < next_) {
    return;
  }
  Row row{progress.rounds, progress.seconds, progress.objective(), progress.residuals, {}};
  if (reference_ != nullptr) {
    row.reference_error = reference_error(progress.values());
  }
  rows_.push_back(row);
  const std::int64_t density =
      reference_ != nullptr ? rows_per_doubling_with_reference : rows_per_doubling;
  if (progress.rounds >= 2 * density * stride_) {
    stride_ *= 2;
  }
  next_ = (progress.rounds / stride_ + 1) * stride_;
}

void History::finish(const Solution& solution) {
  if (!rows_.empty() && rows_.back().rounds == solution.rounds) {
    rows_.pop_back();
  }
  Row row{solution.rounds, solution.seconds, solution.objective, solution.residuals, {}};
  if (reference_ != nullptr) {
    row.reference_error = reference_error(solution.values);
  }
  rows_.push_back(row);
}

void History::write_csv(Writer& out) const {
  out << "round,seconds,objective,primal,dual,gap"
      << (reference_ != nullptr ? ",reference_error\n" : "\n");
  for (const Row& row : rows_) {
    out << row.rounds << ',' << row.seconds << ',';
    if (row.objective) {
      out << *row.objective;
    }
    out << ',' << row.residuals.primal << ',' << row.residuals.dual << ',' << row.residuals.gap;
    if (row.reference_error) {
      out << ',' << *row.reference_error;
    }
    out << '\n';
  }
}

}  // namespace netprox
