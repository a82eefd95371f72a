"""Equal bins for the values of one scalar, in a time proportional to their number."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .files import Array

Places = NDArray[np.intp]

#: So many values are enough to see how all of them lie.
_SURVEYED = 1 << 17
#: In steps. A grid that was computed in single precision is this rough.
_OFF_GRID = 0.01


def are_whole(values: Array) -> bool:
    return np.array_equal(values, np.round(values)) and np.abs(values).max() < 2**53


def some_distinct(values: Array) -> Array:
    """In increasing order. Of very many values, only an even selection is looked at."""
    return np.asarray(np.unique(values[:: len(values) // _SURVEYED + 1]))


def distinct(values: Array) -> tuple[Array, Places]:
    """In increasing order, and each value's place among them. It hashes, where NumPy sorts."""
    places, found = pd.factorize(values, sort=True)
    return found, places


def step_between(values: Array, tolerance: float = 1e-6) -> float:
    """The spacing of the grid that some increasing values lie on, such as 2 for even numbers, or
    1/64 for a share of 64 sites. It is 0 if there is none."""
    gaps = np.diff(values)
    if len(gaps) == 0:
        return 0.0
    if np.array_equal(gaps, gaps.round()) and gaps.max() < 2**31:
        return float(np.gcd.reduce(gaps.astype(np.int64)))
    multiples = gaps / gaps.min()
    is_grid = multiples.max() < 2**20 and np.abs(multiples - multiples.round()).max() < tolerance
    return float(gaps.sum() / multiples.round().sum()) if is_grid else 0.0


def grid_of(values: Array) -> tuple[float, Array]:
    """The spacing of the grid that all values lie on, or 0; and their steps from the lowest."""
    seen = some_distinct(values)
    # One point of the grid may have been computed in two ways, which differ in the last bits.
    is_new = np.diff(seen, prepend=-np.inf) > 1e-13 * np.abs(seen).max()
    step = step_between(seen[is_new], _OFF_GRID)
    if not step:
        return 0.0, values
    steps = (values - values.min()) / step
    if np.abs(steps - steps.round()).max() < _OFF_GRID:
        return step, steps.round()
    return (1.0, values - values.min()) if are_whole(values) else (0.0, values)


def levels_of(values: Array, most: int) -> tuple[Array, Places, float | None]:
    """The different values, or else the middles of at most `most` equal bins; each value's place;
    and the width of those bins. On a grid, each bin holds equally many of its points."""
    lowest = values.min()
    step, steps = grid_of(values)
    if len(some_distinct(steps)) <= most:
        used, places = distinct(steps)
        if len(used) <= most:
            levels = np.empty(len(used))
            levels[places] = values
            return levels, places, None
    if step:
        points = steps.max() // most + 1
        used, places = distinct(steps // points)
        return lowest + (used * points + (points - 1) / 2) * step, places, float(points * step)
    width = (values.max() - lowest) / most
    used, places = distinct(np.minimum((values - lowest) // width, most - 1))
    return lowest + (used + 0.5) * width, places, float(width)
