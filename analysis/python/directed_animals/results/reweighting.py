"""Joins samples at several betas by MBAR, with errors from leaving out groups of whole chains.

All the weights are powers of one value, so MBAR needs only how often each value occurs, and is then
the same as WHAM. Libraries for MBAR take a matrix of all samples by all betas, which here would
have 10^8 entries, and would be solved again for each group.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import logsumexp, softmax

from .files import Array

#: A weight with more different values than this is rounded to so many levels.
_MOST_LEVELS = 20_000
_MOST_GROUPS = 40

Places = NDArray[np.intp]


@dataclass(frozen=True)
class Chains:
    """Those at one beta. Each array has a row for each chain, and a column for each state."""

    beta: float
    weights: Array
    values: Array


def levels_of(values: Array, most: int) -> tuple[Array, Places, float | None]:
    """The different values, or else the middles of `most` equal bins; each value's place; and the
    width of those bins."""
    levels, places = np.unique(values, return_inverse=True)
    if len(levels) <= most:
        return levels, places, None
    width = (levels[-1] - levels[0]) / most
    bins = np.minimum((values - levels[0]) // width, most - 1)
    used, places = np.unique(bins, return_inverse=True)
    return levels[0] + (used + 0.5) * width, places, float(width)


class JoinedBetas:
    """The betas must increase, and each must have two chains at least.

    The jackknife works on *subsets* of the chains. Subset 0 has all, and the others lack one group.
    """

    def __init__(self, runs: Sequence[Chains]) -> None:
        self.betas = np.array([run.beta for run in runs])
        self._groups = min(_MOST_GROUPS, *(len(run.weights) for run in runs))
        # These have an entry for each state.
        self.values = np.concatenate([run.values.ravel() for run in runs])
        weights = np.concatenate([run.weights.ravel() for run in runs])
        self._levels, self._level, _ = levels_of(weights, _MOST_LEVELS)
        lengths = [len(states) for run in runs for states in run.weights]
        self.chain = np.repeat(np.arange(len(lengths)), lengths)
        self._group = self.chain % self._groups
        beta_of = np.repeat(np.arange(len(runs)), [run.weights.size for run in runs])

        self._levels = self._levels - weights.mean()
        self._by_beta, self._by_level = self._tallies(beta_of), self._tallies(self._level)
        means = np.array([run.weights.mean() for run in runs]) - weights.mean()
        # The log of the partition sum is the integral of the mean over beta.
        trapezoids = np.diff(self.betas) * (means[1:] + means[:-1]) / 2
        guess = np.r_[0, np.cumsum(trapezoids)]
        self._log_sums = self._solve(0, guess)
        #: For each subset: log of the sum over the betas of how often each would draw a level.
        self._log_draws = [
            logsumexp(self._exponents(subset, self._solve(subset, self._log_sums)), axis=0)
            for subset in range(self._groups + 1)
        ]

    def law(self, bins: Places, beta: float) -> tuple[Array, Array]:
        """The natural log of the probability of each bin, and its error. `bins` is by state."""
        pairs, pair = np.unique(bins * len(self._levels) + self._level, return_inverse=True)
        own_bin, level = np.divmod(pairs, len(self._levels))
        starts = np.flatnonzero(np.diff(own_bin, prepend=-1))
        tallies = self._tallies(pair)

        def log_law(subset: int) -> Array:
            with np.errstate(divide="ignore"):
                terms = np.log(tallies[subset]) + self._log_weights(subset, beta)[level]
            logs: Array = np.logaddexp.reduceat(terms, starts) - logsumexp(terms)
            return logs

        whole = log_law(0)

        def ratio_to_whole(subset: int) -> Array:
            """Not its log, since a subset may lack a bin altogether."""
            ratios: Array = np.exp(np.minimum(log_law(subset) - whole, 50))
            return ratios

        return whole, self._error(ratio_to_whole)

    def means(self, betas: Sequence[float]) -> tuple[Array, Array]:
        sums = self._tallies(self._level, self.values)

        def at_each(subset: int) -> Array:
            counts = self._by_level[subset]
            seen = counts > 0
            logs = [self._log_weights(subset, beta)[seen] + np.log(counts[seen]) for beta in betas]
            found: Array = softmax(logs, axis=1) @ (sums[subset][seen] / counts[seen])
            return found

        return at_each(0), self._error(at_each)

    def overlaps(self) -> Array:
        """For each gap: the share of one beta's states that could be from either side of it."""
        below = softmax(self._exponents(0, self._log_sums), axis=0).cumsum(axis=0)[:-1]
        counts = self._by_beta[0]
        ambiguous = (below * (1 - below)) @ self._by_level[0]
        shares: Array = ambiguous / np.minimum(counts[1:], counts[:-1])
        return shares

    def _tallies(self, places: Places, amounts: Array | None = None) -> Array:
        """A row for each subset: how many states, or what total amount, each place has."""
        count = places.max() + 1
        by_group = np.bincount(self._group * count + places, amounts, self._groups * count)
        by_group = by_group.reshape(self._groups, count)
        whole = by_group.sum(axis=0)
        return np.vstack([whole, whole - by_group]).astype(float)

    def _error(self, estimate: Callable[[int], Array]) -> Array:
        estimates = np.array([estimate(subset) for subset in range(1, self._groups + 1)])
        error: Array = np.sqrt((self._groups - 1) * estimates.var(axis=0))
        return error

    def _log_weights(self, subset: int, beta: float) -> Array:
        logs: Array = beta * self._levels - self._log_draws[subset]
        return logs

    def _exponents(self, subset: int, log_sums: Array) -> Array:
        offsets = np.log(self._by_beta[subset]) - log_sums
        exponents: Array = np.outer(self.betas, self._levels) + offsets[:, None]
        return exponents

    def _solve(self, subset: int, log_sums: Array) -> Array:
        """The log of each beta's partition sum, by Newton's method on a convex function."""
        counts, histogram = self._by_beta[subset], self._by_level[subset]

        def cost(guess: Array) -> float:
            return float(
                histogram @ logsumexp(self._exponents(subset, guess), axis=0) + counts @ guess
            )

        for _ in range(200):
            shares = softmax(self._exponents(subset, log_sums), axis=0)
            expected = shares @ histogram
            curvature = np.diag(expected) - (shares * histogram) @ shares.T
            step = np.linalg.lstsq(curvature, expected - counts, rcond=1e-12)[0]
            while np.abs(step).max() > 0.1 and cost(log_sums + step) > cost(log_sums):
                step /= 2
            log_sums = log_sums + step
            if np.abs(step).max() < 1e-8:
                break
        return log_sums
