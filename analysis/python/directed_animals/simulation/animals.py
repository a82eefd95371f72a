"""Uniform random animals as arrays. They are the samples of run_experiment with the same seed."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ..ensembles import Cells, Ensemble, indices_from, require_memory


def animal(
    size: int,
    seed: int = 1,
    index: int = 0,
    lattice: str = "square",
    source: str = "point",
    burn_in: float | None = None,
    weight: str | None = None,
    beta: float = 0,
) -> Cells:
    """Draw one uniform random animal: the one that a run with this seed measures at this index.

    Parameters
    ----------
    size : int
        The number of cells.
    seed, index : int
        Change either one for an independent animal.
    lattice : str
        ``"square"``, ``"triangular"``, or one of three dimensions, such as ``"bcc"``.
    source : str
        ``"point"`` or ``"compact"``.
    burn_in : float, optional
        Takes the animal from a Markov chain, after so many moves for each cell. Three dimensions
        and weights always use a chain, and have a default.
    weight : str, optional
        A built-in observable. Animals then come in proportion to exp(beta * value).
    beta : float
        The strength of the weight.

    Returns
    -------
    ndarray of int32
        A row for each cell. In the plane it has the fibre x and the layer y, in the order of
        dropping. In three dimensions it has x, y and the layer.

    Raises
    ------
    ValueError, TypeError
        If an argument is out of range, unknown, or of the wrong kind.
    MemoryError
        If it would not fit in memory.
    EngineMissing
        If the package was installed without its engine.

    See Also
    --------
    animals : Many of them, faster.

    Examples
    --------
    >>> da.animal(4, seed=1).tolist()
    [[0, 0], [-1, 1], [0, 2], [1, 3]]
    """
    return Ensemble(lattice, source, size, burn_in, weight, beta).animal(seed, index)


def animals(
    size: int,
    count: int,
    seed: int = 1,
    first: int = 0,
    lattice: str = "square",
    source: str = "point",
    burn_in: float | None = None,
) -> Iterator[Cells]:
    """Draw many animals, one after another. This is faster than calling `animal` for each.

    Parameters
    ----------
    size, seed, lattice, source, burn_in
        As for `animal`.
    count : int
        How many.
    first : int
        The index of the first.

    Returns
    -------
    iterator of ndarray
        The cells of each, as from `animal`.

    Raises
    ------
    ValueError, TypeError
        If an argument is out of range, unknown, or of the wrong kind.
    MemoryError
        If it would not fit in memory.
    EngineMissing
        If the package was installed without its engine.

    Examples
    --------
    >>> [int(cells[:, 1].max()) + 1 for cells in da.animals(100, count=3, seed=1)]
    [51, 56, 67]
    """
    ensemble = Ensemble(lattice, source, size, burn_in)
    indices = indices_from(first, count)
    require_memory(4 * math.prod(ensemble.shape) * min(len(indices), 2), "these animals")
    sampler = ensemble.sampler(seed, [])
    batch = ensemble.needs([], keeps_cells=True).batch

    def generate() -> Iterator[Cells]:  # apart, so that bad arguments raise at once
        for start in indices[::batch]:
            arrays = [
                np.empty(ensemble.shape, np.int32) for _ in range(min(batch, indices.stop - start))
            ]
            sampler.fill(start, arrays)
            yield from arrays

    return generate()
