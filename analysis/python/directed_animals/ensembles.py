"""The animals that the engine can draw: exactly in the plane, and by a Markov chain anywhere."""

from __future__ import annotations

import contextlib
import math
import numbers
import os
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import engine
from .arguments import checked_beta, choice, whole_number

with contextlib.suppress(ImportError):  # engine.require says what to do
    from . import _engine

#: A row for each cell. In the plane: its fibre x and its layer y, in the order of dropping. In
#: three dimensions: its fibre's x and y, and its layer.
Cells = NDArray[np.int32]


class Needs(NamedTuple):
    #: How many animals are best made at once.
    batch: int
    #: In bytes, for each thread.
    memory: int
    #: For one sample, in units of a few nanoseconds.
    work: int


class Ensemble:
    """From a chain, each sample is the first state after the burn-in."""

    def __init__(
        self,
        lattice: str,
        source: str,
        size: int,
        burn_in: float | None,
        weight: str | None = None,
        beta: float = 0,
    ) -> None:
        engine.require()
        if weight is not None and burn_in is None:
            burn_in = _engine.DEFAULT_WEIGHTED_BURN_IN
        self.lattice = choice("lattice", lattice, _engine.LAYERED_LATTICES)
        source = choice("source", source, _engine.SOURCES)
        self.is_plane = self.lattice in _engine.LATTICES
        if self.is_plane and burn_in is None:
            self.size = whole_number("size", size, 1, _engine.MAX_SIZE)
            self.usual_observables: tuple[str, ...] = ("width", "height")
            self.path = f"{self.lattice}/{source}/n{self.size}"
        elif source == "point":
            self.size = whole_number("size", size, 1, _engine.MAX_PYRAMID_SIZE)
            burn_in = _checked(_engine.DEFAULT_BURN_IN if burn_in is None else burn_in, self.size)
            self.usual_observables = _engine.PYRAMID_OBSERVABLES
            self.path = f"{self.lattice}/n{self.size}"
        else:
            raise ValueError("source must be 'point' in three dimensions, and with a burn_in")
        self.shape = (self.size, 2 if self.is_plane else 3)
        self._ensemble = _engine.Ensemble(self.lattice, source, self.size, burn_in)
        if weight is not None:
            scalars = [name for name, kind in self.types.items() if kind]
            self._ensemble = self._ensemble.weighted(
                choice("weight", weight, scalars), checked_beta(beta)
            )
        elif beta != 0:
            raise ValueError("beta needs a weight, such as weight='height'")

    @property
    def types(self) -> dict[str, str | None]:
        """The NumPy type of each scalar observable that it has, and None for each profile."""
        return {
            name: kind
            for name, kind in _engine.OBSERVABLES.items()
            if self.is_plane or name in _engine.SPACE_OBSERVABLES
        }

    def needs(self, observables: list[str], keeps_cells: bool) -> Needs:
        batch, memory, work = _engine.needs(self._ensemble, observables, keeps_cells)
        return Needs(batch, memory, work + 256)  # with the cost of starting a sample

    def sampler(self, seed: int, observables: list[str]) -> _engine.Sampler:
        return _engine.Sampler(_seed(seed), self._ensemble, _kernels(), observables)

    def animal(self, seed: int, index: int) -> Cells:
        index = whole_number("index", index, 0, _engine.INDEX_LIMIT - 1)
        require_memory(4 * math.prod(self.shape), "this animal")
        cells = np.empty(self.shape, np.int32)
        self.sampler(seed, []).fill(index, [cells])
        return cells


def require_sampler(name: str) -> None:
    engine.require()
    if name not in (_engine.SAMPLER, _engine.CHAIN, _engine.WEIGHTED_CHAIN):
        raise ValueError(f"this version has no sampler {name!r}; upgrade the package")


def indices_from(first: int, count: int) -> range:
    first = whole_number("first", first, 0, _engine.INDEX_LIMIT - 1)
    return range(first, first + whole_number("count", count, 0, _engine.INDEX_LIMIT - first))


def require_memory(needed: int, what: str) -> None:
    """Linux grants more memory than it has, and then kills the process."""
    if needed > 1 << 24 and needed > (allowed := _engine.memory_allowed()):
        raise MemoryError(
            f"{what} would take {needed / 1e9:,.1f} GB, "
            f"and this process may use {allowed / 1e9:,.1f} GB"
        )


def _checked(burn_in: object, size: int) -> float:
    if not isinstance(burn_in, numbers.Real) or isinstance(burn_in, bool):
        raise TypeError(f"burn_in must be a number of moves for each cell, not {burn_in!r}")
    most = _engine.max_chain_moves(size) / size
    if not 0.001 <= float(burn_in) <= most:
        raise ValueError(f"burn_in must be from 0.001 to {most:.3g} at this size, not {burn_in}")
    return float(burn_in)


def _seed(seed: int) -> int:
    return whole_number("seed", seed, 0, 2**64 - 1)


def _kernels() -> str:
    wanted = os.environ.get("ANIMALS_KERNELS") or _engine.KERNELS[0]
    return choice("ANIMALS_KERNELS", wanted, _engine.KERNELS)
