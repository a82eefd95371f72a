"""Uniform random animals as arrays. They are the samples of run_experiment with the same seed."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import engine
from .arguments import choice, whole_number

with contextlib.suppress(ImportError):  # engine.require says what to do
    from . import _engine

#: A row for each cell, in the order of dropping: its fibre x, and its layer y.
Cells = NDArray[np.int32]

#: The work of one call to the engine, in cells. Ctrl-C is heard between calls, and within huge
#: animals.
_CELLS_AT_ONCE = 1 << 21
_BYTES_OF_A_CELL = 8


def animal(
    size: int, seed: int = 1, index: int = 0, lattice: str = "square", source: str = "point"
) -> Cells:
    """One animal, as an array of shape (size, 2): the x and y of its cells."""
    ensemble = _ensemble(lattice, source, size)
    index = whole_number("index", index, 0, _engine.INDEX_LIMIT - 1)
    _require_memory(_BYTES_OF_A_CELL * ensemble.size, "this animal")
    cells = np.empty((ensemble.size, 2), np.int32)
    _sampler(seed, ensemble, []).fill(index, [cells])
    return cells


def animals(
    size: int,
    count: int,
    seed: int = 1,
    first: int = 0,
    lattice: str = "square",
    source: str = "point",
) -> Iterator[Cells]:
    """`count` animals, from the index `first` on. This is faster than one at a time."""
    ensemble = _ensemble(lattice, source, size)
    indices = _indices(first, count)
    _require_memory(_BYTES_OF_A_CELL * ensemble.size * min(len(indices), 2), "these animals")
    sampler, batch = _sampler(seed, ensemble, []), _engine.batch_of_cells(ensemble)

    def generate() -> Iterator[Cells]:  # apart, so that bad arguments raise at once
        for start in indices[::batch]:
            arrays = [
                np.empty((ensemble.size, 2), np.int32)
                for _ in range(min(batch, indices.stop - start))
            ]
            sampler.fill(start, arrays)
            yield from arrays

    return generate()


def measure(
    size: int,
    count: int,
    observables: str | Iterable[str] = ("width", "height"),
    seed: int = 1,
    first: int = 0,
    lattice: str = "square",
    source: str = "point",
    threads: int | None = None,
) -> pd.DataFrame:
    """A row for each of `count` samples, and a column for each observable.

    By default it takes as many threads as the process has cores and memory for.
    """
    ensemble = _ensemble(lattice, source, size)
    indices, types = _indices(first, count), _types_of(observables)
    batch, scratch = _engine.needs(ensemble, list(types))
    table = len(indices) * sum(np.dtype(kind).itemsize for kind in types.values())
    if threads is None:
        threads = max(
            1, min(_engine.default_threads(), (_engine.memory_allowed() - table) // scratch)
        )
    threads = min(whole_number("threads", threads, 1, _engine.MAX_THREADS), max(len(indices), 1))
    _require_memory(table + threads * scratch, "this measurement")

    columns = {name: np.empty(len(indices), kind) for name, kind in types.items()}
    batches = max(1, _CELLS_AT_ONCE // (batch * (ensemble.size + 256)))
    step = max(1, min(batches * batch, -(-len(indices) // threads)))
    samplers = [_sampler(seed, ensemble, list(types)) for _ in range(threads)]
    _share_out(samplers, indices, step, list(columns.values()))
    return pd.DataFrame(
        columns, pd.RangeIndex(indices.start, indices.stop, name="index"), copy=False
    )


def rebuild(sampler: str, seed: int, index: int, labels: Mapping[str, Any]) -> Cells:
    """A sample of a stored result."""
    engine.require()
    if sampler != _engine.SAMPLER:
        raise ValueError(f"this version has no sampler {sampler!r}; upgrade the package")
    return animal(seed=seed, index=index, **labels)


def _share_out(
    samplers: list[_engine.Sampler], indices: range, step: int, columns: list[NDArray[Any]]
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


def _ensemble(lattice: str, source: str, size: int) -> _engine.Ensemble:
    engine.require()
    return _engine.Ensemble(
        choice("lattice", lattice, _engine.LATTICES),
        choice("source", source, _engine.SOURCES),
        whole_number("size", size, 1, _engine.MAX_SIZE),
    )


def _indices(first: int, count: int) -> range:
    first = whole_number("first", first, 0, _engine.INDEX_LIMIT - 1)
    return range(first, first + whole_number("count", count, 0, _engine.INDEX_LIMIT - first))


def _sampler(seed: int, ensemble: _engine.Ensemble, observables: list[str]) -> _engine.Sampler:
    wanted = os.environ.get("ANIMALS_KERNELS") or _engine.KERNELS[0]
    kernels = choice("ANIMALS_KERNELS", wanted, _engine.KERNELS)
    return _engine.Sampler(whole_number("seed", seed, 0, 2**64 - 1), ensemble, kernels, observables)


def _types_of(observables: str | Iterable[str]) -> dict[str, str]:
    if not isinstance(observables, Iterable):
        raise TypeError(f"observables must be a list of names, not {observables!r}")
    types = {}
    for given in [observables] if isinstance(observables, str) else observables:
        name = choice("an observable", given, _engine.OBSERVABLES)
        if (kind := _engine.OBSERVABLES[name]) is None:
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
