"""Shares a budget among the sizes, so that the exponent's error is about least.

The error is judged by the linear theory of the fit, for several values of D and several cut-offs,
since neither is known beforehand. Part of the budget is spread evenly whatever that theory says,
so that the fit can test its form at every size.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..fits.forms import FULL_FORM, cuts_for, spreads_at
from ..results.files import Array
from .pilot import PilotSeries
from .sizes import fewest_of

LIKELY_DELTAS = (0.4, 0.55, 0.7, 1.0)
#: The fit may leave out these shares of the range of sizes, on a logarithmic scale.
LIKELY_LEFT_OUT = np.array([0, 0.08, 0.16, 0.24])
EVEN_SHARE = 0.2
#: To test the form, the sizes go on to this many times those that the exponent mostly rests on,
BEYOND = 8
#: which have this much of the rest of the budget.
MOSTLY = 0.95
#: Well above what a fit takes, since an error from few samples is itself noisy.
MIN_SAMPLES = 100
MAX_SAMPLES = 1e15
ROUNDS = 60


@dataclass(frozen=True)
class Design:
    sizes: Array
    samples: Array
    #: Of one thread, for one sample of every family.
    seconds: Array

    @property
    def core_hours(self) -> Array:
        return np.asarray(self.samples * self.seconds / 3600)


def least_core_hours(series: Sequence[PilotSeries], sizes: Array) -> float:
    """Of the smallest job that can be planned."""
    return float(MIN_SAMPLES * _seconds(series, sizes[: fewest_of(sizes)]).sum() / 3600)


def best_design(series: Sequence[PilotSeries], sizes: Array, core_hours: float) -> Design:
    """It has the first so many of the sizes."""
    seconds = _seconds(series, sizes)
    affordable = 3600 * core_hours / seconds  # if one size had the whole budget
    noise = np.exp(np.mean([np.log(one.noise_at(sizes)) for one in series], axis=0))
    information = affordable / noise**2
    needed = MIN_SAMPLES / affordable
    fewest = fewest_of(sizes)

    def shares_of(count: int) -> tuple[Array, Array]:
        """What each of the first sizes gets in any case, and what it gets beyond that."""
        least = np.maximum(needed[:count], EVEN_SHARE / count)
        least = least if least.sum() <= 1 else needed[:count]
        return least, _best_shares(series[0], sizes[:count], information[:count], least)

    count = max(fewest, int(np.sum(needed.cumsum() <= EVEN_SHARE)))
    gathered = shares_of(count)[1].cumsum()
    largest = BEYOND * sizes[gathered.searchsorted(MOSTLY * gathered[-1])]
    count = int(np.clip(np.sum(sizes <= largest), fewest, count))
    shares = np.add(*shares_of(count))
    samples = _rounded((shares * affordable[:count]).clip(MIN_SAMPLES, MAX_SAMPLES))
    return Design(sizes[:count], samples, seconds[:count])


def _seconds(series: Sequence[PilotSeries], sizes: Array) -> Array:
    return np.asarray(np.sum([one.timing.at(sizes) for one in series], axis=0))


def _rounded(counts: Array) -> Array:
    """Down, to three digits."""
    units = 10 ** (np.floor(np.log10(counts)) - 2)
    return np.asarray(np.floor(counts / units + 1e-9) * units)


def _best_shares(series: PilotSeries, sizes: Array, information: Array, least: Array) -> Array:
    """What to add to the `least` shares, for the least geometric mean of the likely fits' errors.

    `information` is 1 / the relative variance of a mean that has the whole budget. Each round moves
    the shares towards the sizes where more would gain most: the multiplicative algorithm.
    """
    columns, bounds = _likely_fits(series, sizes)
    spare = max(1 - least.sum(), 0)
    free = np.full(len(sizes), 1 / len(sizes))
    for _ in range(ROUNDS):
        shares = least + spare * free
        weighted = columns * np.sqrt(shares * information)[:, None]
        # The first row of each inverse takes the data to the exponent.
        triangles = np.linalg.qr(np.concatenate([weighted, bounds], axis=1), mode="r")
        inverses = np.linalg.inv(triangles)
        variances = np.sum(inverses[:, 0] ** 2, axis=1)
        pulls = (columns @ inverses @ inverses[:, 0, :, None])[..., 0]
        gains = information * np.mean(pulls**2 / variances[:, None], axis=0)
        free = free * np.sqrt(gains) / (free @ np.sqrt(gains))
    return np.asarray(spare * free)


def _likely_fits(series: PilotSeries, sizes: Array) -> tuple[Array, Array]:
    """For each D and cut-off: how the logarithms of the means move with the exponent and with each
    coefficient, and the rows that bound those coefficients."""
    terms, nu = series.fixed.terms_of(FULL_FORM), series.fit.exponent
    deltas = series.fixed.deltas if len(series.fixed.deltas) == 1 else LIKELY_DELTAS
    highest = sizes[cuts_for(sizes)[-1]]
    cutoffs = np.minimum(sizes[0] * (sizes[-1] / sizes[0]) ** LIKELY_LEFT_OUT, highest)
    spreads = spreads_at(cutoffs, sizes[0], len(terms))
    columns, bounds = [], []
    for delta, (cutoff, spread) in itertools.product(deltas, zip(cutoffs, spreads)):
        ratios = sizes[:, None] / cutoff
        powers = ratios ** (terms @ [nu, delta, 1] - nu)
        columns.append(np.hstack([np.log(ratios), powers]) * (ratios >= 1))
        bounds.append(np.diag([0, 0, *1 / spread[1:]]))
    return np.array(columns), np.array(bounds)
