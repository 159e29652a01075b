"""The project's goals for speed and memory, each beside its measured figure."""

import json
import subprocess
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from runner import Netprox, Report, Usage
from tables import Table, figure
from trials import Trial

REGRESSION = Path(__file__).resolve().parent.parent / "problems" / "regression.prox"
LEAD_OVER_FASTEST = {"A": 10, "B": 10, "D": 1, "E": 10}
LEAD_OVER = {"A": {"SCS": 30, "OSQP": 30}, "B": {"SCS": 30}}
NOISE = 1.1  # what "not slowed" allows
LINEAR = 1.5  # what "linear" allows, for each node
FIXED_ROUNDS = 500
TURNS = 9

Setting = TypeVar("Setting")
Run = TypeVar("Run", Report, Usage)


def by_turns(run: Callable[[Setting], Run], settings: Sequence[Setting]) -> list[Run]:
    """The median run of each setting. They take turns, since the machine's speed drifts."""
    turns = [[run(setting) for setting in settings] for _ in range(TURNS)]
    return [
        sorted(runs, key=lambda one: one.seconds)[TURNS // 2] for runs in zip(*turns, strict=True)
    ]


class Targets(Table):
    def __init__(self) -> None:
        super().__init__(["quantity", "target", "measured", "met"])

    def at_least(self, what: str, goal: float, value: float, is_bound: bool = False) -> None:
        """`is_bound` says that the true figure is higher than `value`."""
        verdict = "yes" if value >= goal else "unknown" if is_bound else "**no**"
        self.rows.append([what, f"≥ {figure(goal)}", "> " * is_bound + figure(value), verdict])

    def at_most(self, what: str, goal: float, value: float) -> None:
        verdict = "yes" if value <= goal else "**no**"
        self.rows.append([what, f"≤ {figure(goal)}", figure(value), verdict])

    def add_leads(self, name: str, own_seconds: float, peers: dict[str, Trial]) -> None:
        def add(whose: str, goal: float, trial: Trial) -> None:
            what = f"{name}: speed-up over {whose}"
            self.at_least(what, goal, trial.seconds / own_seconds, trial.hit_cap)

        for peer, goal in LEAD_OVER.get(name, {}).items():
            if peer in peers:
                add(peer, goal, peers[peer])
        if peers:
            fastest = min(peers, key=lambda peer: peers[peer].seconds)
            whose = "all capped" if peers[fastest].hit_cap else fastest
            add(f"the fastest peer ({whose})", LEAD_OVER_FASTEST[name], peers[fastest])

    def add_threads(self, name: str, netprox: Netprox, *flags: str) -> None:
        one, two = by_turns(lambda n: netprox.report(*flags, f"--threads={n}"), (1, 2))
        self.at_least(
            f"{name}: speed-up of the solve on two threads", 1.6, one.seconds / two.seconds
        )

    def add_rounds(self, netprox: Netprox) -> None:
        self.at_most("B: rounds at tolerance 1e-6", 3000, netprox.report("--tol=1e-6").rounds)

    def add_fused(self, program: Path, names: list[str]) -> None:
        flags = [
            f"--benchmark_filter=round/({'|'.join(names)})/(threads:1|iterations)",
            f"--benchmark_repetitions={TURNS}",
            "--benchmark_enable_random_interleaving",
            "--benchmark_format=json",
        ]
        output = subprocess.run([program, *flags], capture_output=True, check=True).stdout
        costs = {
            run["name"].split("/iterations")[0]: run["ns_per_entry"]
            for run in json.loads(output)["benchmarks"]
            if run.get("aggregate_name") == "median"
        }
        for name in names:
            own = costs[f"round/{name}/threads:1"]
            for loop in ("edge_list", "stencil"):
                fused = costs[f"{loop}_round/{name}"]
                what = f"{name}: a round over the {loop.replace('_', '-')} loop's"
                self.at_most(f"{what} ({figure(own)} and {figure(fused)} ns)", 1.5, own / fused)

    def add_regression(self, program: Netprox) -> None:
        one, usual = by_turns(lambda flags: program.measure_once(flags, 1), [("--threads=1",), ()])
        self.at_most("bundled regression: whole process, ms", 50, 1000 * usual.seconds)
        what = "bundled regression: time on all threads over time on one"
        self.at_most(what, NOISE, usual.seconds / one.seconds)

    def add_scaling(self, small: Netprox, large: Netprox, growth: float) -> None:
        """`large` has `growth` times the nodes of `small`. Memory includes printing the JSON."""
        a, c = by_turns(lambda grid: grid.report("--tol=0", "--max-rounds=200"), (small, large))
        what = f"C: reading and compiling ({figure(c.compile_seconds)} s), in rounds"
        self.at_most(what, 200, c.rounds * c.compile_seconds / c.seconds)
        self.at_most("C: peak memory with `--json`, MB", 1000, c.megabytes)
        slowing = c.seconds / a.seconds / growth
        self.at_most("C over A: a round's time for each node", LINEAR, slowing)
        self.at_most("C over A: memory for each node", LINEAR, c.megabytes / a.megabytes / growth)

    def add_ranks(self, netprox: Netprox) -> None:
        flags = ("--threads=1", "--tol=0", f"--max-rounds={FIXED_ROUNDS}")
        solve = by_turns(lambda ranks: netprox.report(*flags, ranks=ranks), (1, 2))
        one, two = by_turns(lambda ranks: netprox.measure_once(flags, ranks), (1, 2))
        what = f"C: speed-up of {FIXED_ROUNDS} rounds on two ranks"
        self.at_least(what, 1.6, solve[0].seconds / solve[1].seconds)
        self.at_least(f"{what}, whole process", 1.6, one.seconds / two.seconds)
        share = 100 * two.megabytes / one.megabytes
        self.at_most("C: memory of the larger of two ranks, % of one's", 65, share)
