#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "framework/compile/program.hpp"
#include "framework/compile/rule.hpp"

namespace netprox {

/// Hands out a program's slots, entries and variable groups, and notes which slot copies which
/// entry.
class Layout {
 public:
  explicit Layout(Program& program) : program_(program) {}

  /// A field of the first half-step.
  struct Handle {
    std::size_t batch = 0;
    std::size_t field = 0;
  };

  /// One variable for each of some places.
  struct Column {
    std::size_t start = 0;
    std::size_t size = 0;
    std::size_t first_cell = 0;
    std::vector<Index> variable_groups;
    StepGranularity granularity = StepGranularity::free;
    bool has_partial_copies = false;
    std::string name;
  };

  std::size_t add_column(std::size_t count, std::size_t size, std::string name);
  const Column& column(std::size_t index) const { return columns_[index]; }
  /// Entries that no block of this rank owns.
  Index add_ghost_entries(std::size_t size);

  std::size_t add_first_batch(const Places& places, const Rule& rule);
  std::size_t add_second_batch(const Places& places, const Rule& rule);

  /// Adds a field to the batch. Fields of one name and size are one variable group.
  Handle add_slots(std::size_t batch, const std::string& variable_group, std::size_t size,
                   StepGranularity granularity, std::uint64_t key, VariablePart part);
  void add_entries(std::size_t batch, std::size_t column, std::size_t offset, std::size_t size,
                   StepGranularity granularity);

  std::size_t add_merged_batch(const Places& places, const Rule& rule);
  /// Adds a field to the last merged batch, with its entries still to be filled in.
  SlotField& add_merged_field(std::size_t size, VariablePart part);

  SlotField& field(Handle handle) { return program_.first_half[handle.batch].fields[handle.field]; }

  /// Makes one member's slots a copy of the entries from `offset` on of a member of a column.
  void link(Handle slots, std::size_t member, std::size_t column, std::size_t column_member,
            std::size_t offset);
  /// Links each member to the same member of the column.
  void link_all(Handle slots, std::size_t column);

  /// Builds the lists of copies, and agrees on the variable groups with the other ranks.
  void finish(Transport& transport);

 private:
  struct WholeCopy {
    Index cell;
    Index slot;
  };
  struct PartialCopy {
    Index cell;
    Copies::Part part;
  };

  void finish_copies();
  std::vector<Index> agree_on_variable_groups(Transport& transport);

  Program& program_;
  std::vector<Column> columns_;
  std::vector<std::vector<std::size_t>> columns_of_batch_;
  std::map<std::pair<std::string, std::size_t>, Index> variable_group_numbers_;
  std::size_t num_cells_ = 0;
  std::vector<WholeCopy> whole_copies_;
  std::vector<PartialCopy> partial_copies_;
};

}  // namespace netprox
