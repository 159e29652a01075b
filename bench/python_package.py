"""What the Python package adds to a small solve, and what a prox in NumPy costs."""

import json
import statistics
import subprocess
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import netprox

Array = NDArray[np.float64]

SMALL = Path(__file__).resolve().parent.parent / "problems/averaging.prox"
COMMAND = Path(netprox.__file__).parent / "bin/netprox"
DENOISE = """
data Y = read("Y")
network grid(rows(Y), cols(Y))
node i { var x  cost 0.5 * (x - Y[i.row, i.col])^2 }
edge e(i, j) { cost 0.2 * NAME(i.x - j.x) }
"""


@netprox.function(separable=True)
class numpy_l1:
    @staticmethod
    def value(x: Array) -> Array:
        return np.asarray(np.abs(x).sum(axis=1))

    @staticmethod
    def prox(v: Array, step: Array) -> Array:
        return np.sign(v) * np.maximum(np.abs(v) - step, 0)


def small_solve(repeats: int = 200) -> None:
    ours, theirs = [], []
    for _ in range(repeats):
        start = time.perf_counter()
        dict(netprox.solve(SMALL).nodes)
        ours.append(time.perf_counter() - start)
        printed = subprocess.check_output([COMMAND, "solve", SMALL, "--json"])
        theirs.append(sum(json.loads(printed)["seconds"].values()))
    print(
        f"{SMALL.name}: {1e3 * statistics.median(ours):.2f} ms a call; "
        f"{1e3 * statistics.median(theirs):.2f} ms by the command's own clock"
    )


def total_variation(side: int = 256, repeats: int = 3) -> None:
    image = np.random.default_rng(1).normal(scale=0.3, size=(side, side))
    image[side // 4 : -side // 4, side // 4 : -side // 4] += 1
    for name, threads in [("l1", None), ("l1", 1), ("numpy_l1", None), ("numpy_l1", 2)]:
        walls, cpus = [], []
        for _ in range(repeats):
            wall, cpu = time.perf_counter(), time.process_time()
            source = DENOISE.replace("NAME", name)
            result = netprox.solve_text(source, files={"Y": image}, threads=threads)
            walls.append(time.perf_counter() - wall)
            cpus.append(time.process_time() - cpu)
        print(
            f"{name}, threads={threads}: {result.status} in {result.rounds} rounds, "
            f"{min(walls):.2f} s, {min(cpus):.2f} s of CPU"
        )


if __name__ == "__main__":
    small_solve()
    total_variation()
