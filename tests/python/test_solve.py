"""Options, statuses, errors and stops."""

import json
import os
import pickle
import re
import signal
import threading
import time
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import netprox

MEAN = """
param shift = 0
network ring(4)
node i { var x  cost (x - index(i) - shift)^2 }
edge e(i, j) { subject to i.x == j.x }
"""
ENDLESS = {"tol": 0, "max_rounds": 10**15}


@pytest.mark.parametrize("name", ["sparse_fit", "diabetes"])
def test_frames_give_the_bits_of_the_command_line(root, command, name):
    problem = root / "problems" / f"{name}.prox"
    files = {
        f"diabetes/{file.name}": pd.read_csv(file)
        for file in (root / "problems/diabetes").glob("*.csv")
    }
    ours = netprox.solve_text(problem.read_text(), files=files)
    theirs = json.loads(command("solve", problem, "--json").stdout)
    assert ours.status == "solved"
    assert (ours.objective, ours.rounds) == (theirs["objective"], theirs["rounds"])
    assert {name: x.tolist() for name, x in ours.globals.items()} == theirs["globals"]
    assert ours.node_ids == list(theirs["nodes"])
    for name, rows in ours.nodes.items():
        assert rows.tolist() == [node[name] for node in theirs["nodes"].values()]
    assert "bmi" in ours.labels["beta"]
    assert os.listdir() == []


def test_every_flag_is_a_keyword(command):
    flags = set(re.findall(r"^ +--([a-z-]+)", command("solve", "--help").stdout, re.MULTILINE))
    keywords = {name.replace("_", "-") for name in netprox.Options.__annotations__}
    assert flags - keywords == {"set"}


def test_options_reach_the_solver():
    given = {
        "method": "plain",
        "tol": 1e-3,
        "max_rounds": 1e3,
        "time_limit": 99,
        "step": 0.5,
        "relax": 1.5,
        "scaling": "none",
        "lift_all": True,
    }
    result = netprox.solve_text(MEAN + "solve { tol = 0.5 }", params={"shift": np.int8(3)}, **given)
    assert given.items() <= result.to_dict()["options"].items()
    assert result.nodes["x"] == pytest.approx(5.5, rel=1e-2)


def test_a_param_keeps_its_last_bit():
    source = "param p = 0 param on = false network path(1) var x cost x^2 report r = [p, on]"
    result = netprox.solve_text(source, params={"p": 0.1 + 0.2, "on": True})
    assert result.reports["r"].tolist() == [0.1 + 0.2, 1]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"tol": -1}, "tol"),
        ({"tol": "small"}, "tol cannot be 'small'"),
        ({"max_rounds": 2.5}, "max_rounds cannot be 2.5"),
        ({"method": "fast"}, "auto or plain"),
        ({"checkpoint": 1}, "needs out"),
        ({"params": {"shfit": 1}}, "shift"),
        ({"params": {"shift": [1, 2]}}, "files"),
        ({"warm_start": "absent"}, "no saved state"),
        ({"plugin_path": "absent"}, "plugin folder"),
    ],
)
def test_a_bad_option_is_named(options, words):
    with pytest.raises(netprox.Error, match=words):
        netprox.solve_text(MEAN, **options)


def test_an_unknown_option_is_a_type_error():
    with pytest.raises(TypeError, match="tolerance"):
        netprox.solve_text(MEAN, tolerance=1)


def test_an_error_has_the_command_lines_message_and_its_place(command):
    Path("a:1.prox").write_text("network ring(3)\nnode i { var x  cost l3(x) }")
    with pytest.raises(netprox.Error) as caught:
        netprox.solve("a:1.prox")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.file, error.line, error.column) == ("a:1.prox", 2, 22)
    assert str(error).strip() == command("solve", "a:1.prox").stderr.strip()


def test_warnings_point_at_the_caller():
    with pytest.warns(netprox.Warning, match="relax") as caught:
        netprox.solve_text(MEAN, relax=1.5)
    assert caught[0].filename == __file__


def test_a_run_that_stops_is_a_status():
    assert netprox.solve_text(MEAN, tol=0, max_rounds=7).status == "max_rounds"
    assert netprox.solve_text(MEAN, time_limit=0.05, **ENDLESS).status == "time_limit"
    result = netprox.solve_text("network path(1) node i { var x >= 1  subject to x <= 0 }")
    assert (result.status, result.objective) == ("infeasible", None)
    assert result.to_dict()["certificate"]["margin"] > 0


def test_a_warm_start_takes_a_result_or_a_folder(root):
    problem = root / "problems/regression.prox"
    first = netprox.solve(problem, out="first")
    starts = [first, "first", netprox.load("first")]
    runs = [netprox.solve(problem, warm_start=start) for start in starts]
    assert len({(run.rounds, run.objective) for run in runs}) == 1
    assert runs[0].rounds < first.rounds / 2
    with pytest.raises(netprox.Error, match="does not match"):
        netprox.solve_text(MEAN, warm_start=first)


def test_reference_and_keep_local():
    netprox.solve_text(MEAN, tol=1e-10, out="exact", keep_local=True)
    result = netprox.solve_text(MEAN, reference="exact/rank-0", warm_start="exact")
    assert result.to_frame("history")["reference_error"].max() < 1e-8


def signal_at(condition, number):
    """Signals from a Python thread, which can run only if the solve has released the GIL."""

    def send():
        while not condition():
            time.sleep(0.01)
        os.kill(os.getpid(), number)

    threading.Thread(target=send, daemon=True).start()


def test_ctrl_c_gives_the_values_so_far():
    signal_at(Path("run/state.bin").resolve().exists, signal.SIGINT)
    with pytest.warns(netprox.Warning, match="interrupted"):
        result = netprox.solve_text(MEAN, out="run", checkpoint=0.2, **ENDLESS)
    assert result.status == netprox.load("run").status == "interrupted"
    assert result.nodes["x"] == pytest.approx(2.5)


def test_another_signals_exception_comes_out():
    def on_signal(*_):
        raise TimeoutError

    before = signal.signal(signal.SIGUSR1, on_signal)
    signal_at(Path("run/state.bin").resolve().exists, signal.SIGUSR1)
    with pytest.raises(TimeoutError):
        netprox.solve_text(MEAN, out="run", checkpoint=0.05, **ENDLESS)
    signal.signal(signal.SIGUSR1, before)


def test_a_stop_before_the_first_round_has_no_values():
    result = netprox.solve_text(MEAN, time_limit=1e-9, out="run")
    for each in (result, netprox.load("run")):
        assert (each.status, each.rounds, each.objective) == ("time_limit", 0, None)
        assert (each.node_ids, dict(each.nodes), len(each.to_frame())) == ([], {}, 0)


def test_progress_and_json_are_printed_only_on_request(capsys):
    netprox.solve_text(MEAN, time_limit=0.1, **ENDLESS)
    assert capsys.readouterr() == ("", "")
    netprox.solve_text(MEAN, time_limit=0.5, progress=True, json=True, **ENDLESS)
    out, err = capsys.readouterr()
    assert json.loads(out)["status"] == "time_limit"
    assert re.search(r"round \d+.*primal", err)


def test_check_is_the_commands(root, command):
    problem = root / "problems/sparse_fit.prox"
    report = netprox.check(problem)
    assert report == json.loads(command("check", problem, "--json").stdout)
    assert str(report) == command("check", problem).stdout.rstrip()
    assert netprox.check_text(MEAN)["edges"] == 4


def test_the_package_has_the_solvers_version(root):
    project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
    assert netprox.__version__ == project["version"]
