"""Observables of many animals, as a table, without a result file."""

from __future__ import annotations

import contextlib
import mmap
import time
import unicodedata
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from inspect import isbuiltin
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..arguments import choice, whole_number
from ..ensembles import Ensemble, indices_from, require_memory
from ..plugins import compiling
from ..plugins.forking import share_among_processes
from ..plugins.imports import Imports
from ..plugins.observables import Files, PluginObservable, observable_of, observables_in

with contextlib.suppress(ImportError):  # engine.require says what to do
    from .. import _engine

Observable = str | Callable[..., Any]

#: The work of one call to the engine, in cells. Ctrl-C is heard between calls, and within huge
#: animals.
_CELLS_AT_ONCE = 1 << 21

#: Plug-ins run in this process alone for so long, since a short job is not worth a fork.
_SECONDS_ALONE = 0.1


def measure(
    size: int,
    count: int,
    observables: Observable | Iterable[Observable] | None = None,
    seed: int = 1,
    first: int = 0,
    lattice: str = "square",
    source: str = "point",
    threads: int | None = None,
    burn_in: float | None = None,
    plugins: Files = (),
) -> pd.DataFrame:
    """Measure observables on many animals, without writing a file.

    Parameters
    ----------
    size, seed, lattice, source, burn_in
        As for `animal`.
    count : int
        How many animals.
    observables : str, callable or list of them, optional
        Names of scalar observables, or your own functions of the cells. By default, those that a
        config would measure.
    first : int
        The index of the first animal.
    threads : int, optional
        By default, as many as there are cores, and memory for.
    plugins : path-like or list of them
        Files whose observables can then be named too.

    Returns
    -------
    DataFrame
        A row for each index, and a column for each observable.

    Raises
    ------
    PluginError
        If one of your functions fails.
    ValueError, TypeError
        If an argument is out of range, unknown, or of the wrong kind.
    MemoryError
        If it would not fit in memory.
    EngineMissing
        If the package was installed without its engine.

    See Also
    --------
    run : Several sizes, profiles, and a file from which the work can go on.

    Examples
    --------
    >>> da.measure(100, 3, ["height", "holes"], seed=1)
           height  holes
    index
    0          51      0
    1          56      2
    2          67      1
    """
    ensemble = Ensemble(lattice, source, size, burn_in)
    indices = indices_from(first, count)
    wanted = ensemble.usual_observables if observables is None else observables
    with Imports() as imports:
        types, from_plugins = _choose(wanted, ensemble.types, observables_in(plugins, imports))
        return _table(ensemble, seed, indices, types, from_plugins, threads)


