"""Total variation on one thread, beside cut-pursuit and proxTV.

Each gets the loosest setting that brings the objective within 1e-4 of the best. Times are CPU
times: netprox's of its whole process, a peer's of its call alone.
"""

import argparse
import json
import resource
import shutil
import subprocess
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import prox_tv
from pycut_pursuit.cp_d1_ql1b import cp_d1_ql1b
from scipy.spatial import KDTree

ACCURACY = 1e-4
WEIGHT = 0.5
Array = Any
Runs = Iterator[tuple[float, float]]  # seconds and objective, from loose settings to tight


@dataclass(frozen=True)
class Signal:
    name: str
    y: Array  # a matrix for an image
    edges: Array  # in the order of their first ends
    is_regular: bool = True

    def objective(self, x: Array) -> float:
        x = np.ravel(x)
        jumps = np.abs(x[self.edges[:, 0]] - x[self.edges[:, 1]])
        return float(np.sum((x - self.y.ravel()) ** 2) / 2 + WEIGHT * jumps.sum())


def signals(seed: int) -> Iterator[Signal]:
    """Constant on patches, plus noise of deviation 0.5."""
    random = np.random.default_rng(seed)

    def noisy(clean: Array) -> Array:
        return clean + 0.5 * random.normal(size=clean.shape)

    node = np.arange(256**2).reshape(256, 256)
    pairs = np.r_[
        np.c_[node[:, :-1].ravel(), node[:, 1:].ravel()], np.c_[node[:-1].ravel(), node[1:].ravel()]
    ]
    image = np.kron(random.normal(size=(16, 16)), np.ones((16, 16)))
    yield Signal("256 x 256 image", noisy(image), np.unique(pairs, axis=0))
    points = random.random((50_000, 2))
    nearest = KDTree(points).query(points, k=6)[1]
    pairs = np.sort(np.c_[np.repeat(nearest[:, 0], 5), nearest[:, 1:].ravel()], axis=1)
    levels = random.normal(size=200)[KDTree(random.random((200, 2))).query(points)[1]]
    yield Signal("50,000 points, 5 neighbours each", noisy(levels), np.unique(pairs, axis=0), False)
    steps = np.repeat(random.normal(size=500), 200)
    yield Signal("chain of 100,000", noisy(steps), np.c_[np.arange(99_999), np.arange(1, 100_000)])


def timed(signal: Signal, solve: Callable[..., Array], **settings: Any) -> tuple[float, float]:
    start = time.process_time()
    x = solve(**settings)
    return time.process_time() - start, signal.objective(x)


def netprox_runs(signal: Signal, program: Path, folder: Path, digits: range) -> Runs:
    np.save(folder / "signal.npy", signal.y.ravel())
    np.save(folder / "edges.npy", signal.edges + 1)
    problem = shutil.copy(Path(__file__).parent / "problems/variation.prox", folder)
    for digit in digits:
        command = [str(program), "solve", problem, "--json", "--threads=1", f"--tol=1e-{digit}"]
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        output = subprocess.run(command, capture_output=True, check=True).stdout
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        x = np.array([node["x"] for node in json.loads(output)["nodes"].values()])
        seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
        yield seconds, signal.objective(x)


def cut_pursuit_runs(signal: Signal) -> Runs:
    first = np.searchsorted(signal.edges[:, 0], np.arange(signal.y.size + 1)).astype(np.uint32)
    ends = signal.edges[:, 1].astype(np.uint32)

    def solve(**settings: Any) -> Array:
        part, values = cp_d1_ql1b(signal.y.ravel(), 1.0, first, ends, **settings)
        return np.ravel(values)[part]

    fixed = {"edge_weights": WEIGHT, "cp_it_max": 100, "verbose": 0, "max_num_threads": 1}
    for digit in range(1, 7):
        yield timed(signal, solve, cp_dif_tol=10.0**-digit, **fixed)


def prox_tv_runs(signal: Signal) -> Runs:
    if signal.is_regular and signal.y.ndim == 1:
        yield timed(signal, prox_tv.tv1_1d, x=signal.y, w=WEIGHT)
    elif signal.is_regular:
        for sweeps in (5, 7, 10, 15, 20, 30, 50, 70, 100, 200):
            yield timed(signal, prox_tv.tv1_2d, x=signal.y, w=WEIGHT, max_iters=sweeps)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--netprox", type=Path, required=True)
    parser.add_argument("--folder", type=Path, required=True)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    args.folder.mkdir(parents=True, exist_ok=True)
    print("| signal | netprox | cut-pursuit | proxTV |\n" + "| --- " * 4 + "|")
    for signal in signals(args.seed):
        best = next(netprox_runs(signal, args.netprox, args.folder, range(7, 8)))[1]
        ours = netprox_runs(signal, args.netprox, args.folder, range(1, 7))
        cells = [
            next((f"{s:.3g} s" for s, value in runs if value <= best * (1 + ACCURACY)), "cannot")
            for runs in (ours, cut_pursuit_runs(signal), prox_tv_runs(signal))
        ]
        print(f"| {signal.name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
