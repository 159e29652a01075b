"""The result of a solve."""

import io
import json
import os
import pathlib
import tempfile
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from netprox import _core

if TYPE_CHECKING:
    import pandas

Array = NDArray[np.float64]
Path = str | os.PathLike[str]

_TEXT_COLUMNS = ("node", "from", "to", "name", "kind", "label")
_WHOLE_COLUMNS = {"edge": "Int64", "entry": "int64", "round": "int64"}


class _Stacks(Mapping[str, Array]):
    """Arrays by name, each made when first asked for."""

    def __init__(self, result: _core.Result, holder: _core.Holder) -> None:
        self._result = result
        self._holder = holder
        self._arrays: dict[str, Array | None] = dict.fromkeys(result.names(holder))

    def __getitem__(self, name: str) -> Array:
        if name not in self._arrays:
            raise KeyError(f"the {self._holder.name} have no {name!r}, only {list(self)}")
        if (array := self._arrays[name]) is None:
            array = self._arrays[name] = self._result.stacked(self._holder, name)
        return array

    def __iter__(self) -> Iterator[str]:
        return iter(self._arrays)

    def __len__(self) -> int:
        return len(self._arrays)

    def __repr__(self) -> str:
        return repr(dict(self))


class Result:
    """How a run ended, and its values. Check `status` before using them.

    Attributes:
        status: "solved", "max_rounds", "time_limit", "infeasible", "unbounded", "interrupted" or
            "numerical_error".
        message: For any status but "solved", how far the run got and what to try.
        objective: None where there is none.
        violation: The worst breach of a set or constraint.
        residuals: The relative errors "primal", "dual" and "gap".
        rounds: The rounds of this run.
        seconds: The time that they took.
        merged: Whether a round solved with all nodes at once, not between neighbours.
        globals: The variables and multipliers of the whole network.
        reports: Its reports.
        nodes: The nodes' variables, multipliers and reports, each with a row for each of
            `node_ids`. A node that has none, or fewer entries, has NaN.
        edges: The same for the edges, in the order of `edge_ends`.
        from_ports: The ports of the edges' first ends, in that order.
        to_ports: Those of their second ends.
    """

    __module__ = "netprox"

    def __init__(self, core: _core.Result) -> None:
        self._core = core
        figures = core.figures()
        self.status: str = figures["status"]
        self.message: str = figures["message"]
        self.objective: float | None = figures["objective"]
        self.violation: float = figures["violation"]
        self.residuals: dict[str, float] = figures["residuals"]
        self.rounds: int = figures["rounds"]
        self.seconds: float = figures["seconds"]
        self.merged: bool = figures["merged"]
        self.globals: dict[str, Array] = core.globals(False)
        self.reports: dict[str, Array] = core.globals(True)
        self.nodes: Mapping[str, Array] = _Stacks(core, _core.Holder.nodes)
        self.edges: Mapping[str, Array] = _Stacks(core, _core.Holder.edges)
        self.from_ports: Mapping[str, Array] = _Stacks(core, _core.Holder.from_ports)
        self.to_ports: Mapping[str, Array] = _Stacks(core, _core.Holder.to_ports)

    @cached_property
    def node_ids(self) -> list[str]:
        """The nodes' ids, as text."""
        return self._core.ids()

    @cached_property
    def edge_ends(self) -> list[tuple[str, str]]:
        """The ids of each edge's first and second end."""
        ids = self.node_ids
        return [(ids[first], ids[second]) for first, second in self._core.ends().tolist()]

    @cached_property
    def labels(self) -> dict[str, list[str]]:
        """For each variable that is sized by a table's columns, their names."""
        return dict(self.to_dict()["labels"])

    def to_dict(self) -> dict[str, Any]:
        """All that `netprox solve --json` prints, with the params, options and any certificate."""
        return dict(json.loads(self._core.file("solution.json")))

    def to_frame(
        self, table: Literal["nodes", "edges", "globals", "history"] | None = None
    ) -> "pandas.DataFrame":
        """One of the CSV tables as a frame; by default all the values, a row for each number."""
        import pandas

        if table is None:
            tables = [self.to_frame("nodes"), self.to_frame("edges")]
            if "globals.csv" in self._core.files():  # 0.1 wrote none
                tables.insert(0, self.to_frame("globals"))
            joined = pandas.concat([t for t in tables if len(t)] or tables[:1], ignore_index=True)
            places = [name for name in ("node", "edge", "from", "to") if name in joined]
            return joined[[*places, "name", "kind", "entry", "label", "value"]]
        frame = pandas.read_csv(
            io.BytesIO(self._core.file(f"{table}.csv")),
            dtype=str,
            keep_default_na=False,
            na_values=[""],
        )
        # The files guard text that a spreadsheet would run with an apostrophe.
        # Python reads the numbers, since pandas before 3.1 loses their last bit.
        for name in frame.columns:
            if name in _TEXT_COLUMNS:
                frame[name] = frame[name].str.removeprefix("'")
            else:
                numbers = frame[name].astype(object).astype(float)
                frame[name] = numbers.astype(_WHOLE_COLUMNS.get(name, "float64"))
        return frame

    def save(self, folder: Path) -> None:
        """Write what `netprox solve --out` writes."""
        self._core.save(os.fspath(folder))

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the files of the result, which every later release opens."""
        return _of_files, ({name: self._core.file(name) for name in self._core.files()},)

    def __str__(self) -> str:
        return self._core.summary().rstrip()

    def __repr__(self) -> str:
        return f"<netprox.Result: {self.status}, objective {self.objective}, {self.rounds} rounds>"

    def _repr_html_(self) -> str | None:
        """The report, in a frame that keeps its styles from the notebook's."""
        if "report.html" not in self._core.files():
            return None
        page = self._core.file("report.html").decode().replace("&", "&amp;").replace('"', "&quot;")
        return (
            '<div><iframe sandbox="allow-scripts" title="netprox result" '
            f'style="width:100%;height:680px;border:0" srcdoc="{page}"></iframe></div>'
        )


def load(path: Path) -> Result:
    """Read a folder that `Result.save` or `netprox solve --out` wrote, or a solution.json."""
    return Result(_core.Result.open(os.fspath(path)))


def _of_files(files: dict[str, bytes]) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        for name, contents in files.items():
            pathlib.Path(folder, name).write_bytes(contents)
        return load(folder)
