"""The modules of versions 1.0 and 1.1, for the programs and the pickles that name them.

Each is made when it is first imported, and takes its names from the modules that have them now.
"""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

import numpy as np

_PACKAGE = __name__.partition(".")[0]

#: Where the names of each released module are now. The first module that has a name gives it.
_MOVED = {
    "__main__": "fits.command fits.text fits.size_series",
    "counting": "simulation.counting",
    "cylinders": "fits.cylinders results.files",
    "doubts": "results.checks results.warning_codes released.replaced",
    "drawing": "pictures.drawing",
    "ensembles": "simulation.ensembles released.replaced",
    "estimates": "results.estimates results.files",
    "export": "results.export results.labels released.replaced",
    "figures": "reports.figures fits.size_series",
    "files": "results.files",
    "fitting": "fits.fit fits.power_law fits.forms fits.averaging fits.size_series "
    "fits.least_squares released.replaced",
    "interpolation": "fits.interpolation",
    "joint": "fits.joint",
    "ladders": "fits.size_series released.replaced",
    "least_squares": "fits.least_squares",
    "linear": "fits.linear released.replaced",
    "own_values": "fits.user_tables",
    "page": "reports.page",
    "pooling": "results.pooling",
    "power": "fits.power_law fits.forms fits.averaging",
    "report": "reports.report fits.size_series",
    "result": "results.result results.files results.labels results.pooling results.estimates "
    "results.rows results.profiles results.warning_codes released.replaced",
    "running": "simulation.running",
    "sampling": "simulation.animals simulation.measuring released.replaced",
    "shape": "fits.shape",
    "text": "fits.text",
}


def lookup_for(module: str) -> Callable[[str], Any]:
    """The `__getattr__` of a released module."""

    def lookup(name: str) -> Any:
        if name == "__all__":
            return sorted(name for name in _names_of(module) if not name.startswith("_"))
        if name.startswith("__") or name not in (names := _names_of(module)):
            raise AttributeError(f"module '{_PACKAGE}.{module}' has no attribute {name!r}")
        return names[name]

    return lookup


def submodule(name: str) -> ModuleType:
    """The package's `__getattr__`: importing it used to import most of its modules too."""
    if name not in _MOVED:
        raise AttributeError(f"module {_PACKAGE!r} has no attribute {name!r}")
    return import_module(f"{_PACKAGE}.{name}")


def install() -> None:
    """Python asks this finder last, so it never hides a module that exists."""
    if _Finder not in sys.meta_path:
        sys.meta_path.append(_Finder)


def read_again(result: Any) -> None:
    """A Result that a release pickled lacks what today's methods need, and gets it from its files.
    If they are gone or have changed, it keeps only its summary."""
    columns = ["samples", "mean"]
    with contextlib.suppress(ValueError):
        anew = type(result)(file.path for file in result.files)
        old, new = (sorted(one.summary[columns].to_numpy().tolist()) for one in (result, anew))
        if len(old) == len(new) and np.allclose(old, new, rtol=1e-12, atol=0):
            vars(result).update(vars(anew))


def _names_of(module: str) -> dict[str, Any]:
    homes = [import_module(f"{_PACKAGE}.{home}") for home in _MOVED[module].split()]
    return {name: value for home in reversed(homes) for name, value in vars(home).items()}


class _Finder:
    """It is also the loader of what it finds."""

    @classmethod
    def find_spec(cls, name: str, path: object, target: object = None) -> ModuleSpec | None:
        package, _, module = name.partition(".")
        is_released = package == _PACKAGE and module in _MOVED
        return ModuleSpec(name, cls) if is_released else None  # type: ignore[arg-type]

    @staticmethod
    def create_module(spec: ModuleSpec) -> None:
        """Python makes a plain module."""

    @staticmethod
    def exec_module(module: ModuleType) -> None:
        lookup = lookup_for(module.__name__.partition(".")[2])
        vars(module).update(__getattr__=lookup, __dir__=lambda: lookup("__all__"))
