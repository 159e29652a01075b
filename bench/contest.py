"""netprox and its peers on one case, each at the loosest tolerance that is accurate enough."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import peers
import trials
from runner import Netprox
from tables import figure
from trials import Trial, Trials

REFERENCE_DIGITS = 8


@dataclass(frozen=True)
class Finish:
    """A solver's run at the tolerance 10^-digits."""

    digits: int
    trial: Trial


class Contest:
    def __init__(
        self, name: str, netprox: Netprox, solvers: list[str], cap: float, reuse: bool
    ) -> None:
        self.name = name
        self.netprox = netprox
        self.runners: dict[str, Callable[[int], Trial]] = {}
        for solver in solvers:
            if solver == "netprox":
                self.runners[solver] = netprox.run
            elif peers.can_take(solver, netprox.case):
                self.runners[solver] = peers.Peer(solver, netprox.case, cap).run

        self.file = netprox.problem.with_name("trials.json")
        self.trials: dict[str, Trials] = trials.load(self.file, repr(netprox.case))
        for solver in self.runners:
            saved = self.trials.get(solver, {}) if reuse and solver != "netprox" else {}
            self.trials[solver] = {
                digits: trial
                for digits, trial in saved.items()
                if not (trial.hit_cap and trial.seconds < cap)
            }

    def run(self, solver: str, digits: int) -> Trial:
        print(f"{self.name}: {solver} at 1e-{digits}: ", end="", file=sys.stderr, flush=True)
        trial = self.runners.get(solver, self.netprox.best_effort)(digits)
        objective = f"{trial.scores[0].objective:.10g}" if trial.scores else "hit the cap"
        print(f"{trial.failure or objective}, {figure(trial.seconds)} s", file=sys.stderr)
        self.trials.setdefault(solver, {})[digits] = trial
        trials.save(self.file, self.trials, repr(self.netprox.case))
        return trial

    def best(self) -> float:
        return trials.best_objective([t for runs in self.trials.values() for t in runs.values()])

    def finish(self, solver: str, accuracy_digits: int) -> Finish | None:
        """The loosest run that is accurate enough or hits the cap; None if no tolerance will do."""
        runs = self.trials[solver]
        digits = trials.search(partial(self.run, solver), runs, self.best(), 10.0**-accuracy_digits)
        return None if digits is None else Finish(digits, runs[digits])

    def settle(self, accuracies: list[int]) -> None:
        """Searches until no run lowers the best known objective any more."""
        if "reference" not in self.trials:
            self.run("reference", REFERENCE_DIGITS)
        best = None
        while best != self.best():
            best = self.best()
            for solver in self.runners:
                for accuracy_digits in accuracies:
                    self.finish(solver, accuracy_digits)
