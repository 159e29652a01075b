"""The rounds that three regressions take on five sites that hold whole rows in raw units."""

import argparse
import json
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd

SIZES = [(500, 5), (2000, 8), (20_000, 20)]
SHARES_OF_ROWS = [0.4, 0.1, 0.25, 0.07, 0.18]
COSTS = {
    "least squares": "sum_squares(eta - D.y)",
    "logistic": "logistic(-(2 * D.y - 1) .* eta)",
    "Poisson": "sum(exp(eta) - D.y .* eta)",
}
MODEL = """network path(5)
data D = joint("{i}.csv" for i in nodes)
data X = drop(D, "y")
var  beta[cols(X)], intercept
let  eta = X * beta + intercept
cost """


def write_sites(
    folder: Path, loss: str, rows: int, columns: int, random: np.random.Generator
) -> None:
    """The sites differ in size, and in the range of the first column."""
    standard = random.normal(size=(rows, columns)) + 0.5 * random.normal(size=(rows, 1))
    raw = (standard + random.uniform(0, 20, columns)) * 10 ** random.uniform(-2, 3, columns)
    table = pd.DataFrame(raw).add_prefix("x")
    eta = standard @ random.normal(size=columns) / np.sqrt(columns)
    table["y"] = {
        "least squares": eta + 50 + random.normal(size=rows),
        "logistic": random.binomial(1, 1 / (1 + np.exp(1 - 2 * eta))),
        "Poisson": random.poisson(np.exp(1 + 0.7 * eta)),
    }[loss]
    order = np.argsort(standard[:, 0] + random.normal(size=rows))
    ends = (np.cumsum(SHARES_OF_ROWS[:-1]) * rows).astype(int)
    for site, own in enumerate(np.split(order, ends), 1):
        table.iloc[own].to_csv(folder / f"{site}.csv", index=False)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--netprox", type=Path, required=True)
    parser.add_argument("--folder", type=Path, required=True)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    args.folder.mkdir(parents=True, exist_ok=True)
    random = np.random.default_rng(args.seed)
    problem = args.folder / "fit.prox"
    for loss, cost in COSTS.items():
        problem.write_text(MODEL + cost)
        for rows, columns in SIZES:
            write_sites(args.folder, loss, rows, columns, random)
            answer = subprocess.check_output([args.netprox, "solve", problem, "--json"])
            print(f"{loss}, {rows} x {columns}: {json.loads(answer)['rounds']} rounds")


if __name__ == "__main__":
    main()
