"""Runs at power-of-ten tolerances, and the search for the loosest that is accurate enough."""

import json
import math
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from pathlib import Path

from cases import Score

FORMAT_VERSION = 1
MOST_DIGITS = 10
NEGLIGIBLE_BREACH = 1e-7
HOPELESS = ("crashed", "max_rounds")  # failures that a tighter tolerance cannot mend


@dataclass
class Trial:
    """One run. Without scores it was cut off after `seconds`, or else `failure` says why."""

    seconds: float
    scores: list[Score] = field(default_factory=list)
    failure: str = ""
    rounds: int = 0

    @property
    def hit_cap(self) -> bool:
        return not self.scores and not self.failure

    def error(self, best: float) -> float:
        errors = [score.error(best) for score in self.scores]
        return max(errors) if errors and all(map(math.isfinite, errors)) else math.inf


Trials = dict[int, Trial]  # by digits: the tolerance is 10^-digits


def best_objective(trials: list[Trial]) -> float:
    """The lowest objective at a point that meets the constraints, or else comes nearest to it."""
    scores = [s for trial in trials for s in trial.scores if math.isfinite(s.objective + s.breach)]
    return min(scores, key=lambda s: (max(s.breach, NEGLIGIBLE_BREACH), s.objective)).objective


def search(run: Callable[[int], Trial], trials: Trials, best: float, accuracy: float) -> int | None:
    """The fewest digits at which a run is accurate enough or hits the cap, adding to `trials`.

    The run with one digit fewer is always seen to fall short.
    """
    while True:
        enough = [d for d, t in trials.items() if t.hit_cap or t.error(best) <= accuracy]
        high = min(enough, default=MOST_DIGITS + 1)
        low = max((digits for digits in trials if digits < high), default=0)
        if not enough and low > 0 and trials[low].failure in HOPELESS:
            return None
        if low + 1 == high:
            return high if enough else None
        # Errors fall about as the tolerance does; a longer leap could waste a whole cap.
        far = low > 0 and 30 * accuracy < trials[low].error(best) < math.inf
        digits = min(low + (2 if far else 1), high - 1)
        trials[digits] = run(digits)


def save(file: Path, by_solver: dict[str, Trials], identity: str) -> None:
    trials = {name: {d: asdict(t) for d, t in runs.items()} for name, runs in by_solver.items()}
    draft = file.with_suffix(".part")
    draft.write_text(json.dumps({"version": FORMAT_VERSION, "case": identity, "trials": trials}))
    draft.replace(file)


def load(file: Path, identity: str) -> dict[str, Trials]:
    """Nothing where the file is absent, or is about another case."""
    saved = json.loads(file.read_text()) if file.exists() else {}
    if (saved.get("version"), saved.get("case")) != (FORMAT_VERSION, identity):
        return {}
    return {
        name: {
            int(digits): Trial(**trial | {"scores": [Score(**s) for s in trial["scores"]]})
            for digits, trial in runs.items()
        }
        for name, runs in saved["trials"].items()
    }
