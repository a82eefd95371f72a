"""Keeps what Numba has compiled in step with the code and the values that it came from."""

from __future__ import annotations

import contextlib
import sys
import weakref
from typing import Any

from .declaring import Code, Function, PluginError
from .digests import Closure

#: The digest that each of Numba's functions had when it was last compiled here.
_digests: weakref.WeakKeyDictionary[Any, str] = weakref.WeakKeyDictionary()


def compiled(function: Function) -> Code:
    """What a job calls. Numba takes globals for constants, so it compiles again if one changed."""
    checks_indices = function.jit and not function.is_jitted
    if checks_indices and function.jitted is None:
        function.jitted = _jitted(function)
    code = function.compiled
    if "numba" not in sys.modules:
        return code
    for jitted, digest in _jitted_within(code).items():
        if checks_indices and jitted.targetoptions.get("boundscheck") is None:
            jitted.targetoptions["boundscheck"] = True
            _digests.pop(jitted, None)
        if _digests.get(jitted) != digest:
            jitted.recompile()
            _digests[jitted] = digest
    return code


def _jitted_within(code: Code) -> dict[Any, str]:
    """With their digests, each after those that it calls."""
    try:
        return {jitted: Closure(jitted).identity.digest for jitted in Closure(code).jitted}
    except RecursionError:  # among values that no compiled function could use
        return {}


def _jitted(function: Function) -> Any:
    try:
        import numba
    except ImportError as error:
        raise PluginError(
            f"the plug-in {function.name} has jit=True, which needs Numba ({error}); run `pip "
            "install numba`, or remove jit=True"
        ) from error
    # An index out of range would otherwise give a wrong number in silence.
    return numba.njit(function.code, boundscheck=True)


def survives_fork() -> bool:
    """Once Numba has started GNU OpenMP, a forked process skips its parallel loops."""
    with contextlib.suppress(KeyError, ValueError):  # it is not loaded, or has started no threads
        return bool(sys.modules["numba"].threading_layer() != "omp")
    return True


def random_state() -> object:
    """Of the generators behind np.random and random in compiled code, which are Numba's own."""
    library = sys.modules.get("numba._helperlib")
    if library is None:
        return None
    places = library.rnd_get_np_state_ptr(), library.rnd_get_py_state_ptr()
    return [library.rnd_get_state(place) for place in places]
