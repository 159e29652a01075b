"""solve and check."""

import json
import numbers
import os
import reprlib
import sys
import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, TypedDict, TypeVar, Unpack

import numpy as np

from netprox import _core, _functions
from netprox._data import to_data
from netprox._errors import Error, Warning
from netprox._result import Path, Result

Outcome = TypeVar("Outcome")

_TEXT_NAME = "<text>"


class Options(TypedDict, total=False):
    """The keywords of `solve` and `check`: the flags, with _ for -. None is as if absent."""

    params: Mapping[str, Any] | None
    files: Mapping[Any, Any] | None
    plugin_path: Path | Sequence[Path] | None
    no_file_plugins: bool | None
    json: bool | None
    out: Path | None
    warm_start: Result | Path | None
    checkpoint: float | None
    reference: Path | None
    method: Literal["auto", "plain"] | None
    scaling: Literal["full", "diagonal", "none"] | None
    merge: Literal["auto", "never", "always"] | None
    tol: float | None
    max_rounds: int | None
    time_limit: float | None
    step: float | None
    relax: float | None
    threads: int | None
    lift_all: bool | None
    place: str | None
    place_weight: str | None
    keep_local: bool | None
    progress: bool | None


class Check(dict[str, Any]):
    """The JSON of `netprox check` as a dict, which prints as that command's text."""

    __module__ = "netprox"

    def __init__(self, text: str, document: str) -> None:
        super().__init__(json.loads(document))
        self._text = text

    def __str__(self) -> str:
        return self._text.rstrip()


class _ProgressLine:
    """A line on standard error that is rewritten in place, which notebooks show too."""

    _SECONDS_BETWEEN = 0.2

    def __init__(self) -> None:
        self._width = 0
        self._next = 0.0

    def __call__(self, text: str) -> None:
        if time.monotonic() >= self._next:
            self._next = time.monotonic() + self._SECONDS_BETWEEN
            self.write(text, "")

    def write(self, text: str, end: str) -> None:
        print(f"\r{text:{self._width}}", end=end, file=sys.stderr, flush=True)
        self._width = len(text)


def _typed(name: str, value: Any) -> str:
    """A param's value as it is typed after --set."""
    if isinstance(value, np.ndarray | np.generic) and value.size == 1:
        value = value.item()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str | int):
        return str(value)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, numbers.Real):
        return repr(float(value))
    raise Error(
        f"params[{name!r}] must be a number, a truth value or text, not {type(value).__name__}; "
        "pass arrays in `files`, and `read` them"
    )


def _set_option(settings: _core.RunSettings, name: str, value: Any) -> None:
    match name:
        case "params":
            settings.load.params = {param: _typed(param, given) for param, given in value.items()}
        case "files":
            for file, data in value.items():
                settings.load.take_file(os.fspath(file), to_data(os.fspath(file), data))
        case "plugin_path":
            settings.plugin_path = [value] if isinstance(value, str | os.PathLike) else list(value)
        case "no_file_plugins":
            settings.load.allow_file_plugins = not value
        case "place" | "place_weight":
            setattr(settings.load, name, value)
        case "warm_start":
            settings.start_from(value._core if isinstance(value, Result) else value)
        case "method":
            settings.set_method(value)
        case "scaling":
            settings.set_scaling(value)
        case "merge":
            settings.set_merge(value)
        case "max_rounds" | "threads":
            setattr(settings, name, int(value) if value % 1 == 0 else value)
        case "lift_all" | "keep_local":
            setattr(settings, name, bool(value))
        case "json" | "progress":
            pass
        case _:
            setattr(settings, name, value)


def _run(
    command: Callable[..., Outcome], file: Path, text: str | None, options: Options
) -> Outcome:
    settings = _core.RunSettings()
    settings.file = os.fspath(file)
    if text is not None:
        settings.text = text
    for name, value in options.items():
        if name not in Options.__annotations__:
            raise TypeError(
                f"there is no option {name!r}, only {', '.join(Options.__annotations__)}"
            )
        try:
            if value is not None:
                _set_option(settings, name, value)
        except (TypeError, AttributeError) as error:
            raise Error(f"{name} cannot be {reprlib.repr(value)}") from error
    line = _ProgressLine() if options.get("progress") else None
    told: list[str] = []
    ending = ""
    try:
        outcome = command(settings, _functions.definitions(), line, told)
        if isinstance(outcome, _core.Result):
            figures = outcome.figures()
            ending = f"{figures['status']} after {figures['rounds']} rounds"
            if figures["status"] == "interrupted":
                told.append("the run was interrupted, and its values are not the answer")
        return outcome
    finally:
        if line is not None:
            line.write(ending, "\n" if ending else "\r")
        for warning in told:
            warnings.warn(warning, Warning, stacklevel=4)


def _solve(file: Path, text: str | None, options: Options) -> Result:
    core = _run(_core.solve, file, text, options)
    if options.get("json"):
        print(core.file("solution.json").decode(), end="")
    return Result(core)


def _check(file: Path, text: str | None, options: Options) -> Check:
    words, document = _run(_core.check, file, text, options)
    if options.get("json"):
        print(document, end="")
    return Check(words, document)


def solve(file: Path, **options: Unpack[Options]) -> Result:
    """Solve a problem file. A run that stops, at a limit or Ctrl-C, says so in its status.

    Args:
        file: The problem.
        params: New values of its params, as after --set.
        files: Data in place of what `read`, `share` and `joint` would open, by the name written in
            the problem: arrays, sparse matrices, frames, series, graphs, or a file's bytes.
        warm_start: A result, or a folder of results, to start from.
        progress: Whether to show progress on standard error.
        options: Every other flag of `netprox solve`, with _ for -: tol, max_rounds, time_limit,
            method, scaling, merge, step, relax, threads, lift_all, plugin_path, no_file_plugins,
            out, checkpoint, reference, json, place, place_weight and keep_local.

    Raises:
        Error: The input is bad.
    """
    return _solve(file, None, options)


def solve_text(source: str, **options: Unpack[Options]) -> Result:
    """As `solve`, for the text of a problem. Its paths start at the working directory."""
    return _solve(_TEXT_NAME, source, options)


def check(file: Path, **options: Unpack[Options]) -> Check:
    """Read and compile a problem file as `solve` would, and say what it compiles to."""
    return _check(file, None, options)


def check_text(source: str, **options: Unpack[Options]) -> Check:
    """As `check`, for the text of a problem."""
    return _check(_TEXT_NAME, source, options)
