"""Chooses the betas, from short trial runs."""

from __future__ import annotations

import math
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ..arguments import choice, whole_number
from ..results.files import Array
from ..results.states import states_of
from ..results.warning_codes import Finding, ResultWarning, issue
from ..simulation.running import run

_DIRECTIONS = {"both": (-1, 1), "lower": (-1,), "upper": (1,)}
_MOST_STEPS = 500
_LONGEST_TRIAL = 16


def find_betas(
    size: int,
    weight: str | Callable[..., Any],
    smallest: float,
    *,
    tail: str = "both",
    lattice: str = "square",
    plugins: Any = None,
    seed: int = 1,
) -> list[float]:
    """The betas that give the law of an observable down to a small probability, or to its end.

    Each beta shifts the mean by about one standard deviation from the last, so that their
    histograms overlap well. This makes a short run at each.

    Parameters
    ----------
    size : int
        The number of cells.
    weight : str or function
        A scalar observable, built in or your own.
    smallest : float
        The probability to reach, such as 1e-30.
    tail : {"both", "lower", "upper"}
        Which side of the law to reach it on.
    lattice : str
        Any of the six.
    plugins : path or list of paths, optional
        As in a config, if `weight` is the name of a plug-in.
    seed : int
        Of the short runs.

    Returns
    -------
    list of float
        Increasing, and with 0 among them: the value for the key ``beta`` of a config.

    Raises
    ------
    ValueError
        If an argument is out of range, or `weight` is no scalar of the lattice.

    Warns
    -----
    ResultWarning
        ``"not-equilibrated"``, if the list stops short because the chains mix too slowly.

    Examples
    --------
    >>> betas = da.find_betas(20, "height", 1e-2, tail="upper")
    >>> betas[0], len(betas) > 2
    (0.0, True)
    """
    if not 0 < smallest < 1:
        raise ValueError(f"smallest must be a probability such as 1e-30, not {smallest!r}")
    job = {
        "experiment": "pyramids",
        "lattice": lattice,
        "sizes": size,
        "weight": weight,
        "observables": weight,
        "plugins": plugins,
        "samples": 4,
        "seed": seed,
    }
    least_moves = max(60 * whole_number("size", size, 1), 10_000)

    def trial(beta: float, length: int) -> Array:
        keys = {"beta": beta, "burn_in": 40 * length, "moves": least_moves * length}
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
            warnings.simplefilter("ignore", ResultWarning)
            result = run(job | keys, output=Path(folder, "trial.h5"), quiet=True)
            return states_of(result.parts_of({}), result.weight)

    betas = [0.0]
    for direction in _DIRECTIONS[choice("tail", tail, _DIRECTIONS)]:
        betas += _betas_towards(trial, direction, smallest)
    return sorted(betas)


def _betas_towards(
    trial: Callable[[float, int], Array], direction: int, smallest: float
) -> list[float]:
    """`trial` gives the states of some chains at a beta, in a run of so many times the shortest."""
    betas: list[float] = []
    beta, length, values = 0.0, 1, trial(0, 1)
    # The log of Chernoff's bound on the probability of the tail beyond the present mean.
    bound = 0.0
    while len(betas) < _MOST_STEPS and bound >= math.log(smallest):
        # A whole number that seldom leaves one value is at the end of its range.
        is_whole = np.array_equal(values, np.round(values))
        if values.std() <= (0.4 if is_whole and beta else 0):
            break
        step = direction / max(values.std(), 1 if is_whole else 0)
        last_beta, last_mean = beta, values.mean()
        places = 1 - math.floor(math.log10(abs(step)))  # which leave two digits of the step
        beta = round(float(beta + step), places)
        if abs(beta) > 1e9:
            break
        while _is_stuck(values := trial(beta, length)):
            if (length := 4 * length) > _LONGEST_TRIAL:
                text = (
                    f"the chains mix too slowly at beta {beta:g}, so the betas stop at "
                    f"{last_beta:g}, near a probability of 1e{bound / math.log(10):.0f}"
                )
                issue([Finding("not-equilibrated", text)])
                return betas
        bound -= (beta + last_beta) / 2 * (values.mean() - last_mean)
        betas.append(beta)
    return betas


def _is_stuck(states: Array) -> bool:
    """True if the chains differ from one another about as much as each varies."""
    between, within = states.mean(axis=1).var(ddof=1), states.var(axis=1).mean()
    return bool(2 * between > within)
