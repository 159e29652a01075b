"""Cost functions in Python."""

import os
import signal
import threading

import numpy as np
import pytest

import netprox

DENOISE = """
data Y = read("Y")
network grid(rows(Y), cols(Y))
node i { var x  cost 0.5 * (x - Y[i.row, i.col])^2 }
edge e(i, j) { cost 0.3 * NAME(i.x - j.x) }
"""
IMAGE = np.random.default_rng(1).normal(size=(20, 20))


class Abs:
    def value(x):
        return np.abs(x).sum(axis=1)

    def prox(v, step):
        return v - np.clip(v, -step, step)


def define(name, base=Abs, traits=None, **members):
    return netprox.function(**(traits or {"separable": True}))(type(name, (base,), members))


def denoise(name, **options):
    return netprox.solve_text(DENOISE.replace("NAME", name), files={"Y": IMAGE}, **options)


@pytest.mark.parametrize("threads", [None, 2])
def test_it_is_called_for_batches_and_agrees_with_the_bundled_one(threads):
    counts = []

    def prox(v, step):
        counts.append(len(v))
        return Abs.prox(v, step)

    define("counted", prox=prox)
    result = denoise("counted", tol=1e-8, threads=threads)
    assert result.nodes["x"] == pytest.approx(denoise("l1", tol=1e-8).nodes["x"], abs=1e-5)
    assert np.mean(counts) > 100


@pytest.mark.parametrize("cost", ["node i { cost {}(x) }", "edge e(i, j) { cost {}(i.x - j.x) }"])
def test_long_vectors_come_in_batches_too(cost):
    counts = []

    def prox(v, step):
        counts.append(len(v))
        return Abs.prox(v, step)

    define("counted", prox=prox)
    source = "network ring(64) node i { var x[1100] cost sum_squares(x - index(i)) }" + cost
    own, bundled = (
        netprox.solve_text(source.replace("{}", name), max_rounds=10) for name in ("counted", "l1")
    )
    assert own.nodes["x"] == pytest.approx(bundled.nodes["x"], rel=1e-9)
    assert np.median(counts) == 32


def test_parameters_come_by_name_for_each_instance_and_entry():
    @netprox.function(separable=True)
    class pull:
        params = {"lambda": 1.0, "centre": None}

        def check(centre, lambda_):
            if (lambda_ > 3).any():
                raise ValueError("lambda is too large")

        def value(self, x, centre, lambda_):
            return (lambda_ * (x - centre) ** 2).sum(axis=1)

        @staticmethod
        def prox(v, step, centre, lambda_):
            return (v + 2 * step * lambda_ * centre) / (1 + 2 * step * lambda_)

    source = """param n = 3 network path(n)
    node i { var x[2]  cost pull(x, centre = [1, 2], lambda = index(i)) + sum_squares(x) }"""
    wanted = np.outer([1 / 2, 2 / 3, 3 / 4], [1, 2])
    assert netprox.solve_text(source, tol=1e-9).nodes["x"] == pytest.approx(wanted)
    assert "hold" in netprox.verify(pull)
    with pytest.raises(netprox.Error, match=r"(?s)too large.*node 4|node 4.*too large") as caught:
        netprox.solve_text(source, params={"n": 5})
    assert caught.value.line == 2
    with pytest.raises(netprox.Error, match="one for each of the 2 entries"):
        netprox.solve_text(source.replace("[1, 2]", "[1, 2, 3]"))


def test_a_set_of_whole_vectors_and_its_parts():
    @netprox.function(name="agree", set=True)
    class Agreement:
        def check(parts):
            if len(parts) != 2 or parts[0] != parts[1]:
                raise ValueError("it takes two parts of one size")

        def value(x):
            first, second = np.hsplit(x, 2)
            return np.where(np.isclose(first, second, 1e-9, 1e-9).all(axis=1), 0, np.inf)

        def prox(v, step, parts):
            return np.tile((v[:, : parts[0]] + v[:, parts[0] :]) / 2, 2)

    netprox.verify("agree")
    result = netprox.solve_text(
        """network ring(5) node i { var x[2]  cost sum_squares(x - index(i)) }
        edge e(i, j) { cost agree(i.x, j.x) }"""
    )
    assert result.nodes["x"] == pytest.approx(3, rel=1e-4)


