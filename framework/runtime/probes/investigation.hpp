#pragma once

#include <memory>
#include <optional>

#include "framework/runtime/acceleration/course.hpp"
#include "framework/runtime/policy/divergence.hpp"
#include "framework/runtime/probes/conflict.hpp"
#include "framework/runtime/probes/ray.hpp"

namespace netprox {

/// A problem of its own whose answer is a certificate, if there is one.
struct Probe {
  Probe(const Problem& problem, const Options& options, Transport& transport);

  Engine engine;
  Course course;
  ProbeWatch watch;
};

/// Follows up suspicions in some of a run's rounds. A probe keeps its iterate from one turn to the
/// next. All ranks must make the same calls.
class Investigation {
 public:
  Investigation(const ProblemSource& problem, Engine& main, const Options& options);

  /// Gives the probes that it calls for a turn.
  void follow(const Suspicion& suspicion);
  /// Whether the probes that it calls for have all ended with no finding; if not, they go on.
  bool clears(const Suspicion& doubt);
  /// The probe whose turn it is, if any.
  Probe* probe();
  /// Takes the look after some of its rounds. Returns `infeasible` or `unbounded` once proved.
  std::optional<Status> note(const IterateStats& stats, std::int64_t rounds);

  /// Of that verdict.
  Evidence& evidence() { return conflict_evidence_ ? *conflict_evidence_ : *ray_evidence_; }
  /// Whether a ray was found along which the cost falls towards a limit.
  bool found_infimum() const { return has_infimum_; }
  bool found_feasible_point() const { return is_feasible_; }

 private:
  struct Line {
    std::unique_ptr<Probe> probe;
    std::int64_t budget = 0;
    bool is_closed = false;

    void close() { *this = {nullptr, 0, true}; }
  };

  void give_turns(const Suspicion& suspicion, double growth);
  template <typename Make>
  void open(Line& line, const Make& make);
  void open_lines();
  void examine(Line& line, bool is_at_rest);

  const ProblemSource& problem_;
  Engine& main_;
  Options options_;
  std::optional<Survey> survey_;
  std::optional<Conflict> conflict_;
  std::optional<Ray> ray_;
  Line conflicts_, rays_;
  double size_at_ray_search_ = 0;  ///< of the values, when the last began
  bool has_infimum_ = false;
  bool is_feasible_ = false;
  std::optional<Evidence> conflict_evidence_, ray_evidence_;
};

}  // namespace netprox
