"""Observables from plug-ins, as `measure` calls them in its own process."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from ..results.files import expanded
from . import compiling, loading, signatures, values
from .declaring import Code, PluginError, as_function
from .imports import Imports

Files = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]

_DTYPES = {"integer": "int32", "large_integer": "float64", "real": "float64"}

#: The files that this process has loaded under each path.
_builds: dict[Path, list[int]] = {}


@dataclass(frozen=True)
class PluginObservable:
    name: str
    #: None for a profile.
    dtype: str | None
    code: object
    #: Takes the cells, the lattice, and for messages the sample's index and its ensemble.
    read: Callable[[NDArray[Any], str, int, str], float]

    def __post_init__(self) -> None:
        from .. import _engine

        if self.name.lower() in [*_engine.OBSERVABLES, "lattice", "source", "size", "index"]:
            raise ValueError(
                f"the plug-in {self.name} clashes with a built-in name; give it another"
            )


def observable_of(given: Code) -> PluginObservable:
    function = as_function(given, "observable")
    name, kind, code = function.name, function.signature.output_type, compiling.compiled(function)

    def read(cells: NDArray[Any], lattice: str, index: int, context: str) -> float:
        try:
            return values.scalar(code(cells), kind, name)
        except Exception as error:
            raise PluginError(
                f"the plug-in {name} failed on sample {index} of {context}: "
                f"{values.explained(error)}"
            ) from (None if isinstance(error, values.BadValue) else error)

    return PluginObservable(name, _DTYPES.get(kind), function.code, read)


def observables_in(files: Files, imports: Imports | None = None) -> dict[str, PluginObservable]:
    """They can import the modules beside their files for as long as `imports` is open."""
    if imports is None:
        with Imports() as brief:
            return observables_in(files, brief)
    listed = [files] if isinstance(files, str | os.PathLike) else files
    found: dict[str, PluginObservable] = {}
    for path in dict.fromkeys(expanded(file).absolute() for file in listed):
        if not path.is_file():
            raise PluginError(f"there is no plug-in {path}")
        for observable in _in_script(path, imports) if path.suffix == ".py" else _in_library(path):
            if found.setdefault(observable.name, observable).code is not observable.code:
                raise ValueError(f"two plug-ins have the name {observable.name}; give one another")
    return found


def _in_script(path: Path, imports: Imports) -> list[PluginObservable]:
    try:
        functions = [loaded.function for loaded in loading.load(path, imports)]
    except Exception as error:
        raise PluginError(f"the plug-in {path} does not load: {values.explained(error)}") from error
    return [observable_of(function) for function in functions if function.role == "observable"]


def _spelling_of(library: Path) -> str:
    """The system loads each name only once, so a library that was built again needs a new one."""
    builds = _builds.setdefault(library, [])
    if (build := library.stat().st_ino) not in builds:
        builds.append(build)
    return f"{library.parent}/{'./' * builds.index(build)}{library.name}"


def _in_library(path: Path) -> Iterator[PluginObservable]:
    from .. import _engine

    def wrapped(function: _engine.CompiledFunction) -> PluginObservable:
        def read(cells: NDArray[Any], lattice: str, index: int, context: str) -> float:
            try:
                return function.value(cells, lattice, index, context)
            except RuntimeError as error:
                raise PluginError(str(error)) from None

        kind = signatures.parsed(function.outputs).get(function.name, "")
        return PluginObservable(function.name, _DTYPES.get(kind), function, read)

    try:
        functions = _engine.load_library(_spelling_of(path))
    except RuntimeError as error:
        raise PluginError(str(error)) from None
    return (wrapped(function) for function in functions if function.role == "observable")
