#pragma once

#include <map>
#include <tuple>

#include "framework/compile/plan.hpp"
#include "framework/compile/program.hpp"

namespace netprox {

/// Collects what the plans of all ranks say: sizes, rules, and constraints that cannot hold.
class Summary {
 public:
  explicit Summary(Program& program) : program_(program) {}

  void add(const Plan& plan, const Places& places);
  /// Fills in the program's description and contradiction.
  void finish(Transport& transport);

 private:
  using RuleKey = std::tuple<int, int, std::string, std::string, bool, std::string>;

  void add_crossings(const Plan& plan, std::size_t edges);
  void contradict(Contradiction found);
  void check_constant_rows(const Term& term, const Places& places);

  Program& program_;
  std::size_t unknowns_ = 0;
  std::map<RuleKey, std::size_t> counts_;
  std::map<std::pair<std::string, std::size_t>, std::size_t> crossings_;  ///< by name and entries
};

}  // namespace netprox
