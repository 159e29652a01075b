"""Draws the random data of problems/ again: python3 tools/gallery_data.py."""

from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Array = NDArray[Any]
PROBLEMS = Path(__file__).resolve().parent.parent / "problems"


def save(name: str, table: Array, header: str = "") -> None:
    file = PROBLEMS / name
    file.parent.mkdir(exist_ok=True)
    np.savetxt(file, table + 0.0, "%.10g", ",", header=header, comments="")  # -0 + 0 is 0


def save_columns(name: str, **columns: Array) -> None:
    save(name, np.column_stack(list(columns.values())), ",".join(columns))


def distances(points: Array, others: Array) -> Array:
    result: Array = np.linalg.norm(points[:, None] - others[None], axis=2)
    return result


def nearest_neighbours(points: Array, count: int) -> Array:
    nearest = np.argsort(distances(points, points), axis=1)[:, 1 : count + 1]
    pairs = {(min(i, j), max(i, j)) for i, row in enumerate(nearest) for j in row}
    return np.array(sorted(pairs))


def regression(rng: Generator) -> None:
    """Each agent holds the cells of [X y] to which its centre is nearest, or nearly so."""
    whole = rng.standard_normal((20, 41)).round(4)
    centres = np.array([[3, 5], [16, 9], [7, 18], [18, 25], [2, 32], [13, 38]])
    reach = distances(centres, np.argwhere(np.ones_like(whole))).reshape(6, *whole.shape)
    holds = reach <= reach.min(axis=0) + 3
    for agent, summand in enumerate(holds * whole / holds.sum(axis=0), 1):
        save(f"regression/X{agent}.csv", summand[:, :-1])
        save(f"regression/y{agent}.csv", summand[:, -1])
    walk: list[int] = []
    while len(set(walk)) < 6:
        walk.append(int(rng.integers(1, 7)))
    links = {(min(step), max(step)) for step in pairwise(walk) if step[0] != step[1]}
    save("regression/links.csv", np.array(sorted(links)), "from,to")


def network_lasso(rng: Generator) -> None:
    """Houses on a jittered lattice, in three districts with their own prices."""
    lattice = np.argwhere(np.ones((18, 10)))
    place = (0.6 * (lattice + rng.uniform(0.1, 0.9, lattice.shape))).round(2)
    district = distances(place, np.array([[1.5, 4], [5.5, 1], [8.5, 5]])).argmin(axis=1)
    base, slope = np.array([[180, 12], [260, 20], [340, 26]])[district].T
    area = rng.uniform(60, 140, len(place)).round()
    price = (base + slope * (area - 100) / 10 + rng.normal(0, 10, len(place))).round()
    house = np.arange(1, len(place) + 1)
    x, y = place.T
    save_columns("network_lasso/houses.csv", house=house, x=x, y=y, area=area, price=price)
    pairs = nearest_neighbours(place, 4)
    km = distances(place, place)[pairs[:, 0], pairs[:, 1]].round(2)
    save("network_lasso/neighbours.csv", np.column_stack([pairs + 1, km]), "from,to,km")


def denoise(rng: Generator) -> None:
    """A disc and a bar."""
    row, column = np.indices((32, 32))
    image = 1.0 * (np.hypot(row - 11, column - 12) < 8) + 0.6 * ((row > 21) & (column > 8))
    save("denoise/noisy.csv", (image + rng.normal(0, 0.2, image.shape)).round(2).ravel())


def classifier(rng: Generator) -> None:
    size = 240
    hours = rng.uniform(200, 9000, size).round()
    celsius = rng.normal(65, 8, size).round(1)
    vibration = rng.gamma(4, 0.6, size).round(2)
    odds = 0.0005 * (hours - 5000) + 0.12 * (celsius - 65) + 1.1 * (vibration - 2.6)
    save_columns(
        "classifier/pumps.csv",
        plant=np.sort(rng.integers(1, 7, size)),
        hours=hours,
        celsius=celsius,
        vibration=vibration,
        failed=rng.logistic(size=size) < odds,
    )


def averaging(rng: Generator) -> None:
    place = rng.uniform(0, 100, (30, 2)).round()
    deviation = rng.choice([0.2, 0.5, 1.5], len(place))
    save_columns(
        "averaging/sensors.csv",
        sensor=np.arange(1, len(place) + 1),
        x=place[:, 0],
        y=place[:, 1],
        reading=rng.normal(18.4, deviation).round(2),
        deviation=deviation,
    )
    save("averaging/links.csv", nearest_neighbours(place, 4) + 1, "from,to")


def graphical_lasso(rng: Generator) -> None:
    """Half-way through, the link between signals 1 and 2 gives way to one between 1 and 4."""
    covariances = []
    for period in range(10):
        links = np.zeros((4, 4))
        links[1, 2] = -0.4
        links[0, 1 if period < 5 else 3] = 0.55
        factor = np.linalg.cholesky(np.linalg.inv(np.eye(4) + links + links.T))
        samples = rng.standard_normal((80, 4)) @ factor.T
        covariances.append(np.cov(samples.T).round(3).ravel())
    save("graphical_lasso/covariances.csv", np.array(covariances))


if __name__ == "__main__":
    for draw in (regression, network_lasso, denoise, classifier, averaging, graphical_lasso):
        draw(np.random.default_rng(1))
