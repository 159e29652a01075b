"""A lasso on a table split over six sites, beside pandas and scikit-learn on the pooled file."""

import argparse
import csv
import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sklearn.linear_model import Lasso

SITES = 6
COLUMNS = 30
PENALTY = 0.05
PATH = "lambda=log:1:0.005:20"
PROBLEM = f"""param lambda = {PENALTY}
param split = "rows"
network ring({SITES})
data D = joint("{{split}}{{i}}.csv" for i in nodes, key = "id")
data X = drop(D, "y")
var  beta[cols(X)], intercept
cost sum_squares(X * beta + intercept - D.y) / (2 * rows(X)) + lambda * l1(column_stds(X) .* beta)
"""


def write_tables(folder: Path, rows: int, seed: int) -> None:
    """Correlated columns in raw units; a third of the coefficients are not 0."""
    random = np.random.default_rng(seed)
    standard = random.normal(size=(rows, COLUMNS)) + 0.5 * random.normal(size=(rows, 1))
    scales = 10 ** random.uniform(-2, 3, COLUMNS)
    table = pd.DataFrame((standard + random.uniform(0, 20, COLUMNS)) * scales).add_prefix("x")
    weights = random.normal(size=COLUMNS) * (np.arange(COLUMNS) % 3 == 0)
    table["y"] = standard @ weights + 100 + random.normal(size=rows)
    parts = {"pooled": table}
    for site in range(SITES):
        parts[f"rows{site + 1}"] = table.iloc[site::SITES]
        names = np.array_split(table.columns.to_numpy(), SITES)[site]
        parts[f"columns{site + 1}"] = table[names].iloc[random.permutation(rows)]
    for name, part in parts.items():
        part.to_csv(folder / f"{name}.csv", index_label="id", float_format="%.7g")
    (folder / "lasso.prox").write_text(PROBLEM)


def fit_pooled(folder: Path, tol: float) -> Any:
    """The coefficients, then the intercept."""
    table = pd.read_csv(folder / "pooled.csv", index_col="id")
    target = table.pop("y").to_numpy()
    features = table.to_numpy()
    deviations = features.std(axis=0)
    model = Lasso(PENALTY, tol=tol).fit(features / deviations, target)
    return np.append(model.coef_ / deviations, model.intercept_)


def run_netprox(program: Path, folder: Path, split: str, cap: float, exact: Any) -> str:
    command = [str(program), "solve", str(folder / "lasso.prox"), "--json", "--threads=1"]
    command += [f"--set=split={split}", f"--time-limit={cap}"]
    timed = ["/usr/bin/time", "--quiet", "--format=%e %M", *command]
    done = subprocess.run(timed, capture_output=True, text=True, check=False)
    if not done.stdout:
        sys.exit(done.stderr)
    seconds, kilobytes = map(float, done.stderr.split()[-2:])
    result = json.loads(done.stdout)
    found = np.array(result["globals"]["beta"] + result["globals"]["intercept"])
    error = np.max(np.abs(found - exact) / np.where(exact == 0, 1, np.abs(exact)))
    return (
        f"{seconds:.2f} s, {kilobytes / 1000:.0f} MB, {result['status']} in {result['rounds']} "
        f"rounds, largest relative error {error:.0e}"
    )


def rounds_of_path(program: Path, folder: Path, split: str, *flags: str) -> int:
    out = folder / "path"
    shutil.rmtree(out, ignore_errors=True)
    command = [str(program), "batch", str(folder / "lasso.prox"), f"--set=split={split}", *flags]
    subprocess.run([*command, f"--sweep={PATH}", f"--out={out}"], capture_output=True, check=True)
    with (out / "summary.csv").open(encoding="utf-8") as summary:
        rounds = sum(int(row["rounds"]) for row in csv.DictReader(summary))
    shutil.rmtree(out)
    return rounds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--netprox", type=Path, required=True)
    parser.add_argument("--folder", type=Path, required=True)
    parser.add_argument("--rows", type=int, default=200_000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--cap", type=float, default=120, help="seconds for a solve")
    parser.add_argument("--path", action="store_true", help=f"also sweep {PATH}")
    args = parser.parse_args()
    if os.environ.get("OMP_NUM_THREADS") != "1":
        sys.exit("set OMP_NUM_THREADS=1, so that the peer has one thread too")
    args.folder.mkdir(parents=True, exist_ok=True)
    write_tables(args.folder, args.rows, args.seed)
    exact = fit_pooled(args.folder, 1e-12)
    start = time.perf_counter()
    fit_pooled(args.folder, 1e-4)
    print(f"pandas and scikit-learn: {time.perf_counter() - start:.2f} s")
    for split in ("rows", "columns"):
        outcome = run_netprox(args.netprox, args.folder, split, args.cap, exact)
        print(f"netprox, split by {split}: {outcome}", flush=True)
        if args.path:
            warm = rounds_of_path(args.netprox, args.folder, split)
            cold = rounds_of_path(args.netprox, args.folder, split, "--cold")
            print(f"  a path takes {warm} rounds, and {cold} from cold starts", flush=True)


if __name__ == "__main__":
    main()
