"""What each fast path earns: the time of one process, with it and without."""

import argparse
import os
import resource
import subprocess
import time
from pathlib import Path

import numpy as np

GRID = """data y = randn({0} * {0}, seed = 1)  network grid({0}, {0})
node i {{ var x  cost sum_squares(x - y[index(i)]) }}  edge e(i, j) {{ cost l1(i.x - j.x) }}"""
JOINT = """network ring(3)  data D = joint("{0}{{i}}.csv" for i in nodes, key = "id")
var b[11]  cost sum_squares(drop(D, "c0") * b - D.c0) + 100 * l1(b)"""
TIE = "edge e(i, j) { cost l2(i.x - j.x) }"
ONE_THREAD = "--threads=1"
ROUNDS = ["--tol=0", "--max-rounds=500"]

# The switch, what is solved, its text, and flags.
ROWS = [
    ("waves", "1000 x 1000 grid, 500 rounds", GRID.format(1000), ROUNDS),
    ("diagonals", "256 x 256 grid, 500 rounds", GRID.format(256), ROUNDS),
    ("antisymmetric", "256 x 256 grid, 500 rounds", GRID.format(256), ROUNDS),
    (
        "lanes",
        "500 nodes, each with a chain of 100 unknowns; 500 rounds",
        "network ring(500)  data Y = randn(500, 98, seed = 1)\n"
        f"node i {{ var x[100]  cost sum_squares(diff(diff(x)) - Y[index(i), :]) }} {TIE}",
        ROUNDS,
    ),
    (
        "lanes",
        "5,000 nodes, each a logistic fit of 3 unknowns to 10 rows; 500 rounds",
        "network ring(5000)  data Y = randn(5000, 30, seed = 1)\n"
        f"node i {{ var x[3]  cost logistic(reshape(Y[index(i), :], 10, 3) * x) + l1(x) }} {TIE}",
        ROUNDS,
    ),
    (
        "shared",
        "2,000 nodes with one 200 x 100 matrix",
        "network ring(2000)  data A = randn(200, 100, seed = 1)\n"
        "data Y = randn(2000, 200, seed = 2)\n"
        f"node i {{ var x[100]  cost sum_squares(A * x - Y[index(i), :]) }} {TIE}",
        [],
    ),
    ("border", "lasso, 50,000 x 11, split by columns", JOINT.format("columns"), []),
    ("triangles", "lasso, 50,000 x 11, split by rows", JOINT.format("rows"), []),
    (
        "sparse_root",
        "a tridiagonal `quad_form` in 800 unknowns",
        "network path(2)  data D = eye(800)[2:800, :] - eye(800)[1:799, :]  data P = D' * D\n"
        "node i { var x[800]  cost quad_form(x, P = P) + l1(x - randn(800, seed = index(i))) }"
        + TIE,
        [],
    ),
    (
        "exact_links",
        "a variable and a sum of the top on a chain of 300, not merged",
        "network path(300)  data y = randn(300, seed = 1)  var t\n"
        "node i { var x  cost (x - y[index(i)])^2 + (x - t)^2 }\n"
        "subject to sum(i.x for i in nodes) == 500",
        ["--merge=never"],
    ),
    (
        "domains",
        "flows on a merged 150 x 150 grid, 500 rounds; wall time on two threads",
        "network grid(150, 150)  data y = randn(num_nodes, seed = 1)\n"
        "edge e(i, j) { var -1 <= f <= 1  cost f^2 + abs(f) }\n"
        "node i { cost (sum(e.f for e in out_edges(i)) - sum(e.f for e in in_edges(i)) - y[i])^2 }",
        [*ROUNDS, "--merge=always", "--threads=2"],
    ),
    (
        "merging",
        "consensus on a chain of 2,000",
        "network path(2000)  data y = randn(2000, seed = 1)\n"
        "node i { var x  cost (x - y[index(i)])^2 }  edge e(i, j) { cost consensus(i.x, j.x) }",
        [],
    ),
]


def write_tables(folder: Path) -> None:
    table = np.c_[np.arange(50_000), np.random.default_rng(1).normal(size=(50_000, 12))]
    table[:, 1] += table[:, 2:6].sum(axis=1)
    names = np.array(["id", *(f"c{k}" for k in range(12))])
    for site in range(3):
        own = [0, *range(1 + 4 * site, 5 + 4 * site)]
        parts = {"rows": (table[site::3], names), "columns": (table[:, own], names[own])}
        for split, (cells, header) in parts.items():
            file = folder / f"{split}{site + 1}.csv"
            np.savetxt(file, cells, "%.7g", ",", header=",".join(header), comments="")


def seconds_of(command: list[str], without: str) -> float:
    """CPU time on one thread, and wall time on more."""
    start = time.perf_counter()
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    environment = os.environ | {"NETPROX_WITHOUT": without}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    if not done.stdout:
        raise SystemExit(done.stderr)
    if ONE_THREAD not in command:
        return time.perf_counter() - start
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--netprox", type=Path, required=True)
    parser.add_argument("--folder", type=Path, required=True)
    args = parser.parse_args()
    args.folder.mkdir(parents=True, exist_ok=True)
    write_tables(args.folder)
    print("| fast path | on | with, s | without, s |\n" + "| --- " * 4 + "|")
    for switch, title, text, flags in ROWS:
        problem = args.folder / f"{switch}.prox"
        problem.write_text(text)
        command = [str(args.netprox), "solve", str(problem), *flags]
        command += [] if any(flag.startswith("--threads") for flag in flags) else [ONE_THREAD]
        other = ([*command, "--merge=never"], "") if switch == "merging" else (command, switch)
        pairs = [(seconds_of(command, ""), seconds_of(*other)) for _ in range(3)]
        fast, plain = np.median(pairs, axis=0)
        print(f"| `{switch}` | {title} | {fast:.2f} | {plain:.2f} |", flush=True)


if __name__ == "__main__":
    main()
