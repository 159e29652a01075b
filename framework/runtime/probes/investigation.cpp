#include "framework/runtime/probes/investigation.hpp"

#include "framework/runtime/policy/termination.hpp"
#include "framework/support/ranks.hpp"

namespace netprox {

Probe::Probe(const Problem& problem, const Options& options, Transport& transport)
    : engine(std::make_shared<Program>(compile(problem, {}, transport)), options, transport),
      course(engine.iteration, options) {}

Investigation::Investigation(const ProblemSource& problem, Engine& main, const Options& options)
    : problem_(problem),
      main_(main),
      options_{.threads = options.threads, .scaling = options.scaling} {}

void Investigation::follow(const Suspicion& suspicion) { give_turns(suspicion, settings::far_out); }

bool Investigation::clears(const Suspicion& doubt) {
  give_turns(doubt, settings::unsettled_growth);
  return probe() == nullptr && !ray_evidence_;
}

/// A search that found no ray is repeated once the values have grown by `growth`.
void Investigation::give_turns(const Suspicion& suspicion, double growth) {
  // A cost can fall without end over a set that is empty, so a ray needs a feasible point too.
  const bool seeks_conflict = !conflicts_.is_closed && (suspicion.conflict || ray_evidence_);
  const bool seeks_ray = !rays_.is_closed && suspicion.ray &&
                         (rays_.probe || suspicion.value_size > growth * size_at_ray_search_);
  if (seeks_ray && !rays_.probe) {
    size_at_ray_search_ = suspicion.value_size;
  }
  conflicts_.budget = seeks_conflict ? suspicion.round_budget : 0;
  rays_.budget = seeks_ray ? suspicion.round_budget : 0;
  open_lines();
}

/// make(the survey) gives the probe's problem.
template <typename Make>
void Investigation::open(Line& line, const Make& make) {
  if (line.budget <= 0 || line.probe) {
    return;
  }
  Transport& transport = main_.iteration.transport();
  try {
    if (!survey_) {
      survey_.emplace(problem_(), main_, transport);
    }
    line.probe = std::make_unique<Probe>(make(*survey_), options_, transport);
  } catch (const Error&) {
    // A plugin need not cope with a probe's far-off points; the run then goes on without it.
    line.close();
  }
}

void Investigation::open_lines() {
  open(conflicts_, [&](const Survey& survey) {
    on_every_rank(survey.transport, [&] { conflict_.emplace(survey); });
    return conflict_->problem();
  });
  open(rays_, [&](const Survey& survey) {
    on_every_rank(survey.transport, [&] { ray_.emplace(survey); });
    return ray_->problem(main_.iteration);
  });
}

Probe* Investigation::probe() {
  return conflicts_.budget > 0 ? conflicts_.probe.get()
         : rays_.budget > 0    ? rays_.probe.get()
                               : nullptr;
}

void Investigation::examine(Line& line, bool is_at_rest) {
  Engine& engine = line.probe->engine;
  const double* x = engine.iteration.store().x();
  if (&line == &conflicts_) {
    Conflict::Finding finding = conflict_->examine(*engine.program, x);
    is_feasible_ = finding.is_feasible;
    conflict_evidence_ = std::move(finding.evidence);
    if (is_feasible_ || is_at_rest) {
      line.close();
    }
    return;
  }
  Ray::Finding finding = ray_->examine(*engine.program, x);
  ray_evidence_ = std::move(finding.evidence);
  has_infimum_ = has_infimum_ || finding.has_infimum;
  if (ray_evidence_) {
    line.close();
    follow({.round_budget = settings::never});
  } else if (is_at_rest) {
    line = {};
  }
}

std::optional<Status> Investigation::note(const IterateStats& stats, std::int64_t rounds) {
  Line& line = conflicts_.budget > 0 ? conflicts_ : rays_;
  line.budget -= rounds;
  Probe& own = *line.probe;
  const double error = error_of(residuals_of(stats, std::nullopt, true));
  own.course.note(stats, error);
  const ProbeStep step =
      next_for_probe(own.watch, error, sizes_of(stats).value, own.engine.iteration.rounds());
  try {
    if (stats.signals.failure) {
      line.close();
    } else if (step != ProbeStep::iterate) {
      examine(line, step == ProbeStep::examine_and_close);
    }
  } catch (const Error&) {
    line.close();
  }
  if (conflict_evidence_) {
    return Status::infeasible;
  }
  return ray_evidence_ && is_feasible_ ? std::optional(Status::unbounded) : std::nullopt;
}

}  // namespace netprox
