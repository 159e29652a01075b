"""The benchmark problems in CVXPY, solved by SCS, OSQP and Clarabel."""

import multiprocessing
import warnings
from functools import cached_property
from multiprocessing.connection import Connection
from typing import Any

import cvxpy as cp
import numpy as np
from scipy.sparse import csr_array

from cases import Array, Case, Grid, Huber, Split
from trials import Trial

NAMES = ["SCS", "OSQP", "Clarabel"]
HANDOVER_SECONDS = 2  # allowed on top of the cap, for passing the data to the solver and back


def can_take(name: str, case: Case) -> bool:
    """OSQP has no second-order cones."""
    return name != "OSQP" or (isinstance(case, Grid) and case.columns == 1)


def sum_of_distances(x: Any, edges: Array) -> Any:
    rows = np.repeat(np.arange(len(edges)), 2)
    signs = np.tile([1.0, -1.0], len(edges))
    differences = csr_array((signs, (rows, edges.ravel())), shape=(len(edges), x.shape[0])) @ x
    if x.shape[1] == 1:
        return cp.sum(cp.abs(differences))
    return cp.sum(cp.norm(differences, 2, axis=1))


def formulate(case: Case) -> tuple[Any, Any]:
    """The problem on the pooled data, and its variable."""
    if isinstance(case, Split):
        matrix, response = case.pooled()
        beta = cp.Variable(case.columns)
        fits = cp.norm(matrix @ beta - response, 2) <= case.eps
        return cp.Problem(cp.Minimize(cp.norm1(beta)), [fits]), beta
    if isinstance(case, Grid):
        x = cp.Variable((case.side**2, case.columns))
        # As x'x / 2 - y'x, which spares the solver a second variable for x - y.
        signal = case.signal()
        fit = 0.5 * cp.sum_squares(x) - cp.sum(cp.multiply(signal, x)) + 0.5 * np.sum(signal**2)
    else:
        assert isinstance(case, Huber)
        x = cp.Variable((case.nodes, case.columns))
        fit = cp.sum(cp.huber(x - case.targets(), 1))
    return cp.Problem(cp.Minimize(fit + case.weight * sum_of_distances(x, case.edges()))), x


def settings(name: str, tol: float) -> dict[str, Any]:
    if name == "SCS":
        return {"eps_abs": tol, "eps_rel": tol, "max_iters": 10**8}
    if name == "OSQP":
        return {"eps_abs": tol, "eps_rel": tol, "max_iter": 10**8, "polishing": False}
    return {"tol_gap_abs": tol, "tol_gap_rel": tol, "tol_feas": tol}


class Peer:
    def __init__(self, name: str, case: Case, cap: float) -> None:
        self.name = name
        self.case = case
        self.cap = cap

    @cached_property
    def compiled(self) -> tuple[Any, ...]:
        """CVXPY's own work is done once, and is not timed."""
        problem, variable = formulate(self.case)
        return problem, variable, *problem.get_problem_data(self.name.upper(), solver_opts={})

    def run(self, digits: int) -> Trial:
        """Solves in a child process, which is ended at the cap."""
        context = multiprocessing.get_context("fork")
        receiver, sender = context.Pipe(duplex=False)
        child = context.Process(target=self.solve, args=(self.compiled, digits, sender))
        child.start()
        sender.close()
        try:
            if not receiver.poll(self.cap + HANDOVER_SECONDS):
                return Trial(self.cap)
            seconds, values = receiver.recv()
        except EOFError:
            return Trial(0, failure="crashed")
        finally:
            child.kill()
            child.join()
        if values is None:
            return Trial(seconds, failure="no answer")
        return Trial(seconds, self.case.scores(np.atleast_2d(values)))

    def solve(self, compiled: tuple[Any, ...], digits: int, sender: Connection) -> None:
        problem, variable, data, chain, inverse_data = compiled
        warnings.simplefilter("ignore")  # of inaccuracy, which the scores measure
        options = settings(self.name, 10.0**-digits)
        try:
            result = chain.solve_via_data(problem, data, solver_opts=options)
            problem.unpack_results(result, chain, inverse_data)
        except cp.SolverError:
            sender.send((0, None))
            return
        stats = problem.solver_stats
        sender.send((stats.solve_time + (stats.setup_time or 0), variable.value))