def _table(
    ensemble: Ensemble,
    seed: int,
    indices: range,
    types: Mapping[str, str],
    from_plugins: Mapping[str, PluginObservable],
    threads: int | None,
) -> pd.DataFrame:
    built_in = [name for name in types if name not in from_plugins]
    batch, scratch, work = ensemble.needs(built_in, keeps_cells=bool(from_plugins))
    scratch *= 2 if from_plugins else 1  # they get a copy of the cells
    table_bytes = len(indices) * sum(np.dtype(kind).itemsize for kind in types.values())
    if threads is None:
        fit_in_memory = (_engine.memory_allowed() - table_bytes) // scratch
        threads = max(1, min(_engine.default_threads(), fit_in_memory))
    threads = min(whole_number("threads", threads, 1, _engine.MAX_THREADS), max(len(indices), 1))
    require_memory(table_bytes * (2 if from_plugins else 1) + threads * scratch, "this measurement")

    if from_plugins:
        columns = _with_plugins(ensemble, seed, indices, types, from_plugins, batch, threads)
    else:
        columns = {name: np.empty(len(indices), kind) for name, kind in types.items()}
        batches = max(1, _CELLS_AT_ONCE // (batch * work))
        even_share = -(-len(indices) // threads)
        step = max(1, min(batches * batch, even_share))
        samplers = [ensemble.sampler(seed, built_in) for _ in range(threads)]
        _share_among_threads(samplers, indices, step, list(columns.values()))
    return pd.DataFrame(
        columns, pd.RangeIndex(indices.start, indices.stop, name="index"), copy=False
    )


def _choose(
    observables: Observable | Iterable[Observable],
    built_in: Mapping[str, str | None],
    in_files: Mapping[str, PluginObservable],
) -> tuple[dict[str, str], dict[str, PluginObservable]]:
    """The NumPy type of each column, and those that plug-ins fill."""
    if isinstance(observables, str) or (callable(observables) and not isbuiltin(observables)):
        observables = [observables]
    if not isinstance(observables, Iterable):
        raise TypeError(
            f"observables must be a list of names or of your functions, not {observables!r}"
        )
    types: dict[str, str] = {}
    from_plugins: dict[str, PluginObservable] = {}
    for given in observables:
        plugin: PluginObservable | None
        if callable(given):
            plugin = observable_of(given)
            name = plugin.name
        else:
            name = choice("an observable", _as_declared(given, in_files), [*built_in, *in_files])
            plugin = in_files.get(name)
        if plugin and from_plugins.setdefault(name, plugin).code is not plugin.code:
            raise ValueError(f"two plug-ins have the name {name}; give one of them another")
        kind = plugin.dtype if plugin else built_in[name]
        if kind is None:
            raise ValueError(f"{name} has many values for each animal; `run` measures it")
        types[name] = kind
    if not types:
        raise ValueError("name at least one observable")
    return types, from_plugins


def _as_declared(given: object, names: Iterable[str]) -> object:
    """Python takes all the ways to type a name for one."""
    if not isinstance(given, str):
        return given
    declared = {unicodedata.normalize("NFKC", name): name for name in names}
    return declared.get(unicodedata.normalize("NFKC", given), given)


def _share_among_threads(
    samplers: Sequence[_engine.Sampler], indices: range, step: int, columns: list[NDArray[Any]]
) -> None:
    """Each sampler, on a thread of its own, takes the next `step` rows until none are left."""
    starts = iter(range(0, len(indices), step))
    is_wanted = True

    def work(sampler: _engine.Sampler) -> None:
        for row in starts:
            if not is_wanted:
                return
            pieces = [column[row : row + step] for column in columns]
            sampler.measure(indices[row], len(pieces[0]), pieces)

    with ThreadPoolExecutor(len(samplers)) as pool:
        try:
            others = [pool.submit(work, sampler) for sampler in samplers[1:]]
            work(samplers[0])
            for other in others:
                other.result()
        finally:
            is_wanted = False
            for sampler in samplers:
                sampler.cancel()


def _with_plugins(
    ensemble: Ensemble,
    seed: int,
    indices: range,
    types: Mapping[str, str],
    from_plugins: Mapping[str, PluginObservable],
    batch: int,
    processes: int,
) -> dict[str, NDArray[Any]]:
    """In processes, which do not wait for one interpreter lock, and which share the columns."""
    columns = {
        name: np.frombuffer(mmap.mmap(-1, 8 * len(indices) + 8), kind, len(indices))
        for name, kind in types.items()
    }
    built_in = [name for name in types if name not in from_plugins]
    sampler = ensemble.sampler(seed, built_in)
    context = f"{ensemble.path} with seed {seed}"

    def fill(rows: range) -> None:
        for start in rows[::batch]:
            stop = min(start + batch, rows.stop)
            animals = list(np.empty((stop - start, *ensemble.shape), np.int32))
            pieces = [columns[name][start:stop] for name in built_in]
            sampler.measure(indices[start], len(animals), pieces, animals)
            for row, cells in enumerate(animals, start):
                cells.flags.writeable = False
                for name, plugin in from_plugins.items():
                    columns[name][row] = plugin.read(cells, ensemble.lattice, indices[row], context)

    rows = range(len(indices))
    random_state = compiling.random_state()
    deadline, step = time.monotonic() + _SECONDS_ALONE, 1
    while rows and (processes == 1 or time.monotonic() < deadline):
        fill(rows[:step])
        rows, step = rows[step:], min(2 * step, 4 * batch)
    if random_state not in (None, compiling.random_state()):
        warnings.warn(
            f"the plug-in {' or '.join(from_plugins)} draws from Numba's global random generator, "
            "so the seed does not fix its values",
            RuntimeWarning,
            stacklevel=4,
        )
    share_among_processes(fill, rows, processes if compiling.survives_fork() else 1)
    return {name: column.copy() for name, column in columns.items()}
