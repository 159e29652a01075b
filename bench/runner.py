"""Runs netprox as a whole process."""

import json
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from cases import Case
from trials import Trial

# Two ranks on this machine, talking through shared memory and loopback only.
MPIRUN = [
    *("mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"),
    *("--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"),
]


@dataclass(frozen=True)
class Usage:
    seconds: float
    megabytes: list[float]  # the peak of each rank


def output_of(command: list[str]) -> bytes:
    """Status 1 is a run that ended at a limit."""
    done = subprocess.run(command, capture_output=True, stdin=subprocess.DEVNULL, check=False)
    if done.returncode not in (0, 1) or not done.stdout:
        raise SystemExit(f"{' '.join(command)} failed:\n{done.stderr.decode(errors='replace')}")
    return done.stdout


def without_edges(item: dict[str, Any]) -> dict[str, Any] | None:
    return None if "from_ports" in item else item


@dataclass(frozen=True)
class Netprox:
    program: Path
    problem: Path
    case: Case
    cap: float

    def command(self, *flags: str) -> list[str]:
        return [str(self.program), "solve", str(self.problem), *flags]

    def run(self, digits: int) -> Trial:
        """Scores the values that it returns. Any number of threads gives the same ones."""
        command = self.command("--json", "--tol", f"1e-{digits}", "--time-limit", str(self.cap))
        result = json.loads(output_of(command), object_hook=without_edges)
        if result["status"] == "time_limit":
            return Trial(self.cap)
        seconds = result["seconds"]
        if result["status"] != "solved":
            return Trial(seconds["solve"], failure=result["status"])
        nodes = result["nodes"]
        values = np.array([nodes[str(k + 1)][self.case.variable] for k in range(len(nodes))])
        return Trial(
            seconds["compile"] + seconds["solve"],
            self.case.scores(values),
            rounds=result["rounds"],
            compile_seconds=seconds["compile"],
        )

    def measure_once(self, flags: list[str], ranks: int) -> Usage:
        launcher = [*MPIRUN, "-n", str(ranks)] if ranks > 1 else []
        with tempfile.NamedTemporaryFile("r") as peaks:
            meter = ["/usr/bin/time", "--quiet", "--format=%M", "--append", "-o", peaks.name]
            start = time.perf_counter()
            output_of([*launcher, *meter, *self.command(*flags)])
            seconds = time.perf_counter() - start
            return Usage(seconds, sorted(int(line) * 1024 / 1e6 for line in peaks))

    def measure(self, *flags: str, ranks: int = 1) -> Usage:
        """The median of five runs; of one, where that takes over five seconds."""
        runs = [self.measure_once(list(flags), ranks)]
        if runs[0].seconds < 5:
            runs += [self.measure_once(list(flags), ranks) for _ in range(4)]
        return Usage(statistics.median(run.seconds for run in runs), runs[0].megabytes)
