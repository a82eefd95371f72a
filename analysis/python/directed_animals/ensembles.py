"""What the engine's two samplers need: the exact one in the plane, and the Markov chain."""

from __future__ import annotations

import contextlib
import numbers
import os

from . import engine
from .arguments import choice, whole_number

with contextlib.suppress(ImportError):  # engine.require says what to do
    from . import _engine


class Exact:
    """Animals of the plane, from the paper's bijection."""

    def __init__(self, lattice: str, source: str, size: int) -> None:
        self.size = whole_number("size", size, 1, _engine.MAX_SIZE)
        self._ensemble = _engine.Ensemble(lattice, source, self.size)
        self.shape = (self.size, 2)
        #: How many animals are best made at once.
        self.batch = _engine.batch_of_cells(self._ensemble)
        #: For one sample, in units of a few nanoseconds.
        self.work = self.size + 256
        self.types = _engine.OBSERVABLES
        self.usual_observables: tuple[str, ...] = ("width", "height")

    def needs(self, observables: list[str]) -> tuple[int, int]:
        """The best number of samples to measure at once, and the bytes for each thread."""
        return _engine.needs(self._ensemble, observables)

    def sampler(self, seed: int, observables: list[str]) -> _engine.Sampler:
        return _engine.Sampler(_seed(seed), self._ensemble, _kernels(), observables)


class Chains:
    """Pyramids, each at the end of the burn-in of its own chain. The members are those of Exact."""

    def __init__(self, lattice: str, size: int, burn_in: float | None) -> None:
        self.size = whole_number("size", size, 1, _engine.MAX_PYRAMID_SIZE)
        self._lattice = lattice
        self._burn_in = _checked(_engine.DEFAULT_BURN_IN if burn_in is None else burn_in, self.size)
        self.shape = (self.size, 2 if lattice in _engine.LATTICES else 3)
        self.batch = 1
        self.work = round(_engine.chain_work(self.size, self._burn_in * self.size))
        self.usual_observables = _engine.PYRAMID_OBSERVABLES
        self.types: dict[str, str | None] = dict.fromkeys(self.usual_observables, "float64")
        self.types["height"] = "int32"

    def needs(self, observables: list[str]) -> tuple[int, int]:
        return 1, _engine.chain_memory(self.size)

    def sampler(self, seed: int, observables: list[str]) -> _engine.ChainSampler:
        return _engine.ChainSampler(
            _seed(seed), self._lattice, self.size, self._burn_in, _kernels(), observables
        )


def ensemble_of(lattice: str, source: str, size: int, burn_in: float | None) -> Exact | Chains:
    engine.require()
    lattice = choice("lattice", lattice, _engine.LAYERED_LATTICES)
    source = choice("source", source, _engine.SOURCES)
    if lattice in _engine.LATTICES and burn_in is None:
        return Exact(lattice, source, size)
    if source != "point":
        raise ValueError("source must be 'point' in three dimensions, and with a burn_in")
    return Chains(lattice, size, burn_in)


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
