import enum
import os
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from netprox._functions import Definition

_Array: TypeAlias = NDArray[np.float64]
_Column: TypeAlias = tuple[str, _Array, list[str]]
_Path: TypeAlias = str | os.PathLike[str]
_Show: TypeAlias = Callable[[str], None] | None

version: str
traits: dict[str, int]

class Data:
    @staticmethod
    def dense(rows: int, cols: int, numbers: _Array, /) -> Data: ...
    @staticmethod
    def sparse(
        rows: int, cols: int, row: NDArray[np.int64], column: NDArray[np.int64], value: _Array, /
    ) -> Data: ...
    @staticmethod
    def frame(columns: list[_Column], row_labels: _Column | None, /) -> Data: ...
    @staticmethod
    def network(nodes: list[_Column], edges: list[_Column], /) -> Data: ...
    @staticmethod
    def contents(contents: bytes, /) -> Data: ...

class Holder(enum.Enum):
    nodes = 0
    edges = 1
    from_ports = 2
    to_ports = 3

class Result:
    @staticmethod
    def open(path: _Path, /) -> Result: ...
    def save(self, folder: _Path, /) -> None: ...
    def files(self) -> list[str]: ...
    def file(self, name: str, /) -> bytes: ...
    def summary(self) -> str: ...
    def figures(self) -> dict[str, Any]: ...
    def globals(self, are_reports: bool, /) -> dict[str, _Array]: ...
    def ids(self) -> list[str]: ...
    def ends(self) -> NDArray[np.int64]: ...
    def names(self, holder: Holder, /) -> list[str]: ...
    def stacked(self, holder: Holder, name: str, /) -> _Array: ...

class LoadSettings:
    params: dict[str, str]
    allow_file_plugins: bool
    place: str
    place_weight: str
    def take_file(self, name: str, data: Data, /) -> None: ...

class RunSettings:
    file: _Path
    text: str | None
    load: LoadSettings
    plugin_path: list[_Path]
    tol: float | None
    max_rounds: int | None
    time_limit: float | None
    step: float | None
    relax: float | None
    threads: int
    lift_all: bool
    reference: _Path | None
    out: _Path | None
    checkpoint: float | None
    keep_local: bool
    def set_method(self, name: str, /) -> None: ...
    def set_scaling(self, name: str, /) -> None: ...
    def set_merge(self, name: str, /) -> None: ...
    def start_from(self, earlier: Result | _Path, /) -> None: ...

def solve(
    settings: RunSettings, definitions: list[Definition], show: _Show, warnings: list[str], /
) -> Result: ...
def check(
    settings: RunSettings, definitions: list[Definition], show: _Show, warnings: list[str], /
) -> tuple[str, str]: ...
def verify(
    function: Definition | str,
    layouts: list[list[int]],
    arguments: dict[str, list[float]],
    trials: int,
    seed: int,
    /,
) -> tuple[bool, str]: ...
def note_overflow(*details: Any) -> None: ...
