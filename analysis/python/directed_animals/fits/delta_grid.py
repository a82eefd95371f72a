"""A grid for the continuous exponent D, which is made finer wherever the data call for it.

Precise data fix D to far less than any step that could be afforded everywhere. A value of D stands
for the cell around it, so that a sum over the fits, weighted by `step`, is an integral over D.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..results.files import Array

#: The middles of the first cells, which together reach from 0.3 to 1.5.
DELTAS = np.linspace(0.325, 1.475, 24)
STEP = float(DELTAS[1] - DELTAS[0])

#: A cell is split in three if the score changes by more than this from it to a neighbour,
MAX_JUMP = 3
#: unless all of it is likely to score this much worse than the best fit.
NEGLIGIBLE = 10
MAX_SPLITS = 6

#: Columns of equal length, with a row for each fit.
Columns = dict[str, Any]
#: Makes a fit for each pair of a cut-off and a D. The `score` is NaN where one does not settle.
Fitter = Callable[[NDArray[np.int64], Array], Columns]


def over_delta(fit: Fitter, cuts: NDArray[np.int64], deltas: Array) -> Columns:
    """The fits that settle, by `cut` and then by `delta`. A single D is taken as fixed."""

    def fit_cells(cut: NDArray[np.int64], delta: Array, step: Array) -> Columns:
        found = {**fit(cut, delta), "cut": cut, "delta": delta, "step": step}
        return _rows_of(found, np.isfinite(found["score"]))

    steps = np.full(len(cuts) * len(deltas), STEP)
    fits = fit_cells(np.repeat(cuts, len(deltas)), np.tile(deltas, len(cuts)), steps)
    for _ in range(MAX_SPLITS):
        if not (is_coarse := _is_coarse(fits["cut"], fits["score"])).any():
            break
        fits["step"][is_coarse] /= 3
        cut, delta, step = (fits[name][is_coarse] for name in ("cut", "delta", "step"))
        sides = np.concatenate([delta - step, delta + step])
        more = fit_cells(np.tile(cut, 2), sides, np.tile(step, 2))
        fits = {name: np.concatenate([fits[name], more[name]]) for name in fits}
        fits = _rows_of(fits, np.lexsort([fits["delta"], fits["cut"]]))
    return fits


def first_cell_of(deltas: ArrayLike) -> Array:
    """The value of DELTAS that each was split from."""
    return np.asarray(DELTAS[np.rint((np.asarray(deltas) - DELTAS[0]) / STEP).astype(int)])


def _is_coarse(cut: NDArray[np.int64], score: Array) -> NDArray[np.bool_]:
    """A narrow peak may hide in a cell that scores badly, but then a neighbour scores far worse."""
    between = np.abs(np.diff(score)) * (np.diff(cut) == 0)
    jump = np.maximum(np.append(between, 0), np.append(0, between))
    may_count = score - jump / 2 < score.min(initial=np.inf) + NEGLIGIBLE
    return np.asarray((jump > MAX_JUMP) & may_count)


def _rows_of(fits: Columns, chosen: Any) -> Columns:
    return {name: column[chosen] for name, column in fits.items()}
