#include "cli/batch/ledger.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "cli/batch/overview.hpp"
#include "framework/io/text.hpp"
#include "framework/support/bytes.hpp"

namespace netprox::cli {

Ledger::Ledger(const Plan& plan, std::filesystem::path folder, std::size_t own_runs,
               Transport& transport)
    : plan_(plan),
      folder_(std::move(folder)),
      own_runs_(own_runs),
      transport_(transport),
      is_first_rank_(transport.rank() == 0),
      is_only_rank_(transport.size() == 1),
      records_(plan.runs.size()),
      line_(is_first_rank_) {}

void Ledger::keep(std::size_t run, Record record) {
  take(run, std::move(record));
  ++entered_;
  ++kept_;
}

void Ledger::enter(std::size_t run, Record record) {
  take(run, std::move(record));
  ++entered_;
  last_entry_ = watch_.seconds();
  is_summary_behind_ = true;
  // A log gets a line now and then in place of the terminal's.
  if (is_first_rank_ && !line_.is_on() && last_entry_ >= next_note_) {
    print_note(progress_text());
    next_note_ = last_entry_ + std::max(10.0, last_entry_ / 10);
  }
}

void Ledger::take(std::size_t run, Record record) {
  if (is_first_rank_ && record.status == "error" && errors_.insert(record.message).second) {
    print_note(fmt::format("the run {} failed:", plan_.name_of(plan_.runs[run])));
    print_error(record.message);
  }
  records_.at(run) = std::move(record);
}

void Ledger::warn(const std::string& warning) {
  if (warnings_.insert(warning).second && is_first_rank_) {
    print_warning(warning);
  }
}

void Ledger::tick(const std::string& doing) {
  if (is_summary_behind_ && watch_.seconds() >= next_summary_) {
    write_summary();
  }
  if (line_.is_due()) {
    line_.show(progress_text() + (doing.empty() ? "" : "; ") + doing);
  }
}

std::string Ledger::progress_text() const {
  std::string text = fmt::format("{} of {} done{} in {}", entered_, counted(own_runs_, "run"),
                                 is_only_rank_ ? "" : " on rank 0", duration(watch_.seconds()));
  if (entered_ > kept_ && entered_ < own_runs_) {
    const double each = last_entry_ / static_cast<double>(entered_ - kept_);
    const double since = std::min(each, watch_.seconds() - last_entry_);
    const double left = each * static_cast<double>(own_runs_ - entered_) - since;
    text += fmt::format(", about {} left", duration(std::max(left, 1.0)));
  }
  return text;
}

void Ledger::write_summary() {
  is_summary_behind_ = false;
  if (!is_first_rank_) {
    return;
  }
  const Stopwatch writing;
  try {
    write_summary_csv(folder_, plan_, records_);
  } catch (const Error& error) {
    warn(error.what());
  }
  // However many rows there are, rewriting them takes a small part of the time.
  next_summary_ = watch_.seconds() + std::max(0.2, 20 * writing.seconds());
}

void Ledger::gather() {
  ByteWriter own;
  own << (is_first_rank_ ? 0 : kept_) << std::vector(warnings_.begin(), warnings_.end());
  for (std::size_t run = 0; run < records_.size() && !is_first_rank_; ++run) {
    if (records_[run].status != "pending") {
      own << run << to_json(records_[run]);
    }
  }
  for (const std::string& bytes : transport_.gather(own.bytes())) {
    ByteReader reader(bytes);
    kept_ += reader.read<std::size_t>();
    for (const std::string& warning : reader.read<std::vector<std::string>>()) {
      warn(warning);
    }
    while (!reader.at_end()) {
      const auto run = reader.read<std::size_t>();
      take(run, parse_record(reader.read<std::string>()).value_or(Record{}));
    }
  }
}

}  // namespace netprox::cli
