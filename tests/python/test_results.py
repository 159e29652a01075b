"""Arrays, tables, and results on the disk."""

import json
import os
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import netprox

NAN = np.nan
RAGGED = """
network graph(edges = read("links"))
var  M[2, 3]
cost sum_squares(M - [[1, 2, 3], [4, 5, 6]])
report total = sum(M)
node i {
  var  x[index(i)], X[1, 2]
  port a
  cost sum_squares(x - index(i)) + sum_squares(X - 7) + sum_squares(stack(a) - index(i))
  subject to floor: x[1] >= 0
}
node i where degree(i) == 2 { report twice = 2 * x[1] }
edge e(i, j) { var f  cost (f - 10 * index(e))^2 }
"""


@pytest.fixture
def ragged():
    links = pd.DataFrame({"from": ["=1+1", "NA"], "to": ["NA", "<b>"]})
    return netprox.solve_text(RAGGED, files={"links": links}, tol=1e-9)


def close(actual, wanted):
    np.testing.assert_allclose(actual, np.array(wanted, dtype=float), atol=1e-6, strict=True)


def test_a_result_can_be_pickled(ragged):
    again = pickle.loads(pickle.dumps(ragged))
    assert again.to_dict() == ragged.to_dict()
    np.testing.assert_array_equal(again.nodes["x"], ragged.nodes["x"])


def test_each_place_has_a_row(ragged):
    assert ragged.node_ids == ["=1+1", "NA", "<b>"]
    close(ragged.globals["M"], [[1, 2, 3], [4, 5, 6]])
    close(ragged.reports["total"], [21])
    close(ragged.nodes["x"], [[1, NAN, NAN], [2, 2, NAN], [3, 3, 3]])
    close(ragged.nodes["X"], [[[7, 7]]] * 3)
    close(ragged.nodes["twice"], [[NAN], [4], [NAN]])
    close(ragged.edges["f"], [[10], [20]])
    close(ragged.from_ports["a"], [[1], [2]])
    close(ragged.to_ports["a"], [[2], [3]])
    with pytest.raises(KeyError, match="twice"):
        ragged.nodes["absent"]


def test_the_tables_are_tidy_and_keep_text_as_it_is(ragged):
    nodes = ragged.to_frame("nodes")
    assert list(nodes.columns) == ["node", "name", "kind", "entry", "label", "value"]
    first = nodes[(nodes["name"] == "x") & (nodes["entry"] == 1)]
    assert first["node"].tolist() == ragged.node_ids
    assert first["value"].tolist() == ragged.nodes["x"][:, 0].tolist()
    assert set(ragged.to_frame()["name"]) == {"M", "total", "x", "X", "floor", "twice", "f", "a"}


def test_a_notebook_gets_the_plot_and_no_markup_from_the_data(ragged):
    html = ragged._repr_html_()
    assert "<svg" in html and "primal residual" in html
    assert html.count('"') == 8 and "<b>" not in html


def test_save_writes_what_out_writes(root, command):
    problem = root / "problems/sparse_fit.prox"
    command("solve", problem, "--out", "theirs")
    netprox.solve(problem).save("ours")
    assert sorted(os.listdir("ours")) == sorted(os.listdir("theirs"))
    for table in ("nodes.csv", "edges.csv", "globals.csv"):
        assert Path("ours", table).read_bytes() == Path("theirs", table).read_bytes()
    ours, theirs = (json.loads(Path(f, "solution.json").read_text()) for f in ("ours", "theirs"))
    assert ours | {"seconds": 0} == theirs | {"seconds": 0}
    assert command("solve", problem, "--warm-start", "ours").returncode == 0


def test_save_does_not_replace_somebodys_table(ragged):
    Path("nodes.csv").write_text("id,size\n1,2\n")
    with pytest.raises(netprox.Error, match=r"nodes\.csv"):
        ragged.save(".")
    assert Path("nodes.csv").read_text() == "id,size\n1,2\n"


def test_load_gives_the_result_back(ragged):
    ragged.save("first")
    netprox.load("first").save("second")
    for loaded in (netprox.load("second"), netprox.load("first/solution.json")):
        for name in ("status", "objective", "rounds", "residuals", "node_ids", "edge_ends"):
            assert getattr(loaded, name) == getattr(ragged, name)
        for name in ("globals", "reports", "nodes", "edges", "from_ports", "to_ports"):
            np.testing.assert_equal(dict(getattr(loaded, name)), dict(getattr(ragged, name)))
    pd.testing.assert_frame_equal(netprox.load("second").to_frame(), ragged.to_frame())


def test_a_result_of_the_first_release_opens(root):
    result = netprox.load(root / "tests/cli/frozen")
    close(result.nodes["x"], [[2.5, 5]] * 4)
    assert len(result.to_frame()) == 8
    assert str(result).startswith("status     solved")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"format_version":1', '"format_version":2', "newer"),
        ('"to":"NA"', '"to":"nobody"', "damaged"),
        ('"f":[', '"f":["ten",', "damaged"),
        ('"X":[[', '"X":[[1],[', "damaged"),
        ('"to_ports":{"a"', '"to_ports":{"b"', "damaged"),
        ('"nodes":{', '"nodes":' + "[" * 10**5, "damaged"),
        ('"solved"', '"done"', "damaged"),
    ],
    ids=range(7),
)
def test_a_damaged_result_is_refused(ragged, old, new, words):
    ragged.save("run")
    file = Path("run/solution.json")
    file.write_text(file.read_text().replace(old, new, 1))
    with pytest.raises(netprox.Error, match=words):
        netprox.load("run")
