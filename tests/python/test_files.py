"""Python's data in place of files."""

from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import netprox

MATRIX = np.array([[1.0, 0, 2], [0, 3, 0]])


def reported(expression, data):
    source = f'network path(1) data T = read("t") var x cost x^2 report r = {expression}'
    return netprox.solve_text(source, files={"t": data}).reports["r"].tolist()


@pytest.mark.parametrize(
    "data",
    [
        MATRIX,
        MATRIX.tolist(),
        np.asfortranarray(MATRIX),
        MATRIX[::-1, ::-1].copy()[::-1, ::-1],
        MATRIX.astype(">i2"),
        MATRIX.astype(np.float16),
        MATRIX.astype(str),
        scipy.sparse.csr_matrix(MATRIX),
        scipy.sparse.csc_array(MATRIX),
        scipy.sparse.csr_matrix(MATRIX).todense(),
        scipy.sparse.coo_array(([3, 1, 1, 1], ([1, 0, 0, 0], [1, 2, 0, 2]))),
        pd.DataFrame(MATRIX),
        pd.DataFrame(MATRIX, index=["p", "q"], columns=["a", "b", "c"]).convert_dtypes(),
        pd.DataFrame(MATRIX).astype("category"),
        np.rec.fromarrays(MATRIX.T, names="a,b,c"),
        b"1,0,2\n0,3,0\n",
    ],
)
def test_each_form_of_a_matrix(data):
    assert reported("T * [1, 10, 100]", data) == [201, 30]


@pytest.mark.parametrize(
    "data",
    [
        [1, 0, 1],
        np.array([True, False, True]),
        pd.Series([1, 0, 1]),
        pd.Series([True, False, True], index=[9, 8, 7], name="y", dtype="boolean"),
        scipy.sparse.coo_array(np.array([1, 0, 1])),
    ],
)
def test_each_form_of_a_vector(data):
    assert reported("dot(T, [1, 10, 100])", data) == [101]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (np.zeros((2, 2, 2)), "3 dimensions"),
        (np.array([1j]), "real numbers"),
        (scipy.sparse.eye(2) * 1j, "real numbers"),
        ("other.csv", "found str"),
        ([[1, 2], [3]], "expected a number"),
        (np.array([1, np.nan]), "t, row 2, column 1"),
        (np.ma.masked_equal([1, 2], 2), "t, row 2, column 1"),
        (pd.DataFrame({"a": [1, None]}, dtype="Int64"), r"row 2, column 1 \(a\).*empty"),
        (pd.DataFrame({"a": pd.to_datetime(["2024-01-31"])}), "found '2024-01-31'"),
        (np.array(["2024-01-31"], dtype="datetime64[ns]"), "found '2024-01-31"),
        (np.array([3], dtype="timedelta64[D]"), "found '3 days'"),
        (pd.Series([5], index=pd.MultiIndex.from_tuples([(1, 2)])), "several levels"),
    ],
)
def test_bad_data_is_named(data, words):
    with pytest.raises(netprox.Error, match=words):
        reported("sum(T)", data)


def test_the_name_in_the_problem_wins_over_the_disk():
    Path("in").mkdir()
    Path("in/a.csv").write_text("1\n")
    Path("in/b.csv").write_text("2\n")
    Path("in/p.prox").write_text('network path(1) var x cost (x - read("a.csv") - read("b.csv"))^2')
    assert netprox.solve("in/p.prox", files={"a.csv": 10}).globals["x"] == pytest.approx(12)
    with pytest.warns(netprox.Warning, match=r"never reads 'in/a\.csv'"):
        netprox.solve("in/p.prox", files={"in/a.csv": 10})


def test_keys_join_from_an_index_and_keep_every_digit():
    keys = pd.Index([2**60, 2**60 + 1], name="id")
    files = {
        "1": pd.DataFrame({"a": [1, 2]}, index=keys),
        "2": pd.Series([20, 10], index=keys[::-1], name="b"),
    }
    source = """
    network path(2)
    data D = joint("{i}" for i in nodes, key = "id")
    var  gain
    cost sum_squares(gain * D.a - D.b)
    """
    with pytest.warns(netprox.Warning, match="only 2 rows"):
        result = netprox.solve_text(source, files=files)
    assert result.globals["gain"] == pytest.approx(10, rel=1e-5)


ECHO = """
node i { var x  cost (x - i.size)^2 }
edge e(i, j) { var y  cost (y - e.weight)^2 }
"""


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("ids", [[7, 0, 3, 5], ["z", "é", "a b", "007"], [(1, 0), (0, 1), 2, "x"]])
def test_a_graph_keeps_its_order_and_attributes(kind, ids):
    graph = kind()
    graph.add_nodes_from((node, {"size": k, "at": (k, k)}) for k, node in enumerate(ids))
    graph.add_weighted_edges_from([(ids[2], ids[0], 4), (ids[0], ids[1], 5), (ids[2], ids[0], 6)])
    result = netprox.solve_text('network graph(read("g"))' + ECHO, files={"g": graph})
    edges = list(graph.edges(data="weight"))
    assert result.node_ids == [str(node) for node in ids]
    assert result.edge_ends == [(str(u), str(v)) for u, v, _ in edges]
    assert result.nodes["x"][:, 0] == pytest.approx(range(4), abs=1e-4)
    assert result.edges["y"][:, 0] == pytest.approx([weight for *_, weight in edges], abs=1e-4)


def test_a_graph_as_edges_beside_a_frame_of_nodes():
    graph = nx.Graph([("a", "b", {"weight": 2})])
    nodes = pd.DataFrame({"town": ["b", "a"], "size": [1, 3]})
    source = 'network graph(nodes = read("n"), edges = read("g"))' + ECHO
    result = netprox.solve_text(source, files={"g": graph, "n": nodes})
    assert (result.node_ids, result.edge_ends) == (["b", "a"], [("a", "b")])
    assert result.edges["y"] == pytest.approx(2, rel=1e-5)


@pytest.mark.parametrize("rows", [[0, 1, 2], [2, 0, 1]])
@pytest.mark.parametrize("columns", [[0, 1, 2], [2, 0, 1]])
def test_an_adjacency_frame_keeps_labels_that_count_from_zero(rows, columns):
    files = {
        "a": nx.to_pandas_adjacency(nx.path_graph(3)).loc[rows, columns],
        "n": pd.DataFrame({"id": [1, 2, 0]}),
    }
    source = 'network graph(adjacency = read("a"), nodes = read("n")) node i { var x cost x^2 }'
    ends = netprox.solve_text(source, files=files).edge_ends
    assert sorted(map(sorted, ends)) == [["0", "1"], ["1", "2"]]
