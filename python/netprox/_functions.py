"""Cost functions in Python."""

import inspect
import keyword
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from netprox import _core
from netprox._errors import Error

Array = NDArray[np.float64]
Class = TypeVar("Class", bound=type)


class _Method:
    """One of a class's functions, which gets the parameters by their names."""

    def __init__(self, cls: type, name: str, leading: list[str], params: Collection[str]) -> None:
        self._call = getattr(cls, name, None)
        self._keywords = [f"{p}_" if keyword.iskeyword(p) else p for p in params]
        usage = f"{name}({', '.join([*leading, *self._keywords])})"
        if not callable(self._call):
            raise Error(f"{cls.__name__} needs a function {usage}")
        if next(iter(inspect.signature(self._call).parameters), None) == "self":
            self._call = getattr(cls(), name)
        signature = inspect.signature(self._call)
        self._takes_parts = "parts" in signature.parameters and "parts" not in params
        names = self._keywords + ["parts"] * self._takes_parts
        try:
            signature.bind(*leading, **dict.fromkeys(names))
        except TypeError as error:
            raise Error(f"the {name} of {cls.__name__} must be {usage}: {error}") from None

    def __call__(self, arguments: list[Array], parts: list[int], *leading: Array) -> Any:
        named: dict[str, Any] = dict(zip(self._keywords, arguments, strict=True))
        if self._takes_parts:
            named["parts"] = tuple(parts)
        assert self._call is not None
        return self._call(*leading, **named)


class Definition:
    """What the solver reads of a decorated class, and calls."""

    def __init__(self, cls: type, name: str, traits: set[str], arrays: Collection[str]) -> None:
        params = getattr(cls, "params", {})
        if not isinstance(params, Mapping):
            raise Error(f"the params of {name} must be a dict from names to defaults")
        for word in (name, *params):
            if not (isinstance(word, str) and word.isidentifier()):
                raise Error(f"{word!r} cannot name a function or a parameter")
        if unknown := set(arrays) - set(params):
            raise Error(f"{name} has no parameter {min(unknown)!r}")
        if "separable" in traits:
            traits = traits | {"step_per_entry"}
            arrays = arrays if "rotation_invariant" in traits else params
        self.name = name
        self.help = (inspect.getdoc(cls) or "").partition("\n")[0]
        self.traits = sum(_core.traits[trait] for trait in traits)
        try:
            self.parameters = [
                (p, None if usual is None else float(usual), p in arrays)
                for p, usual in params.items()
            ]
        except (TypeError, ValueError):
            raise Error(f"each default of {name} must be one number, or None") from None
        self._value = _Method(cls, "value", ["x"], params)
        self._prox = _Method(cls, "prox", ["v", "step"], params)
        self._check = _Method(cls, "check", [], params) if hasattr(cls, "check") else None

    def prox(self, v: Array, step: Array, arguments: list[Array], parts: list[int]) -> Array:
        shape = v.shape
        x = self._numbers("prox", self._prox(arguments, parts, v, step))
        if x.shape != shape:
            raise Error(f"the prox of {self.name} gave the shape {x.shape} for a v of {shape}")
        return x

    def value(self, x: Array, arguments: list[Array], parts: list[int]) -> Array:
        shape = x.shape
        values = self._numbers("value", self._value(arguments, parts, x))
        if values.size != shape[0] or shape[0] not in values.shape:
            raise Error(
                f"the value of {self.name} must give one number for each row, but gave the shape "
                f"{values.shape} for an x of {shape}"
            )
        return values

    def check(self, arguments: list[Array], parts: list[int]) -> tuple[int, str] | None:
        """The first instance that is refused, and why."""
        size = sum(parts)
        for (name, _, is_array), argument in zip(self.parameters, arguments, strict=True):
            given = argument.shape[1]
            if given != 1 and not (is_array and given == size):
                more = f" or one for each of the {size} entries" if is_array else ""
                return 0, f"{name} must be one number{more}, but has {given}"
            if (gaps := np.isnan(argument).any(axis=1)).any():
                return int(gaps.argmax()), f"{name} must be a number, but is NaN"
        cause = self._refusal(arguments, parts)
        if cause is None:
            return None
        for k in range(max(map(len, arguments), default=0)):
            own = [a if len(a) == 1 else a[k : k + 1] for a in arguments]
            if (own_cause := self._refusal(own, parts)) is not None:
                return k, own_cause
        return 0, cause

    def _refusal(self, arguments: list[Array], parts: list[int]) -> str | None:
        try:
            if self._check is not None:
                self._check(arguments, parts)
        except ValueError as error:
            return str(error)
        return None

    def _numbers(self, method: str, result: Any) -> Array:
        array = np.asarray(result)
        if array.dtype.kind not in "fiub":
            found = "None" if result is None else array.dtype
            raise Error(f"the {method} of {self.name} must give real numbers, but gave {found}")
        return np.ascontiguousarray(array, dtype=np.float64)


