"""Redraws docs/convergence.png, and the table of docs/convergence.md that goes with it."""

import argparse
import csv
import re
import subprocess
import tempfile
from pathlib import Path

from matplotlib.figure import Figure

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs" / "convergence.md"
ERRORS = [1e-2, 1e-4, 1e-6, 1e-8]
ROUNDS = 20_000
METHODS = {
    "plain, step 0.02, relaxation 1.9": ["--method=plain", "--step=0.02", "--relax=1.9"],
    "auto": [],
}

Curve = dict[int, float]  # the error after each number of rounds


def solve(netprox: Path, name: str, out: Path, flags: list[str], status: int) -> None:
    command = [str(netprox), "solve", str(ROOT / "problems" / name), f"--out={out}", *flags]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != status:
        raise SystemExit(f"{' '.join(command)} failed:\n{done.stdout}{done.stderr}")


def measure(netprox: Path, folder: Path) -> dict[str, Curve]:
    solve(netprox, "regression_pooled.prox", folder / "pooled", ["--tol=1e-12"], status=0)
    shared = [f"--reference={folder / 'pooled'}", "--tol=0", f"--max-rounds={ROUNDS}"]
    curves = {}
    for method, flags in METHODS.items():
        solve(netprox, "regression.prox", folder / "run", shared + flags, status=1)
        with (folder / "run" / "history.csv").open() as history:
            rows = csv.DictReader(history)
            curves[method] = {int(row["round"]): float(row["reference_error"]) for row in rows}
    return curves


def draw(curves: dict[str, Curve]) -> None:
    figure = Figure(figsize=(7, 3.8), layout="constrained")
    axes = figure.subplots()
    for method, curve in curves.items():
        axes.semilogy(list(curve), list(curve.values()), label=method, linewidth=1.2)
    axes.set(xlabel="round", ylabel="worst agent's relative error")
    axes.set(xlim=(0, ROUNDS), ylim=(1e-10, 2))
    axes.grid(color="0.9")
    axes.legend()
    figure.savefig(PAGE.with_suffix(".png"), dpi=110)


def table(curves: dict[str, Curve]) -> str:
    def first_within(curve: Curve, error: float) -> str:
        return next((f"{k:,}" for k in curve if curve[k] <= error), f"over {ROUNDS:,}")

    rows = [["method", *(f"{error:.0e}".replace("e-0", "e-") for error in ERRORS)]]
    rows.append(["---"] * len(rows[0]))
    rows += [[name, *(first_within(curves[name], error) for error in ERRORS)] for name in curves]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("netprox", type=Path, help="the program")
    with tempfile.TemporaryDirectory() as folder:
        curves = measure(parser.parse_args().netprox.absolute(), Path(folder))
    draw(curves)
    PAGE.write_text(re.sub(r"(?m)^\| method .*\n(\|.*\n)*", table(curves), PAGE.read_text()))
    print(table(curves), end="")


if __name__ == "__main__":
    main()
