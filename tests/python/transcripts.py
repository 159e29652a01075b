"""Runs the `console` blocks of a page of the manual, and compares what they print."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

BLOCK = re.compile(r"^```(\w+)(?: title=(\S+))?\n(.*?)^```", re.DOTALL | re.MULTILINE)
NUMBER = re.compile(r"(-?\d+\.?\d*(?:e[-+]?\d+)?)")
# These lines differ from machine to machine, or from release to release.
UNSTEADY = ("time ", "rounds ", "violation ", "traffic ")


@dataclass
class Step:
    command: str
    shown: str


def steps_of(page):
    """Yields the page's commands, and writes its titled blocks as files when it reaches them."""
    for kind, title, body in BLOCK.findall(page.read_text()):
        if title:
            Path(title).write_text(body)
        elif kind == "console":
            for part in re.split(r"^\$ ", body.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
                command, _, shown = part.partition("\n")
                yield Step(command, shown)


def is_alike(shown, printed):
    if shown.startswith(UNSTEADY):
        return shown.split()[0] == printed.split(" ")[0]
    ours, theirs = (NUMBER.split(" ".join(line.split())) for line in (shown, printed))
    return ours[::2] == theirs[::2] and all(
        math.isclose(float(a), float(b), rel_tol=1e-3, abs_tol=1e-5)
        for a, b in zip(ours[1::2], theirs[1::2], strict=True)
    )


def matches(shown, printed):
    """Line by line, where `...` stands for any lines."""
    if not shown:
        return not printed
    if shown[0].strip() == "...":
        return any(matches(shown[1:], printed[k:]) for k in range(len(printed) + 1))
    return bool(printed) and is_alike(shown[0], printed[0]) and matches(shown[1:], printed[1:])
