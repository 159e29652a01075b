"""Twenty models of network optimisation, on one thread, beside Clarabel and SCS.

Each solver gets the loosest tolerance that brings the objective within 1e-4 with a small violation.
netprox is charged the CPU time of its whole process; a peer only its own set-up and solve.
"""

import argparse
import json
import math
import resource
import statistics
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cvxpy as cp
import numpy as np

import formulations
import instances

ACCURACY = 1e-4
SIZES = {
    "congested_flow": 4000,
    "routing": 800,
    "utility": 8000,
    "dispatch": 1000,
    "storage": 100,
    "feeder": 4000,
    "charging": 2500,
    "control": 100,
    "localisation": 4500,
    "svm": 60,
    "multinomial": 30,
    "poisson": 48,
    "trend": 20000,
    "graphical": 20,
    "inpainting": 100,
    "transport": 1500,
    "facility": 20000,
    "inventory": 50,
    "gains": 300,
    "exchange": 3000,
}


@dataclass(frozen=True)
class Finish:
    """One run. Where it reached no answer, the objective is NaN."""

    seconds: float
    objective: float = math.nan
    violation: float = 0
    note: str = ""


class Peer:
    """A model in one solver's conic form."""

    def __init__(self, model: formulations.Formulation, solver: str, cap: float) -> None:
        self.solver, self.cap = solver, cap
        self.problem = cp.Problem(cp.Minimize(model.cost), model.constraints)
        self.data, self.chain, self.inverse = self.problem.get_problem_data(solver, solver_opts={})

    def attempts(self, tol: float) -> list[dict[str, Any]]:
        if self.solver == cp.SCS:
            return [{"eps_abs": tol, "eps_rel": tol, "time_limit_secs": self.cap}]
        # Where Clarabel stalls it is tried with shorter steps, and charged only for the last try.
        options = {"tol_gap_rel": tol, "tol_gap_abs": tol, "tol_feas": tol, "max_threads": 1}
        return [options | {"max_step_fraction": step} for step in (0.99, 0.9, 0.8)]

    def run(self, tol: float) -> Finish:
        for options in self.attempts(tol):
            start = time.process_time()
            result = self.chain.solve_via_data(self.problem, self.data, solver_opts=options)
            seconds = time.process_time() - start
            if self.solver == cp.SCS:
                is_solved = result["info"]["status"] == "solved"
            else:
                is_solved, seconds = str(result.status) == "Solved", min(seconds, result.solve_time)
            if is_solved:
                self.problem.unpack_results(result, self.chain, self.inverse)
                breaches = (float(np.max(c.violation())) for c in self.problem.constraints)
                return Finish(seconds, self.problem.solution.opt_val, max(breaches, default=0))
        return Finish(seconds)


def run_netprox(command: list[str], tol: float) -> Finish:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run([*command, f"--tol={tol}"], capture_output=True, text=True, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if not done.stdout:
        raise SystemExit(done.stderr)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    result = json.loads(done.stdout)
    if result["status"] != "solved":
        return Finish(seconds)
    note = f"{result['rounds']:,}{', merged' if result['merged'] else ''}"
    return Finish(seconds, result["objective"], result["violation"], note)


def first_good(run: Callable[[float], Finish], best: float, violation: float, cap: float) -> Finish:
    for digits in range(3, 9):
        finish = run(10.0**-digits)
        if finish.seconds >= cap:
            break
        if abs(finish.objective / best - 1) <= ACCURACY and finish.violation <= violation:
            return finish
    return Finish(cap)


def race(name: str, args: argparse.Namespace) -> dict[str, Finish]:
    folder = args.folder.resolve() / name
    instance = instances.generate(getattr(instances, name), args.seed, SIZES[name])
    instances.save(instance, folder)
    model = getattr(formulations, name)(instance)
    clarabel = Peer(model, cp.CLARABEL, args.cap)
    objectives = (clarabel.run(tol).objective for tol in (1e-8, 1e-7, 1e-6))
    best = next(objective for objective in objectives if not math.isnan(objective))
    command = [str(args.netprox), "solve", str(Path(__file__).with_name(f"{name}.prox")), "--json"]
    command += [f"--set=folder={folder}", "--threads=1", f"--time-limit={args.cap}"]
    runs: dict[str, Callable[[float], Finish]] = {
        "netprox": lambda tol: run_netprox(command, tol),
        "Clarabel": clarabel.run,
        "SCS": Peer(model, cp.SCS, args.cap).run,
    }
    return {
        solver: first_good(run, best, model.violation, args.cap) for solver, run in runs.items()
    }


def cell(finish: Finish) -> str:
    return f"{'> ' if math.isnan(finish.objective) else ''}{finish.seconds:.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--netprox", type=Path, required=True)
    parser.add_argument("--folder", type=Path, required=True)
    parser.add_argument("--only", action="append", choices=SIZES, metavar="NAME")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--cap", type=float, default=20, help="seconds for a run")
    args = parser.parse_args()
    print("| model | netprox, s | rounds | Clarabel, s | SCS, s |\n" + "| --- " * 5 + "|")
    rows = []
    for name in args.only or SIZES:
        rows.append(row := race(name, args))
        cells = [cell(row["netprox"]), row["netprox"].note, cell(row["Clarabel"]), cell(row["SCS"])]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
    for peer in ("Clarabel", "SCS"):
        ratios = [row[peer].seconds / row["netprox"].seconds for row in rows]
        print(
            f"{peer}'s time over netprox's: above 1 on {sum(r > 1 for r in ratios)} of {len(rows)},"
            f" geometric mean {statistics.geometric_mean(ratios):.2f}, least {min(ratios):.2f}"
        )


if __name__ == "__main__":
    main()
