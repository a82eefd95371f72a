"""The decorators that make a function or a class a plug-in."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from typing import Any, TypeVar, overload

from . import signatures

Code = Callable[..., Any]
Class = TypeVar("Class", bound=type)

#: A chain stays a class, which others can inherit from, and has its Function in this attribute.
_DECLARATION = "_directed_animals_chain"


class PluginError(RuntimeError):
    """A plug-in does not load, has failed, or has given a value that cannot be recorded.

    Examples
    --------
    >>> def broken(cells):
    ...     return float("nan")
    >>> da.measure(10, 5, broken)
    Traceback (most recent call last):
    PluginError: the plug-in broken ...
    """


class Function:
    """An observable, an experiment or a chain. Calling it calls the code as it was written."""

    #: With jit=True, what compiling.py has made of the code.
    jitted: Code | None = None

    def __init__(
        self, code: Code, role: str, jit: bool, name: str | None, any_order: bool = False
    ) -> None:
        if not callable(code):
            raise TypeError(f"@{role} takes a function, not {code!r}; for a name, write name=...")
        if role == "chain":
            _check_methods(code)
        functools.update_wrapper(self, code, updated=())
        self.code = code
        self.role = role
        self.any_order = any_order
        self.name = self.__name__ = name or getattr(code, "__name__", "")
        if not self.name.isidentifier():
            raise TypeError(f'{code!r} needs a name, as in {role}(function, name="my_{role}")')
        self.is_jitted = hasattr(code, "py_func")  # as by numba.njit
        self.jit = jit or self.is_jitted
        try:
            self.signature = signatures.of(getattr(code, "py_func", code), role)
        except TypeError as error:
            raise TypeError(f"the plug-in {self.name} {error}") from None

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.code(*arguments, **keywords)

    def __repr__(self) -> str:
        return f"<{self.role} {self.name}>"

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "jitted"}

    @property
    def compiled(self) -> Code:
        """What a run calls."""
        return self.jitted or self.code

    @property
    def main(self) -> Code:
        """The function that does most of the work."""
        return getattr(self.code, "sweep", self.code) if self.role == "chain" else self.code

    @property
    def has_second_start(self) -> bool:
        return self.role == "chain" and hasattr(self.code, "second_start")

    @property
    def meaning(self) -> str:
        if isinstance(self.code, functools.partial):  # its docstring is that of `partial` itself
            return ""
        return (inspect.getdoc(self.code) or "").partition("\n")[0]


@overload
def observable(
    function: Code, /, *, jit: bool = False, name: str | None = None, any_order: bool = False
) -> Function: ...
@overload
def observable(
    *, jit: bool = False, name: str | None = None, any_order: bool = False
) -> Callable[[Code], Function]: ...
def observable(
    function: Code | None = None,
    /,
    *,
    jit: bool = False,
    name: str | None = None,
    any_order: bool = False,
) -> Function | Callable[[Code], Function]:
    """Make a function of an animal's cells an observable.

    Parameters
    ----------
    function : callable
        Takes the cells as from `animal`, but read-only. It gives a real number, unless it is
        annotated ``-> int`` for a whole number with a histogram, ``-> np.int64`` for one that may
        pass 2^31, or ``-> np.ndarray`` for a profile.
    jit : bool
        Whether Numba compiles it.
    name : str, optional
        Its name in configs and results. By default, the function's own.
    any_order : bool
        Whether the cells may come in any order. A Markov chain then need not sort them.

    Returns
    -------
    callable
        The plug-in, which can still be called as it was written. Without ``function``, a decorator.

    Raises
    ------
    TypeError
        If the function has no usable name, or its arguments or annotations do not fit.

    Examples
    --------
    >>> @da.observable
    ... def top_layer(cells) -> int:
    ...     return (cells[:, -1] == cells[:, -1].max()).sum()
    >>> da.measure(100, 5, top_layer, seed=1)["top_layer"].tolist()
    [2, 2, 1, 1, 1]
    """
    declare = functools.partial(
        Function, role="observable", jit=jit, name=name, any_order=any_order
    )
    return declare if function is None else declare(function)


@overload
def experiment(function: Code, /, *, jit: bool = False, name: str | None = None) -> Function: ...
@overload
def experiment(*, jit: bool = False, name: str | None = None) -> Callable[[Code], Function]: ...
def experiment(
    function: Code | None = None, /, *, jit: bool = False, name: str | None = None
) -> Function | Callable[[Code], Function]:
    """Make a function an experiment, of which one call is one sample.

    Parameters
    ----------
    function : callable
        Takes the sample's own ``numpy.random.Generator``, and then the config's parameters by
        name. It gives a number, a one-dimensional array, or a dict of those. Numbers are real
        unless the annotation says ``int``, ``dict[str, int]`` or, key by key, a ``TypedDict`` or
        ``NamedTuple``.
    jit : bool
        Whether Numba compiles it.
    name : str, optional
        Its name in configs and results. By default, the function's own.

    Returns
    -------
    callable
        The plug-in, which can still be called as it was written. Without ``function``, a decorator.

    Raises
    ------
    TypeError
        If the function has no usable name, or its arguments or annotations do not fit.

    Examples
    --------
    >>> @da.experiment
    ... def coins(rng, size: int, bias: float = 0.5) -> dict[str, int]:
    ...     return {"heads": (rng.random(size) < bias).sum()}
    >>> job = {"experiment": coins, "parameters": {"size": [10, 100]}, "samples": 1000, "seed": 1}
    >>> da.run(job).summary["mean"].round().tolist()
    [5.0, 50.0]
    """
    declare = functools.partial(Function, role="experiment", jit=jit, name=name)
    return declare if function is None else declare(function)


@overload
def chain(model: Class, /, *, name: str | None = None) -> Class: ...
@overload
def chain(*, name: str | None = None) -> Callable[[Class], Class]: ...
def chain(
    model: Class | None = None, /, *, name: str | None = None
) -> Class | Callable[[Class], Class]:
    """Make a class a Markov chain, which a config can name as its experiment.

    One sample is the mean of what one chain measures after each of its sweeps.

    Parameters
    ----------
    model : type
        Has ``__init__(self, rng, ...)``, with the config's parameters as for `experiment`;
        ``sweep(self, rng)``, which also gets ``beta`` if the config has a weight; and
        ``measure(self)``, which gives what an experiment gives. Odd chains also call
        ``second_start(self, rng)``, if there is one. The state is the object's attributes: arrays,
        numbers, strings, NumPy's generators, and lists, tuples and dicts of those. For anything
        else, give the class ``save(self)``, which returns such values, and ``load(self, saved)``.
    name : str, optional
        Its name in configs and results. By default, the class's own.

    Returns
    -------
    type
        The same class. Without ``model``, a decorator.

    Raises
    ------
    TypeError
        If a method is missing, or its arguments or annotations do not fit.

    Examples
    --------
    >>> @da.chain
    ... class Spring:
    ...     def __init__(self, rng, memory: float):
    ...         self.memory, self.x = memory, 0.0
    ...
    ...     def sweep(self, rng):
    ...         self.x = self.memory * self.x + rng.normal()
    ...
    ...     def measure(self):
    ...         return {"x": self.x}
    >>> job = {"experiment": Spring, "parameters": {"memory": 0.6}, "burn_in": 100, "sweeps": 1e4}
    >>> da.run(job | {"samples": 20}, seed=1).table("chains")["tau"].round().tolist()
    [2.0]
    """

    def declare(given: Class) -> Class:
        setattr(given, _DECLARATION, Function(given, "chain", jit=False, name=name))
        return given

    return declare if model is None else declare(model)


def _check_methods(model: Any) -> None:
    if not isinstance(model, type):
        raise TypeError(f"@chain takes a class, not {model!r}; for a function, use @experiment")
    needed = ["sweep", "measure"]
    if hasattr(model, "save") or hasattr(model, "load"):
        needed += ["save", "load"]
    if missing := [name for name in needed if not callable(getattr(model, name, None))]:
        raise TypeError(f"the chain {model.__name__} needs a method {missing[0]}")


def declaration_of(value: Any) -> Function | None:
    """What a decorator has made of it, if any has."""
    if isinstance(value, type):
        value = vars(value).get(_DECLARATION)
    return value if isinstance(value, Function) else None


def as_function(given: Code, role: str) -> Function:
    """What was not decorated is taken as if it had been. A chain can be the experiment."""
    is_chain = role == "experiment" and isinstance(given, type) and hasattr(given, "sweep")
    role = "chain" if is_chain else role
    function = declaration_of(given) or Function(given, role, jit=False, name=None)
    if function.role != role:
        found = "a chain" if function.role == "chain" else f"an {function.role}"
        raise TypeError(f"the plug-in {function.name} is {found}, and not an {role}")
    return function
