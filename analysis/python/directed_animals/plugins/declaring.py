"""The decorators that make a function a plug-in."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from typing import Any, overload

from . import signatures

Code = Callable[..., Any]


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
    """An observable or an experiment. Calling it calls the function as it was written."""

    def __init__(self, code: Code, role: str, jit: bool, name: str | None) -> None:
        if not callable(code):
            raise TypeError(f"@{role} takes a function, not {code!r}; for a name, write name=...")
        functools.update_wrapper(self, code, updated=())
        self.code = code
        self.role = role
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
        return {name: value for name, value in vars(self).items() if name != "compiled"}

    @property
    def meaning(self) -> str:
        if isinstance(self.code, functools.partial):  # its docstring is that of `partial` itself
            return ""
        return (inspect.getdoc(self.code) or "").partition("\n")[0]

    @functools.cached_property
    def compiled(self) -> Code:
        """What a run calls."""
        if not self.jit or self.is_jitted:
            return self.code
        try:
            import numba
        except ImportError as error:
            raise PluginError(
                f"the plug-in {self.name} has jit=True, which needs Numba ({error}); run `pip "
                "install numba`, or remove jit=True"
            ) from error
        # An index out of range would otherwise give a wrong number in silence.
        compiled: Code = numba.njit(self.code, boundscheck=True)
        return compiled


@overload
def observable(function: Code, /, *, jit: bool = False, name: str | None = None) -> Function: ...
@overload
def observable(*, jit: bool = False, name: str | None = None) -> Callable[[Code], Function]: ...
def observable(
    function: Code | None = None, /, *, jit: bool = False, name: str | None = None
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
    declare = functools.partial(Function, role="observable", jit=jit, name=name)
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


def as_function(given: Code, role: str) -> Function:
    """A function that was not decorated is taken as if it had been."""
    if not isinstance(given, Function):
        return Function(given, role, jit=False, name=None)
    if given.role != role:
        raise TypeError(f"the plug-in {given.name} is an {given.role}, and not an {role}")
    return given
