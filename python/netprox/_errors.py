"""What netprox raises, and warns with."""

import re

_PLACE = re.compile(r"(?P<file>[^\n]*?)(?::(?P<line>\d+):(?P<column>\d+))?: error: ")


class Error(Exception):
    """Bad input, with the command line's message.

    `file`, `line` and `column` give its place in the problem, or are None where it has none.
    """

    __module__ = "netprox"

    def __init__(self, message: str) -> None:
        super().__init__(message)
        place = _PLACE.match(message)
        self.file: str | None = place["file"] if place else None
        self.line: int | None = int(place["line"]) if place and place["line"] else None
        self.column: int | None = int(place["column"]) if place and place["column"] else None


class Warning(UserWarning):
    """What the command line prints as a warning."""

    __module__ = "netprox"
