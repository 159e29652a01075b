"""Runs netprox as a whole process."""

import json
import re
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
    # Or mpirun would linger for two seconds after a run that ended at a limit.
    *("--mca", "odls_base_sigkill_timeout", "0"),
]


@dataclass(frozen=True)
class Usage:
    seconds: float
    megabytes: float  # the peak of the largest rank
    output: bytes


@dataclass(frozen=True)
class Report:
    """What netprox says of its own run, and its peak memory."""

    rounds: int
    compile_seconds: float
    seconds: float  # of the solve
    megabytes: float


def output_of(command: list[str]) -> bytes:
    """Status 1 is a run that ended at a limit."""
    done = subprocess.run(command, capture_output=True, stdin=subprocess.DEVNULL, check=False)
    if done.returncode not in (0, 1) or not done.stdout:
        raise SystemExit(f"{' '.join(command)} failed:\n{done.stderr.decode(errors='replace')}")
    return done.stdout


def figure_in(output: bytes, key: str) -> float:
    """Spares parsing the values of a million nodes."""
    found = re.search(rf'"{key}":\s*([-+.e0-9]+)'.encode(), output)
    if found is None:
        raise SystemExit(f"netprox printed no {key}")
    return float(found[1])


@dataclass(frozen=True)
class Netprox:
    program: Path
    problem: Path
    case: Case
    cap: float

    def command(self, *flags: str) -> list[str]:
        return [str(self.program.absolute()), "solve", str(self.problem), *flags]

    def result(self, digits: int) -> Any:
        command = self.command("--json", f"--tol=1e-{digits}", f"--time-limit={self.cap}")
        return json.loads(output_of(command))

    def scored(self, result: Any) -> Trial:
        nodes = result["nodes"]
        values = np.array([nodes[str(k + 1)][self.case.variable] for k in range(len(nodes))])
        seconds = result["seconds"]["compile"] + result["seconds"]["solve"]
        return Trial(seconds, self.case.scores(values), rounds=result["rounds"])

    def best_effort(self, digits: int) -> Trial:
        """Scores the values however the run ends: any point bounds the best objective."""
        return self.scored(self.result(digits))

    def run(self, digits: int) -> Trial:
        result = self.result(digits)
        if result["status"] == "time_limit":
            return Trial(self.cap)
        if result["status"] != "solved":
            return Trial(result["seconds"]["solve"], failure=result["status"])
        return self.scored(result)

    def measure_once(self, flags: tuple[str, ...], ranks: int) -> Usage:
        launcher = [*MPIRUN, "-n", str(ranks)] if ranks > 1 else []
        with tempfile.NamedTemporaryFile("r") as peaks:
            meter = ["/usr/bin/time", "--quiet", "--format=%M", "--append", "-o", peaks.name]
            start = time.perf_counter()
            output = output_of([*launcher, *meter, *self.command(*flags)])
            seconds = time.perf_counter() - start
            return Usage(seconds, max(map(int, peaks)) * 1024 / 1e6, output)

    def measure(self, *flags: str) -> Usage:
        """The median of five runs, printing the summary."""
        usages = [self.measure_once(flags, ranks=1) for _ in range(5)]
        return sorted(usages, key=lambda usage: usage.seconds)[2]

    def report(self, *flags: str, ranks: int = 1) -> Report:
        """One run, printing JSON."""
        usage = self.measure_once(("--json", *flags), ranks)
        return Report(
            int(figure_in(usage.output, "rounds")),
            figure_in(usage.output, "compile"),
            figure_in(usage.output, "solve"),
            usage.megabytes,
        )
