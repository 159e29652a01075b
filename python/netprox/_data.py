"""From Python's data to stand-ins for files. No optional package is imported for that."""

import decimal
import numbers
import sys
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from netprox import _core
from netprox._errors import Error

Column = tuple[str, NDArray[np.float64], list[str]]

# From here on a double does not hold every whole number, and long ids would merge.
_EXACT_WHOLE_LIMIT = 2**53


def to_data(name: str, value: Any) -> _core.Data:
    """The stand-in for the file `name`."""
    try:
        return _convert(value)
    except (TypeError, ValueError) as error:
        raise Error(f"files[{name!r}]: {error}") from error


def _is_a(value: Any, module: str, kind: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), kind, ()))


def _convert(value: Any) -> _core.Data:
    if isinstance(value, bytes | bytearray):
        return _core.Data.contents(bytes(value))
    if _is_a(value, "networkx", "Graph"):
        return _of_graph(value)
    if _is_a(value, "pandas", "Series"):
        return _of_frame(value.to_frame(0 if value.name is None else value.name))
    if _is_a(value, "pandas", "DataFrame"):
        return _of_frame(value)
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(value):
        return _of_sparse(value)
    if isinstance(value, list | tuple):
        return _of_array(np.array(value, dtype=object))
    if isinstance(value, numbers.Real) or hasattr(value, "__array__"):
        return _of_array(np.asanyarray(value))
    raise TypeError(
        "expected an array, a sparse matrix, a frame, a series, a graph or the bytes of a file, "
        f"found {type(value).__name__}"
    )


def _are_doubles(array: NDArray[Any]) -> bool:
    """Whether doubles hold the array's numbers."""
    if array.dtype.kind in "iu" and array.size > 0:
        return max(-int(array.min()), int(array.max())) < _EXACT_WHOLE_LIMIT
    return array.dtype.kind in "biuf"


def _doubles(array: NDArray[Any]) -> NDArray[np.float64]:
    if np.ma.isMaskedArray(array):
        array = np.ma.filled(array.astype(np.float64), np.nan)
    return np.ascontiguousarray(array, dtype=np.float64)


def _of_array(array: NDArray[Any]) -> _core.Data:
    if array.dtype.names and array.ndim == 1:
        return _core.Data.frame([_column(name, array[name]) for name in array.dtype.names], None)
    if array.ndim > 2:
        raise ValueError(f"expected a vector or a matrix, found {array.ndim} dimensions")
    if array.ndim < 2:
        array = array.reshape(array.size, 1)
    rows, cols = array.shape
    if _are_doubles(array):
        return _core.Data.dense(rows, cols, _doubles(array))
    return _core.Data.frame([_column("", array[:, k]) for k in range(cols)], None)


def _of_sparse(matrix: Any) -> _core.Data:
    if matrix.ndim > 2 or matrix.dtype.kind == "c":
        raise ValueError("expected a sparse vector or matrix of real numbers")
    entries = (matrix.reshape(-1, 1) if matrix.ndim == 1 else matrix).tocoo()
    rows, cols = entries.shape
    return _core.Data.sparse(
        rows,
        cols,
        entries.row.astype(np.int64),
        entries.col.astype(np.int64),
        _doubles(entries.data),
    )


def _column(name: str, array: NDArray[Any]) -> Column:
    if _are_doubles(array):
        return name, _doubles(array), []
    if array.dtype.kind in "mM":
        return _column_of(name, (None if np.isnat(cell) else str(cell) for cell in array))
    return _column_of(name, array.tolist())


def _column_of(name: str, cells: Iterable[Any]) -> Column:
    """Each cell is a number, None, or else its text."""
    values: list[float] = []
    texts: list[str] = []
    for cell in cells:
        value, text = np.nan, ""
        if isinstance(cell, str):
            text = cell
        elif isinstance(cell, int | np.integer) and abs(int(cell)) >= _EXACT_WHOLE_LIMIT:
            text = str(cell)
        elif isinstance(cell, float | int | np.bool_ | decimal.Decimal | numbers.Real):
            value = float(cell)
        elif isinstance(cell, numbers.Complex):
            raise ValueError(f"expected real numbers, found {cell}")
        elif cell is not None:
            text = cell.decode() if isinstance(cell, bytes) else str(cell)
        values.append(value)
        texts.append(text)
    has_text = "".join(texts).encode()  # a lone surrogate raises here
    return name, np.array(values, dtype=np.float64), texts if has_text else []


def _of_series(name: str, series: Any) -> Column:
    if isinstance(series.dtype, np.dtype) and series.dtype.kind in "biufc":
        return _column(name, series.to_numpy())
    # Dates are spelt as in a CSV file, with no time where all are at midnight.
    cells = series.astype(str) if series.dtype.kind in "mM" else series
    return _column_of(
        name, (None if gap else c for c, gap in zip(cells, series.isna(), strict=True))
    )


def _counts_from_zero(index: Any) -> bool:
    return bool(index.dtype.kind == "i" and np.array_equal(index, np.arange(len(index))))


def _of_frame(frame: Any) -> _core.Data:
    """A named index comes first, as columns; any other labels the rows.

    Labels that count from zero are left out, but for a square frame, where they may be nodes.
    """
    if frame.columns.nlevels > 1:
        raise ValueError("the columns have several levels of names; flatten them")
    index = frame.index
    if index.nlevels > 1 and None in index.names:
        raise ValueError(
            "the index has several levels; name each to make it a column, or drop them"
        )
    columns = [
        _of_series(str(name), index.get_level_values(level))
        for level, name in enumerate(index.names)
        if name is not None and name not in frame.columns
    ]
    is_square = len(index) == len(frame.columns)
    is_labelled = (
        index.nlevels == 1 and index.name is None and (is_square or not _counts_from_zero(index))
    )
    is_reordered = is_square and not _counts_from_zero(index) and set(index) == set(frame.columns)
    has_names = bool(columns) or is_reordered or not _counts_from_zero(frame.columns)
    columns += [_of_series(str(name) if has_names else "", cells) for name, cells in frame.items()]
    return _core.Data.frame(columns, _of_series("", index) if is_labelled else None)


def _attribute_columns(attributes: list[dict[Any, Any]]) -> list[Column]:
    keys = dict.fromkeys(key for own in attributes for key in own)
    return [_column_of(str(key), (own.get(key) for own in attributes)) for key in keys]


def _of_graph(graph: Any) -> _core.Data:
    edges = list(graph.edges(data=True))
    return _core.Data.network(
        [_column_of("id", graph), *_attribute_columns([own for _, own in graph.nodes(data=True)])],
        [
            _column_of("from", (edge[0] for edge in edges)),
            _column_of("to", (edge[1] for edge in edges)),
            *_attribute_columns([edge[2] for edge in edges]),
        ],
    )
