"""Times netprox beside SCS, OSQP and Clarabel, and prints the tables of docs/performance.md."""

import argparse
from dataclasses import replace
from pathlib import Path

import cases
import peers
from contest import Contest, Finish
from runner import Netprox
from tables import Table, figure
from targets import REGRESSION, Targets

PARTS = ["contest", "threads", "fused", "regression", "scaling", "ranks"]
TARGET_DIGITS = 4


def peer_cell(finish: Finish | None, own_seconds: float | None) -> str:
    if finish is None:
        return "never reached"
    over, seconds = "> " * finish.trial.hit_cap, finish.trial.seconds
    ratio = f", {over}{figure(seconds / own_seconds)}x" if own_seconds else ""
    return f"{over}{figure(seconds)} s ({'cap at ' if over else ''}1e-{finish.digits}){ratio}"


def add_row(contest: Contest, accuracy_digits: int, times: Table, targets: Targets) -> None:
    finishes = {solver: contest.finish(solver, accuracy_digits) for solver in contest.runners}
    row = [contest.name, f"1e-{accuracy_digits}"]
    own_seconds = None
    if (own := finishes.get("netprox")) and not own.trial.hit_cap:
        usage = contest.netprox.measure(f"--tol=1e-{own.digits}")
        own_seconds = usage.seconds
        row += [f"{figure(own_seconds)} s (1e-{own.digits})", f"{own.trial.rounds:,}"]
        row += [figure(usage.megabytes)]
    else:
        row += ["not reached" if "netprox" in finishes else "not run", "", ""]
    for peer in peers.NAMES:
        absence = "not run" if peers.can_take(peer, contest.netprox.case) else "cannot"
        row.append(peer_cell(finishes[peer], own_seconds) if peer in finishes else absence)
    times.rows.append(row)
    if own_seconds and accuracy_digits == TARGET_DIGITS:
        finished = {peer: end.trial for peer in peers.NAMES if (end := finishes.get(peer))}
        targets.add_leads(contest.name, own_seconds, finished)


def measure(args: argparse.Namespace, times: Table, targets: Targets) -> None:
    sizes = cases.SMALL if args.small else cases.FULL

    def netprox_on(name: str) -> Netprox:
        folder = args.folder / (f"{name}-small" if args.small else name)
        return Netprox(args.netprox, cases.prepare(sizes[name], folder), sizes[name], args.cap)

    runs = {name: netprox_on(name) for name in args.cases}
    if "contest" in args.parts:
        for name in sorted(runs.keys() - {"C"}):
            contest = Contest(name, runs[name], args.solvers, args.cap, args.reuse)
            contest.settle(args.accuracy)
            for accuracy_digits in args.accuracy:
                add_row(contest, accuracy_digits, times, targets)
        if "B" in runs and "netprox" in args.solvers:
            targets.add_rounds(runs["B"])
    if "threads" in args.parts:
        for name in sorted(runs.keys() & set("ADE")):
            targets.add_threads(name, runs[name], "--tol=1e-5")
    if "fused" in args.parts and (grids := sorted(runs.keys() & set("AB"))):
        targets.add_fused(args.netprox.absolute().with_name("netprox_bench"), grids)
    if "regression" in args.parts:
        targets.add_regression(replace(runs[args.cases[0]], problem=REGRESSION))
    if "scaling" in args.parts and "C" in runs:
        small, large = sizes["A"], sizes["C"]
        assert isinstance(small, cases.Grid) and isinstance(large, cases.Grid)
        targets.add_scaling(netprox_on("A"), runs["C"], (large.side / small.side) ** 2)
    if "ranks" in args.parts and "C" in runs:
        targets.add_ranks(runs["C"])


def parse_arguments() -> argparse.Namespace:
    names = list(cases.FULL)
    solvers = ["netprox", *peers.NAMES]
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    add = parser.add_argument
    add("--netprox", type=Path, default="build/netprox", help="with netprox_bench beside it")
    add("--folder", type=Path, default="build/bench/compare", help="for data and saved runs")
    add("--cases", nargs="+", choices=names, default=names, help="the problems")
    add("--parts", nargs="+", choices=PARTS, default=PARTS, help="what to measure")
    add("--solvers", nargs="+", choices=solvers, default=solvers, help="those in the contest")
    add("--accuracy", nargs="+", type=int, default=[TARGET_DIGITS, 6], help="in digits")
    add("--cap", type=float, default=60, help="seconds for one run in the contest")
    add("--reuse", action="store_true", help="take the peers' saved runs as they are")
    add("--small", action="store_true", help="tiny problems, to try the script")
    return parser.parse_args()


def main() -> None:
    args = parse_arguments()
    times = Table(["case", "accuracy", "netprox", "rounds", "MB", *peers.NAMES])
    targets = Targets()
    try:
        measure(args, times, targets)
    finally:
        times.show()
        targets.show()


if __name__ == "__main__":
    main()
