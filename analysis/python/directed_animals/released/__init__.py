"""The modules and names of earlier releases, for the programs and the pickles that use them.

A module that is gone is made when it is first imported. It, and a module that has only lost some
names, takes them from the modules that have them now.
"""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Callable
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

import numpy as np

_PACKAGE = __name__.partition(".")[0]

#: Where the names of each released module are now. The first module that has a name gives it.
_MOVED = {
    # Versions 1.0 and 1.1.
    "__main__": "commands.fit commands.extrapolate commands.export commands.options fits.text "
    "fits.size_series released.replaced",
    "counting": "simulation.counting",
    "cylinders": "fits.cylinders results.files",
    "doubts": "results.checks results.warning_codes released.replaced",
    "drawing": "pictures.drawing",
    "ensembles": "released.replaced",
    "estimates": "results.estimates results.files released.replaced",
    "export": "results.export results.labels released.replaced",
    "figures": "reports.figures fits.size_series released.replaced",
    "files": "results.files",
    "fitting": "fits.fit fits.power_law fits.forms fits.averaging fits.size_series "
    "fits.least_squares released.replaced",
    "interpolation": "fits.interpolation",
    "joint": "fits.joint fits.averaging released.replaced",
    "ladders": "fits.size_series released.replaced",
    "least_squares": "fits.least_squares",
    "linear": "fits.linear released.replaced",
    "own_values": "fits.user_tables",
    "page": "reports.page",
    "pooling": "results.pooling",
    "power": "fits.power_law fits.forms fits.averaging released.replaced",
    "report": "reports.report fits.size_series released.replaced",
    "result": "results.result results.files results.labels results.pooling results.estimates "
    "results.rows results.profiles results.warning_codes results.pooled_files released.replaced",
    "running": "simulation.running",
    "sampling": "simulation.animals simulation.measuring results.result released.replaced",
    "shape": "fits.shape released.replaced",
    "text": "fits.text",
    # Version 1.2.
    "fits.command": "commands.fit commands.options",
    "fits.fit": "fits.size_series",
    "fits.joint": "fits.averaging released.replaced",
    "fits.power_law": "released.replaced",
    "fits.shape": "released.replaced",
    "fits.size_series": "released.replaced",
    "plugins.gauges": "plugins.observables released.replaced",
    "plugins.host": "released.replaced",
    "plugins.worker": "released.replaced",
    "plot.distributions": "plot.style",
    "results.covariances": "released.replaced",
    "results.distributions": "released.replaced",
    "results.estimates": "released.replaced",
    "results.histograms": "results.estimates released.replaced",
    "results.profiles": "released.replaced",
    "results.result": "results.pooled_files results.rows released.replaced",
    "results.rows": "released.replaced",
    "results.tables": "released.replaced",
    "results.warning_codes": "results.files",
    "simulation.animals": "results.result",
    "simulation.ensembles": "ensembles",
    "simulation.measuring": "released.replaced",
    "weights.betas": "released.replaced",
    "weights.checks": "results.reweighting_checks",
    "weights.laws": "results.laws results.states results.pooling results.files released.replaced",
    "weights.reweighting": "results.reweighting results.bins",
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


def submodule(name: str, prefix: str = "") -> ModuleType:
    """The `__getattr__` of the package or a subpackage: importing it used to import these too."""
    if prefix + name not in _MOVED:
        parent = f"{_PACKAGE}.{prefix}".rstrip(".")
        raise AttributeError(f"module {parent!r} has no attribute {name!r}")
    return import_module(f"{_PACKAGE}.{prefix}{name}")


def install() -> None:
    """Gives the released names to the modules that are loaded, and to those that will be."""
    if _Finder not in sys.meta_path:
        sys.meta_path.insert(0, _Finder)
    for module in _MOVED:
        if loaded := sys.modules.get(f"{_PACKAGE}.{module}"):
            _add_released_names(loaded)
        subpackage = module.rpartition(".")[0]
        if parent := sys.modules.get(f"{_PACKAGE}.{subpackage}"):
            vars(parent)["__getattr__"] = partial(submodule, prefix=f"{subpackage}.")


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
    homes = [import_module(f"{_PACKAGE}.{home}") for home in [module, *_MOVED[module].split()]]
    return {name: value for home in reversed(homes) for name, value in vars(home).items()}


def _add_released_names(module: ModuleType) -> None:
    lookup = lookup_for(module.__name__.partition(".")[2])
    vars(module).update(__getattr__=lookup, __dir__=lambda: {*vars(module), *lookup("__all__")})


class _SourceLoader(SourceFileLoader):
    """For a module that still exists."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _add_released_names(module)


class _Finder:
    """It is also the loader of the modules that are gone."""

    @classmethod
    def find_spec(cls, name: str, path: Any, target: object = None) -> ModuleSpec | None:
        package, _, module = name.partition(".")
        if package != _PACKAGE or module not in _MOVED:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None:
            return ModuleSpec(name, cls)  # type: ignore[arg-type]
        if isinstance(spec.loader, SourceFileLoader):
            spec.loader = _SourceLoader(name, spec.origin)
        return spec

    @staticmethod
    def create_module(spec: ModuleSpec) -> None:
        """Python makes a plain module."""

    exec_module = staticmethod(_add_released_names)
