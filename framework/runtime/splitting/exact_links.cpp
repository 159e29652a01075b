#include "framework/runtime/splitting/exact_links.hpp"

#include <cmath>

#include "framework/blocks/plugin_call.hpp"
#include "framework/runtime/kernels/slot_kernels.hpp"
#include "framework/simd/vectors.hpp"

namespace netprox {

ExactLinks::ExactLinks(const Program& program) : program_(program) {
  for (const NetworkLink& link : program.exact_links) {
    starts_.push_back(sums_.size());
    sums_.resize(sums_.size() + 2 * link.size + 1);
  }
  constants_.resize(sums_.size());
  std::vector<Schedule::Load> loads;
  for (std::size_t b = 0; b < program.first_half.size(); ++b) {
    const Batch<SlotField>& batch = program.first_half[b];
    if (!batch.exact_link || batch.places.reach == Reach::replica) {
      continue;
    }
    loads.push_back(
        {b, batch.places.count(), batch.entries, 2 * static_cast<double>(batch.entries)});
    add_constants(batch, *batch.exact_link);
  }
  schedule_ = Schedule(loads);
  for (const Piece& piece : schedule_.pieces()) {
    piece_starts_.push_back(of_pieces_.size());
    of_pieces_.resize(of_pieces_.size() + 2 * program.exact_links[link_of(piece)].size);
  }
}

void ExactLinks::add_constants(const Batch<SlotField>& batch, std::size_t link) {
  double* own = &constants_[starts_[link]];
  own[2 * program_.exact_links[link].size] += static_cast<double>(batch.places.count());
  // Row k of a link of shares is a (z_from + z_to) + c = 0.
  const Affine& rows = batch.form.couplings;
  for (std::size_t m = 0; m < batch.places.count(); ++m) {
    for (std::size_t k = 0; k < rows.rows(); ++k) {
      own[k] += rows.offset.of(m)[k] / rows.coefficients.of(m)[rows.row_start[k]];
    }
  }
}

std::size_t ExactLinks::link_of(const Piece& piece) const {
  return program_.first_half[piece.batch].exact_link.value_or(0);
}

void ExactLinks::add_piece(SlotStore& store, const Piece& piece, double weight,
                           double* sums) const {
  const NetworkLink& link = program_.exact_links[link_of(piece)];
  const bool is_mean = link.kind != NetworkLink::Kind::shares;
  std::fill_n(sums, 2 * link.size, 0.0);
  piece.for_chunks([&](Range range) {
    for (std::size_t f = 0; f < program_.first_half[piece.batch].fields.size(); ++f) {
      const Slots slots = store.slots(piece.batch, f, range);
      Scratch scratch;
      double* z = slots.anchor;
      if (weight != 0) {
        z = scratch.take(slots.total());
        mix_with_anchor(slots, weight, z);
      }
      for (std::size_t m = 0, i = 0; m < slots.count; ++m) {
        for (std::size_t k = 0; k < link.size; ++k, ++i) {
          const double step = slots.step[slots.step_per_entry ? i : m];
          const double own = is_mean ? 1 / step : step;
          sums[k] += is_mean ? own * z[i] : z[i];
          sums[link.size + k] += own;
        }
      }
    }
  });
}

void ExactLinks::add_up(SlotStore& store, double weight, Workers& workers, Transport& transport) {
  workers.run(schedule_, [&](const Piece& piece, std::size_t p) {
    add_piece(store, piece, weight, &of_pieces_[piece_starts_[p]]);
  });
  sums_ = constants_;
  for (std::size_t p = 0; p < piece_starts_.size(); ++p) {
    const std::size_t link = link_of(schedule_.pieces()[p]);
    add_multiple(1, &of_pieces_[piece_starts_[p]], &sums_[starts_[link]],
                 2 * program_.exact_links[link].size);
  }
  transport.sum(sums_);
  for (std::size_t link = 0; link < starts_.size(); ++link) {
    const std::size_t size = program_.exact_links[link].size;
    double* own = &sums_[starts_[link]];
    const double members = own[2 * size];
    for (std::size_t k = 0; members > 0 && k < size; ++k) {
      own[k] /= own[size + k];
      own[size + k] = members / own[size + k];
    }
  }
}

Operand ExactLinks::input_of_term(std::size_t link) const {
  const double* own = &sums_[starts_[link]];
  return {own, nullptr, own + program_.exact_links[link].size, true};
}

void ExactLinks::prox(const Batch<SlotField>& batch, Range range,
                      std::span<const Operand> fields) const {
  const std::size_t link = batch.exact_link.value_or(0);
  const std::size_t size = program_.exact_links[link].size;
  const bool is_mean = program_.exact_links[link].kind != NetworkLink::Kind::shares;
  const double* quotients = &sums_[starts_[link]];
  Scratch scratch;
  if (const std::optional<Term>& term = batch.form.function) {
    double* result = scratch.take(size);
    prox_of_lifted(*term, range.first, quotients, quotients + size, scratch.take(size), result);
    for (std::size_t k = 0; k < size; ++k) {
      result[k] = (result[k] - term->map.offset.of(range.first)[k]) /
                  term->map.coefficients.of(range.first)[k];
    }
    quotients = result;
  }
  for (const Operand& field : fields) {
    for (std::size_t m = 0, i = 0; m < range.count; ++m) {
      for (std::size_t k = 0; k < size; ++k, ++i) {
        field.out[i] = is_mean
                           ? quotients[k]
                           : field.in[i] - field.step[field.step_per_entry ? i : m] * quotients[k];
      }
    }
  }
}

std::vector<ExactLinks::Row> ExactLinks::rows_of_shares(const double* x, const Units& units,
                                                        double floor, Transport& transport) const {
  std::vector<double> sums = constants_;
  for (const Piece& piece : schedule_.pieces()) {
    double* own = &sums[starts_[link_of(piece)]];
    for (const SlotField& field : program_.first_half[piece.batch].fields) {
      for (std::size_t m = piece.range.first; m < piece.range.end(); ++m) {
        for (std::size_t k = 0, entry = field.entry[m]; k < field.size; ++k, ++entry) {
          own[k] += x[entry];
          own[field.size + k] += std::max(std::abs(x[entry]), floor * units.of_entries[entry]);
        }
      }
    }
  }
  transport.sum(sums);
  std::vector<Row> rows;
  for (std::size_t link = 0; link < starts_.size(); ++link) {
    const auto& [name, size, kind] = program_.exact_links[link];
    for (std::size_t k = 0; kind == NetworkLink::Kind::shares && k < size; ++k) {
      rows.push_back({std::abs(sums[starts_[link] + k]), sums[starts_[link] + size + k]});
    }
  }
  return rows;
}

}  // namespace netprox