def test_the_latest_definition_holds_and_may_hide_a_bundled_one():
    source = "network path(1) var x >= 2 cost huber(x)"
    for gain in (10, 100):
        define(
            "huber",
            value=lambda x, g=gain: g * Abs.value(x),
            prox=lambda v, s, g=gain: Abs.prox(v, g * s),
        )
        assert netprox.solve_text(source).objective == pytest.approx(2 * gain, rel=1e-4)


class Mishap(Exception):
    pass


@pytest.mark.parametrize("method", ["prox", "value", "check"])
def test_an_exception_comes_out_as_it_is(method):
    raised = []

    def fail(*arrays):
        raised.append(Mishap(arrays))
        raise raised[-1]

    faulty = define("faulty", **{method: fail})
    for action in (lambda: denoise("faulty"), lambda: netprox.verify(faulty)):
        raised.clear()
        with pytest.raises(Mishap) as caught:
            action()
        assert raised == [caught.value]
        assert caught.traceback[-1].name == "fail"


@pytest.mark.parametrize(
    ("members", "words"),
    [
        ({"prox": lambda v, step: v[:, 0]}, "shape"),
        ({"prox": lambda v, step: None}, "gave None"),
        ({"prox": lambda v, step: v * 1j}, "complex"),
        ({"value": lambda x: np.abs(x).sum()}, "one number for each row"),
    ],
)
def test_a_result_of_the_wrong_kind_is_named(members, words):
    define("misshapen", **members)
    with pytest.raises(netprox.Error, match=f"of misshapen.*{words}"):
        denoise("misshapen")


def test_nan_is_a_status():
    define("lost", prox=lambda v, step: v * np.nan)
    result = denoise("lost")
    assert result.status == "numerical_error"
    assert "lost" in result.message


def test_a_faulty_class_is_refused_at_once():
    with pytest.raises(netprox.Error, match=r"must be value\(x, width\)"):
        define("narrow", params={"width": 1})
    with pytest.raises(netprox.Error, match=r"needs a function prox\(v, step\)"):
        define("half", object, value=Abs.value)
    with pytest.raises(TypeError, match="seperable"):
        netprox.function(seperable=True)


def test_verify_raises_with_a_counter_example():
    wrong = define("wrong", value=lambda x: (np.abs(x) + np.maximum(x - 5000, 0)).sum(axis=1))
    with pytest.raises(netprox.Error, match=r"(?s)does not minimise.*prox\(v = "):
        netprox.verify(wrong, sizes=[1])
    with pytest.raises(netprox.Error, match="claims to rise"):
        netprox.verify(define("falling", traits={"decreasing": True}), trials=3)


def test_verify_allows_for_a_value_that_overflows():
    def prox(v, step):
        low, high = np.minimum(v, 0), np.maximum(v, 0)
        for _ in range(80):
            middle = (low + high) / 2
            is_above = middle + step * np.tanh(middle) > v
            low, high = np.where(is_above, low, middle), np.where(is_above, middle, high)
        return low

    log_cosh = define("log_cosh", value=lambda x: np.log(np.cosh(x)).sum(axis=1), prox=prox)
    assert "hold" in netprox.verify(log_cosh, sizes=[1], trials=3)


def test_ctrl_c_ends_a_prox_that_never_returns():
    ended = threading.Event()

    def prox(v, step):
        os.kill(os.getpid(), signal.SIGINT)
        try:
            while True:
                pass
        finally:
            ended.set()

    define("endless", prox=prox)
    with pytest.warns(netprox.Warning, match="interrupted"):
        assert denoise("endless").status == "interrupted"
    assert ended.wait(60)


def test_a_run_comes_back_from_an_overflow():
    calls = []

    @netprox.function(separable=True)
    class wild_once:
        def value(x):
            return np.abs(x).sum(axis=1)

        def prox(v, step):
            calls.append(v)
            right = np.sign(v) * np.maximum(np.abs(v) - step, 0)
            return np.full_like(v, 1e308) if len(calls) == wild_call else right

    source = """network path(30)
        node i { var x  cost (x - mod(index(i), 7))^2 }
        edge e(i, j) { cost 3 * wild_once(i.x - j.x) }"""
    wild_call = 0
    calm = netprox.solve_text(source)
    wild_call = len(calls) + len(calls) // 2
    wild = netprox.solve_text(source)
    assert wild.status == "solved" and wild.rounds > calm.rounds
    assert wild.objective == pytest.approx(calm.objective, rel=1e-5)