_defined: dict[str, Definition] = {}


def definitions() -> list[Definition]:
    """The latest function of each name."""
    return list(_defined.values())


@overload
def function(cls: Class, /) -> Class: ...
@overload
def function(
    *, name: str | None = None, arrays: Collection[str] = (), **traits: bool
) -> Callable[[Class], Class]: ...
def function(
    cls: Class | None = None,
    /,
    *,
    name: str | None = None,
    arrays: Collection[str] = (),
    **traits: bool,
) -> Class | Callable[[Class], Class]:
    """Make a class a cost function, which every later solve of this process knows by its name.

    The class has `value(x, ...)`, which gives one number for each row of x, and
    `prox(v, step, ...)`, which gives the minimiser of value(x) + |x - v|^2 / (2 step) for each row.
    Its `params` maps each parameter to a default, or to None where it is required. They are passed
    by name, and like `step` they are 2-D arrays that broadcast against v. An optional `check(...)`
    raises ValueError to refuse them.

    Args:
        name: The name in problems, by default that of the class.
        arrays: The parameters that may have a number for each entry; all those of a separable
            function may.
        traits: Promises that allow faster rules: set, separable, step_per_entry,
            rotation_invariant, nonnegative, nonpositive, increasing, decreasing, grows_from_zero
            and last_decreasing.
    """
    if unknown := set(traits) - set(_core.traits):
        raise TypeError(f"there is no trait {min(unknown)!r}, only {', '.join(_core.traits)}")

    def define(cls: Class) -> Class:
        if not isinstance(cls, type):
            raise TypeError("netprox.function decorates a class with a value and a prox")
        claimed = {trait for trait, holds in traits.items() if holds}
        definition = Definition(cls, name or cls.__name__, claimed, arrays)
        _defined[definition.name] = definition
        cls._netprox_definition = definition  # type: ignore[attr-defined]
        return cls

    return define if cls is None else define(cls)


def verify(
    function: type | str,
    *,
    sizes: Sequence[int | Sequence[int]] = (),
    params: Mapping[str, ArrayLike] | None = None,
    trials: int = 30,
    seed: int = 1,
) -> str:
    """Run the checks of `netprox plugin test`, and say what held.

    Args:
        function: A decorated class, or the name of any function.
        sizes: For each x to try, its size or the sizes of its parts.
        params: Values for parameters. Sizes and values that are not given are searched for.
        trials: How often each property is tried in each setting.
        seed: The seed of those trials.

    Raises:
        Error: A check failed; the message has a counter-example.
    """
    subject: Definition | str
    if isinstance(function, str):
        subject = _defined.get(function, function)
    elif (own := getattr(function, "__dict__", {}).get("_netprox_definition")) is not None:
        subject = own
    else:
        raise TypeError("verify takes a class that netprox.function has decorated, or a name")
    layouts = [np.ravel(size).tolist() for size in sizes]
    arguments = {name: np.ravel(value).tolist() for name, value in (params or {}).items()}
    # The checks go to extremes on purpose, and judge the results themselves.
    with np.errstate(all="ignore", over="call", call=_core.note_overflow):
        passed, text = _core.verify(subject, layouts, arguments, trials, seed)
    name = subject if isinstance(subject, str) else subject.name
    if not passed:
        raise Error(f"{name}: {text}")
    return f"{name}: {text}"
