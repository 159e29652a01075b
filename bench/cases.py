"""The benchmark problems A to E: their seeded data, and the score of an answer to each.

    python3 bench/cases.py FOLDER [--small]

writes FOLDER/A/problem.prox and so on, each beside its data.
"""

import argparse
import re
from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

Array = NDArray[Any]
PROBLEMS = Path(__file__).resolve().parent / "problems"


@dataclass(frozen=True)
class Score:
    objective: float
    breach: float = 0.0  # of the constraint, relative to its right-hand side

    def error(self, best: float) -> float:
        """NaN where either figure is NaN, so that no comparison accepts it."""
        return float(np.maximum(abs(self.objective - best) / abs(best), self.breach))


class Case(ABC):
    variable: ClassVar[str] = "x"

    @abstractmethod
    def write(self, folder: Path) -> None:
        """Writes problem.prox and its data."""

    @abstractmethod
    def scores(self, values: Array) -> list[Score]:
        """Scores the answer, a row for each node; one score for each opinion that it holds."""


def write_problem(folder: Path, name: str, **params: float) -> None:
    text = (PROBLEMS / name).read_text()
    for param, value in params.items():
        text = re.sub(rf"(?m)^param {param} = .*$", f"param {param} = {value}", text)
    (folder / "problem.prox").write_text(text)


def write_links(folder: Path, edges: Array) -> None:
    np.savetxt(folder / "links.csv", edges + 1, "%d", ",", header="from,to", comments="")


def cubic_graph(nodes: int, seed: int) -> Array:
    """Pairs three stubs of each node at random, until the graph is simple and connected."""
    rng = np.random.default_rng(seed)
    while True:
        edges = np.sort(rng.permutation(np.repeat(np.arange(nodes), 3)).reshape(-1, 2), axis=1)
        distinct: Array = np.unique(edges, axis=0)
        if len(distinct) < len(edges) or (edges[:, 0] == edges[:, 1]).any():
            continue
        adjacency = coo_array((np.ones(len(edges)), tuple(edges.T)), shape=(nodes, nodes))
        if connected_components(adjacency, directed=False)[0] == 1:
            return distinct


def sum_of_distances(values: Array, edges: Array) -> float:
    return float(np.linalg.norm(values[edges[:, 0]] - values[edges[:, 1]], axis=1).sum())


@dataclass(frozen=True)
class Grid(Case):
    """A signal that is constant on 16 x 16 patches, plus noise."""

    side: int
    columns: int
    weight: float

    def signal(self) -> Array:
        rng = np.random.default_rng(1)
        patch = np.arange(self.side) // 16
        levels = rng.standard_normal((patch[-1] + 1, patch[-1] + 1, self.columns))
        clean = levels[patch][:, patch].reshape(-1, self.columns)
        noisy: Array = clean + 0.5 * rng.standard_normal(clean.shape)
        return noisy

    def edges(self) -> Array:
        node = np.arange(self.side**2).reshape(self.side, self.side)
        across = np.stack([node[:, :-1].ravel(), node[:, 1:].ravel()], axis=1)
        down = np.stack([node[:-1].ravel(), node[1:].ravel()], axis=1)
        return np.concatenate([across, down])

    def write(self, folder: Path) -> None:
        np.save(folder / "signal.npy", self.signal())
        write_problem(folder, "grid.prox", weight=self.weight)

    def scores(self, values: Array) -> list[Score]:
        fit = 0.5 * float(np.sum((values - self.signal()) ** 2))
        return [Score(fit + self.weight * sum_of_distances(values, self.edges()))]


@dataclass(frozen=True)
class Split(Case):
    """A normal matrix cut into 8 x 8 blocks, each of which one or two of 16 agents hold."""

    rows: int
    columns: int
    eps: float
    variable: ClassVar[str] = "beta"
    agents: ClassVar[int] = 16
    cuts: ClassVar[int] = 8

    def pooled(self) -> tuple[Array, Array]:
        rng = np.random.default_rng(2)
        matrix = rng.standard_normal((self.rows, self.columns))
        beta = np.zeros(self.columns)
        beta[rng.choice(self.columns, 25, replace=False)] = rng.standard_normal(25)
        return matrix, matrix @ beta + 0.1 * rng.standard_normal(self.rows)

    def write(self, folder: Path) -> None:
        rng = np.random.default_rng(3)
        matrix, response = self.pooled()
        matrices = np.zeros((self.agents, *matrix.shape))
        responses = np.zeros((self.agents, self.rows))
        for rows in np.array_split(np.arange(self.rows), self.cuts):
            for columns in np.array_split(np.arange(self.columns), self.cuts):
                holders = rng.choice(self.agents, rng.integers(1, 3), replace=False)
                block = np.ix_(rows, columns)
                for agent in holders:
                    matrices[agent][block] = matrix[block] / len(holders)
            # These rows of y go with their last block.
            responses[np.ix_(holders, rows)] = response[rows] / len(holders)
        for agent in range(self.agents):
            np.save(folder / f"X{agent + 1}.npy", matrices[agent])
            np.save(folder / f"y{agent + 1}.npy", responses[agent])
        write_links(folder, cubic_graph(self.agents, seed=4))
        write_problem(folder, "split.prox", eps=self.eps)

    def scores(self, values: Array) -> list[Score]:
        matrix, response = self.pooled()
        misfits = np.linalg.norm(values @ matrix.T - response, axis=1)
        breaches = np.maximum(misfits / self.eps - 1, 0)
        norms = np.abs(values).sum(axis=1)
        return [Score(float(n), float(b)) for n, b in zip(norms, breaches, strict=True)]


@dataclass(frozen=True)
class Huber(Case):
    """Normal targets on a random 3-regular graph."""

    nodes: int
    columns: int
    weight: float

    def targets(self) -> Array:
        return np.random.default_rng(5).standard_normal((self.nodes, self.columns))

    def edges(self) -> Array:
        return cubic_graph(self.nodes, seed=6)

    def write(self, folder: Path) -> None:
        np.save(folder / "targets.npy", self.targets())
        write_links(folder, self.edges())
        write_problem(folder, "huber.prox", weight=self.weight)

    def scores(self, values: Array) -> list[Score]:
        miss = np.abs(values - self.targets())
        fit = float(np.where(miss <= 1, miss**2, 2 * miss - 1).sum())
        return [Score(fit + self.weight * sum_of_distances(values, self.edges()))]


FULL: dict[str, Case] = {
    "A": Grid(256, 1, 0.5),
    "B": Grid(64, 8, 1.5),
    "C": Grid(1000, 1, 0.5),
    "D": Split(2000, 500, 4.9),
    "E": Huber(1000, 1000, 5),
}

# For trying the scripts in a few seconds.
SMALL: dict[str, Case] = {
    "A": Grid(32, 1, 0.5),
    "B": Grid(8, 8, 1.5),
    "C": Grid(48, 1, 0.5),
    "D": Split(120, 40, 1.2),
    "E": Huber(20, 20, 0.7),
}


def prepare(case: Case, folder: Path) -> Path:
    """Writes the case into its folder, and returns the problem file."""
    folder.mkdir(parents=True, exist_ok=True)
    case.write(folder)
    return folder / "problem.prox"


def main() -> None:
    parser = argparse.ArgumentParser(description="Writes the benchmark problems and their data.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--small", action="store_true", help="tiny versions of the problems")
    args = parser.parse_args()
    for name, case in (SMALL if args.small else FULL).items():
        print(prepare(case, args.folder / name))


if __name__ == "__main__":
    main()
