"""Times netprox beside SCS, OSQP and Clarabel, and prints the tables of docs/performance.md."""

import argparse
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import cases
import peers
import trials
from runner import Netprox
from trials import Trial, Trials

ACCURACY_DIGITS = (4, 6)
NETPROX_CAP = 600
REFERENCE_DIGITS = 8
MPI_ROUNDS = 1000


@dataclass
class Table:
    headings: list[str]
    rows: list[list[str]] = field(default_factory=list)

    def show(self) -> None:
        if self.rows:
            for row in [self.headings, ["---"] * len(self.headings), *self.rows]:
                print("|", " | ".join(row), "|")
            print()


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


class Contest:
    """All the solvers' runs on one case."""

    def __init__(self, name: str, args: argparse.Namespace) -> None:
        self.name = name
        self.case = (cases.SMALL if args.small else cases.FULL)[name]
        folder = args.folder / (f"{name}-small" if args.small else name)
        problem = cases.prepare(self.case, folder)
        self.netprox = Netprox(args.netprox, problem, self.case, NETPROX_CAP)
        self.runners: dict[str, Callable[[int], Trial]] = {}
        for solver in args.solvers:
            if solver == "netprox":
                self.runners[solver] = self.netprox.run
            elif (
                solver in peers.NAMES
                and name in args.peer_cases
                and peers.can_take(solver, self.case)
            ):
                self.runners[solver] = peers.Peer(solver, self.case, args.cap).run

        self.file = folder / "trials.json"
        self.trials: dict[str, Trials] = trials.load(self.file, repr(self.case))
        for solver in self.runners:
            saved = self.trials.get(solver, {}) if args.reuse and solver != "netprox" else {}
            self.trials[solver] = {
                digits: trial
                for digits, trial in saved.items()
                if not (trial.hit_cap and trial.seconds < args.cap)
            }

    def save(self) -> None:
        trials.save(self.file, self.trials, repr(self.case))

    def run(self, solver: str, digits: int) -> Trial:
        print(f"{self.name}: {solver} at 1e-{digits}: ", end="", file=sys.stderr, flush=True)
        trial = self.runners.get(solver, self.netprox.run)(digits)
        objective = f"{trial.scores[0].objective:.10g}" if trial.scores else "hit the cap"
        print(f"{trial.failure or objective}, {figure(trial.seconds)} s", file=sys.stderr)
        self.trials.setdefault(solver, {})[digits] = trial
        self.save()
        return trial

    def best(self) -> float:
        return trials.best_objective([t for runs in self.trials.values() for t in runs.values()])

    def loosest(self, solver: str, accuracy_digits: int) -> int | None:
        run = partial(self.run, solver)
        return trials.search(run, self.trials[solver], self.best(), 10.0**-accuracy_digits)

    def settle(self) -> None:
        """Searches until no run lowers the best known objective any more."""
        has_reference = any(trial.scores for trial in self.trials.get("reference", {}).values())
        if not has_reference and not self.run("reference", REFERENCE_DIGITS).scores:
            raise SystemExit(f"{self.name}: netprox did not solve at 1e-{REFERENCE_DIGITS}")
        best = None
        while best != self.best():
            best = self.best()
            for solver in self.runners:
                for accuracy_digits in ACCURACY_DIGITS:
                    self.loosest(solver, accuracy_digits)

    def peer_cell(self, solver: str, accuracy_digits: int, own_seconds: float | None) -> str:
        if solver not in self.runners:
            return "not run" if peers.can_take(solver, self.case) else "cannot"
        digits = self.loosest(solver, accuracy_digits)
        if digits is None:
            return "never reached"
        trial = self.trials[solver][digits]
        over = "> " if trial.hit_cap else ""
        ratio = f", {over}{figure(trial.seconds / own_seconds)}x" if own_seconds else ""
        return f"{over}{figure(trial.seconds)} s ({'cap at ' if over else ''}1e-{digits}){ratio}"

    def add_rows(self, accuracy_digits: int, times: Table, details: Table) -> None:
        start = [self.name, f"1e-{accuracy_digits}"]
        own_cell, own_seconds = "not run", None
        if "netprox" in self.runners:
            own_cell = "not reached"
            digits = self.loosest("netprox", accuracy_digits)
            if digits is not None and not (trial := self.trials["netprox"][digits]).hit_cap:
                one, two = (
                    self.netprox.measure(f"--tol=1e-{digits}", f"--threads={n}") for n in (1, 2)
                )
                own_cell, own_seconds = f"{figure(two.seconds)} s (1e-{digits})", two.seconds
                details.rows.append(
                    [
                        *start,
                        f"{trial.rounds:,}",
                        f"{figure(trial.compile_seconds)} s",
                        f"{figure(one.seconds)} s",
                        f"{figure(two.seconds)} s",
                        figure(one.seconds / two.seconds),
                        f"{figure(two.megabytes[0])} MB",
                    ]
                )
        cells = [self.peer_cell(solver, accuracy_digits, own_seconds) for solver in peers.NAMES]
        times.rows.append([*start, own_cell, *cells])


def add_rank_rows(netprox: Netprox, table: Table) -> None:
    """A round's time is the difference between a long run and a short one."""
    for ranks in (1, 2):
        short, long = (
            netprox.measure("--threads=1", "--tol=0", f"--max-rounds={rounds}", ranks=ranks)
            for rounds in (10, MPI_ROUNDS)
        )
        table.rows.append(
            [
                str(ranks),
                f"{figure(long.seconds)} s",
                f"{figure(1000 * (long.seconds - short.seconds) / (MPI_ROUNDS - 10))} ms",
                ", ".join(f"{figure(peak)} MB" for peak in long.megabytes),
            ]
        )


def parse_arguments() -> argparse.Namespace:
    names = list(cases.FULL)
    solvers = ["netprox", *peers.NAMES, "mpi"]
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    add = parser.add_argument
    add("--netprox", type=Path, default="build/netprox", help="the program")
    add("--folder", type=Path, default="build/bench/compare", help="for data and saved runs")
    add("--cases", nargs="+", choices=names, default=names, help="the problems to run")
    add("--peer-cases", nargs="+", choices=names, default=list("ABDE"), help="those the peers get")
    add("--solvers", nargs="+", choices=solvers, default=solvers, help="mpi: two ranks on C")
    add("--cap", type=float, default=60, help="seconds for one run of a peer")
    add("--reuse", action="store_true", help="take the peers' saved runs as they are")
    add("--small", action="store_true", help="tiny problems, to try the script")
    return parser.parse_args()


def main() -> None:
    args = parse_arguments()
    times = Table(["case", "accuracy", "netprox", *peers.NAMES])
    details = Table(
        ["case", "accuracy", "rounds", "compile", "1 thread", "2 threads", "ratio", "peak memory"]
    )
    ranks = Table(["ranks on C", f"{MPI_ROUNDS:,} rounds", "a round", "peak memory of each"])
    try:
        for name in args.cases:
            contest = Contest(name, args)
            if contest.runners:
                contest.settle()
                for accuracy_digits in ACCURACY_DIGITS:
                    contest.add_rows(accuracy_digits, times, details)
            if name == "C" and "mpi" in args.solvers:
                add_rank_rows(contest.netprox, ranks)
    finally:
        for table in (times, details, ranks):
            table.show()


if __name__ == "__main__":
    main()
