"""Convex optimisation on networks: solve problem files, and get NumPy arrays back.

>>> r = netprox.solve("lasso.prox", params={"lambda": 2}, files={"site1.csv": frame})
>>> r.status, r.objective, r.globals["beta"]
"""

from netprox._core import version as __version__
from netprox._errors import Error, Warning
from netprox._functions import function, verify
from netprox._result import Result, load
from netprox._run import Check, Options, check, check_text, solve, solve_text

__all__ = [
    "Check",
    "Error",
    "Options",
    "Result",
    "Warning",
    "__version__",
    "check",
    "check_text",
    "function",
    "load",
    "solve",
    "solve_text",
    "verify",
]
