"""Uniform random animals as arrays. They are the samples of run_experiment with the same seed."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import engine
from .arguments import choice, whole_number
from .ensembles import ensemble_of
from .files import ResultFile

with contextlib.suppress(ImportError):  # engine.require says what to do
    from . import _engine

#: A row for each cell. In the plane: its fibre x and its layer y, in the order of dropping. In
#: three dimensions: its fibre's x and y, and its layer.
Cells = NDArray[np.int32]

#: The work of one call to the engine, in cells. Ctrl-C is heard between calls, and within huge
#: animals.
_CELLS_AT_ONCE = 1 << 21


def animal(
    size: int,
    seed: int = 1,
    index: int = 0,
    lattice: str = "square",
    source: str = "point",
    burn_in: float | None = None,
) -> Cells:
    """One animal, as an array of shape (size, 2): the x and y of its cells.

    On a lattice of three dimensions the shape is (size, 3), and the animal comes from a Markov
    chain after `burn_in` moves for each cell. In the plane, a `burn_in` chooses that chain too.
    """
    ensemble = ensemble_of(lattice, source, size, burn_in)
    index = whole_number("index", index, 0, _engine.INDEX_LIMIT - 1)
    _require_memory(4 * math.prod(ensemble.shape), "this animal")
    cells = np.empty(ensemble.shape, np.int32)
    ensemble.sampler(seed, []).fill(index, [cells])
    return cells


def animals(
    size: int,
    count: int,
    seed: int = 1,
    first: int = 0,
    lattice: str = "square",
    source: str = "point",
    burn_in: float | None = None,
) -> Iterator[Cells]:
    """`count` animals, from the index `first` on. This is faster than one at a time."""
    ensemble = ensemble_of(lattice, source, size, burn_in)
    indices = _indices(first, count)
    _require_memory(4 * math.prod(ensemble.shape) * min(len(indices), 2), "these animals")
    sampler = ensemble.sampler(seed, [])

    def generate() -> Iterator[Cells]:  # apart, so that bad arguments raise at once
        for start in indices[:: ensemble.batch]:
            arrays = [
                np.empty(ensemble.shape, np.int32)
                for _ in range(min(ensemble.batch, indices.stop - start))
            ]
            sampler.fill(start, arrays)
            yield from arrays

    return generate()


def measure(
    size: int,
    count: int,
    observables: str | Iterable[str] | None = None,
    seed: int = 1,
    first: int = 0,
    lattice: str = "square",
    source: str = "point",
    threads: int | None = None,
    burn_in: float | None = None,
) -> pd.DataFrame:
    """A row for each of `count` samples, and a column for each observable.

    By default it measures what a config would, on as many threads as the process has cores and
    memory for.
    """
    ensemble = ensemble_of(lattice, source, size, burn_in)
    indices = _indices(first, count)
    types = _types_of(
        ensemble.usual_observables if observables is None else observables, ensemble.types
    )
    batch, scratch = ensemble.needs(list(types))
    table = len(indices) * sum(np.dtype(kind).itemsize for kind in types.values())
    if threads is None:
        threads = max(
            1, min(_engine.default_threads(), (_engine.memory_allowed() - table) // scratch)
        )
    threads = min(whole_number("threads", threads, 1, _engine.MAX_THREADS), max(len(indices), 1))
    _require_memory(table + threads * scratch, "this measurement")

    columns = {name: np.empty(len(indices), kind) for name, kind in types.items()}
    batches = max(1, _CELLS_AT_ONCE // (batch * ensemble.work))
    step = max(1, min(batches * batch, -(-len(indices) // threads)))
    samplers = [ensemble.sampler(seed, list(types)) for _ in range(threads)]
    _share_out(samplers, indices, step, list(columns.values()))
    return pd.DataFrame(
        columns, pd.RangeIndex(indices.start, indices.stop, name="index"), copy=False
    )


def rebuild(file: ResultFile, index: int, labels: Mapping[str, Any]) -> Cells:
    """A sample of a stored result."""
    engine.require()
    if file.sampler not in (_engine.SAMPLER, _engine.CHAIN):
        raise ValueError(f"this version has no sampler {file.sampler!r}; upgrade the package")
    burn_in = float(file.settings["burn_in"]) if file.sampler == _engine.CHAIN else None
    return animal(seed=file.seed, index=index, burn_in=burn_in, **labels)


def _share_out(
    samplers: Sequence[_engine.Sampler | _engine.ChainSampler],
    indices: range,
    step: int,
    columns: list[NDArray[Any]],
) -> None:
    """Each sampler, on a thread of its own, takes the next `step` rows until none are left."""
    starts = iter(range(0, len(indices), step))
    is_wanted = True

    def work(sampler: _engine.Sampler | _engine.ChainSampler) -> None:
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


def _indices(first: int, count: int) -> range:
    first = whole_number("first", first, 0, _engine.INDEX_LIMIT - 1)
    return range(first, first + whole_number("count", count, 0, _engine.INDEX_LIMIT - first))


def _types_of(observables: str | Iterable[str], known: Mapping[str, str | None]) -> dict[str, str]:
    if not isinstance(observables, Iterable):
        raise TypeError(f"observables must be a list of names, not {observables!r}")
    types = {}
    for given in [observables] if isinstance(observables, str) else observables:
        name = choice("an observable", given, known)
        if (kind := known[name]) is None:
            raise ValueError(f"{name} has many values for each animal; `run` measures it")
        types[name] = kind
    if not types:
        raise ValueError("name at least one observable")
    return types


def _require_memory(needed: int, what: str) -> None:
    """Linux grants more memory than it has, and then kills the process."""
    if needed > 1 << 24 and needed > (allowed := _engine.memory_allowed()):
        raise MemoryError(
            f"{what} would take {needed / 1e9:,.1f} GB, "
            f"and this process may use {allowed / 1e9:,.1f} GB"
        )
