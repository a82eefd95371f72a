"""Joins samples at several betas by MBAR, with errors from leaving out groups of whole chains.

All the weights are powers of one value, so MBAR needs only how often each value occurs, and is then
the same as WHAM. Libraries for MBAR take a matrix of all samples by all betas, which here would
have 10^8 entries, and would be solved again for each group.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse import coo_matrix
from scipy.special import logsumexp, softmax

from .bins import Places, distinct, some_distinct
from .files import Array

#: A weight with more different values is rounded to levels, of which each has this share of them,
_MOST_LEVELS = 10_000
#: or fewer: across a level, beta * weight may vary by no more than this between any two betas.
_WIDEST_LEVEL = 0.1
_MOST_GROUPS = 40
#: The log of a ratio that is as good as infinite, and whose square does not overflow.
_HUGE_LOG = 50


@dataclass(frozen=True)
class Chains:
    """Those at one beta. Each array has a row for each chain, and a column for each state."""

    beta: float
    weights: Array
    values: Array


def jackknife_error(estimates: Array) -> Array:
    """From the estimates of all subsets, along the first axis."""
    without_a_group = estimates[1:]
    error: Array = np.sqrt((len(without_a_group) - 1) * without_a_group.var(axis=0))
    return error


class JoinedBetas:
    """The betas must increase, and each must have two chains at least.

    The jackknife works on *subsets* of the chains. Subset 0 has all, and the others lack one group.
    """

    def __init__(self, runs: Sequence[Chains], wanted: Sequence[float] = ()) -> None:
        self.betas = np.array([run.beta for run in runs])
        self._groups = min(_MOST_GROUPS, *(len(run.weights) for run in runs))
        # These have an entry for each state.
        self.values = np.concatenate([run.values.ravel() for run in runs])
        weights = np.concatenate([run.weights.ravel() for run in runs])
        self._levels, self._level = _rounded(weights, np.ptp([*self.betas, *wanted]))
        lengths = [len(states) for run in runs for states in run.weights]
        self.chain = np.repeat(np.arange(len(lengths)), lengths)
        self._group = self.chain % self._groups
        beta_of = np.repeat(np.arange(len(runs)), [run.weights.size for run in runs])

        centre = np.median(weights)
        self._levels = self._levels - centre
        self._by_beta, self._by_level = self._tallies(beta_of), self._tallies(self._level)
        # Two betas draw a value equally often where their histograms cross.
        crossings = np.array([_crossing(*pair) for pair in itertools.pairwise(runs)]) - centre
        self._log_sums = self._solve(0, np.r_[0, np.cumsum(np.diff(self.betas) * crossings)])
        log_draws = np.array(
            [
                logsumexp(self._exponents(subset, self._solve(subset, self._log_sums)), axis=0)
                for subset in range(self._groups + 1)
            ]
        )
        #: For each level: log of the sum over the betas of how often each would draw it.
        self._log_draws = log_draws[0]
        #: For each subset and level: the factor on the weight that subset 0 gives to a state.
        self._factors = np.exp((log_draws[0] - log_draws).clip(-_HUGE_LOG, _HUGE_LOG))
        self._factors[self._by_level == 0] = 0

    def law(self, bins: Places, beta: float) -> tuple[Array, Array]:
        """The natural log of the probability of each bin, and its error. `bins` is by state."""
        logs = self._log_weights(beta)[self._level]
        # Each bin has its own unit, since the probabilities may span more than a float does.
        log_units = pd.Series(logs).groupby(bins).max().to_numpy()
        weights = np.exp(logs - log_units[bins])
        by_bin_and_level = coo_matrix((weights, (bins, self._level)))
        sums = np.array([by_bin_and_level @ factors for factors in self._factors])
        sums[1:] -= self._by_group(bins, weights * self._factors[1 + self._group, self._level])
        with np.errstate(divide="ignore", invalid="ignore"):
            laws = np.log(sums.clip(0)) + log_units
            laws -= logsumexp(laws, axis=1, keepdims=True)
        # Ratios and not their logs, since a subset may lack a bin altogether.
        return laws[0], jackknife_error(np.exp(np.minimum(laws - laws[0], _HUGE_LOG)))

    def means(self, betas: Sequence[float]) -> tuple[Array, Array]:
        found = self.subset_means(self.values, betas)
        return found[0], jackknife_error(found)

    def subset_means(self, values: Array, betas: Sequence[float]) -> Array:
        """A row for each subset, and a column for each beta. `values` is by state."""
        sums = self._factors * self._tallies(self._level, values)
        counts = self._factors * self._by_level
        with np.errstate(invalid="ignore"):
            found = [sums @ weights / (counts @ weights) for weights in self._weights(betas)]
        return np.reshape(found, (len(betas), len(sums))).T

    def effective_shares(self, betas: Sequence[float]) -> tuple[Array, Array]:
        """How evenly the weight is spread at each beta, by Kish's effective number: of states, as a
        share of those of one beta, and of groups, as a share of all."""
        counts = self._by_level[0]
        by_group = counts - self._by_level[1:]
        of_states, of_groups = [], []
        for weights in self._weights(betas):
            total = counts @ weights
            of_states.append(total**2 / (counts @ weights**2))
            of_groups.append(total**2 / np.sum((by_group @ weights) ** 2))
        return np.array(of_states) / self._by_beta[0].min(), np.array(of_groups) / self._groups

    def overlaps(self) -> Array:
        """For each gap: the share of one beta's states that could be from either side of it."""
        below = softmax(self._exponents(0, self._log_sums), axis=0).cumsum(axis=0)[:-1]
        counts = self._by_beta[0]
        ambiguous = (below * (1 - below)) @ self._by_level[0]
        shares: Array = ambiguous / np.minimum(counts[1:], counts[:-1])
        return shares

    def _by_group(self, places: Places, amounts: Array | None = None) -> Array:
        """A row for each group: how many states, or what total amount, each place has."""
        count = places.max() + 1
        totals = np.bincount(self._group * count + places, amounts, self._groups * count)
        return totals.reshape(self._groups, count).astype(float)

    def _tallies(self, places: Places, amounts: Array | None = None) -> Array:
        """The same, with a row for each subset."""
        by_group = self._by_group(places, amounts)
        whole = by_group.sum(axis=0)
        return np.vstack([whole, whole - by_group])

    def _log_weights(self, beta: float) -> Array:
        logs: Array = beta * self._levels - self._log_draws
        return logs

    def _weights(self, betas: Sequence[float]) -> Iterator[Array]:
        """At each beta: the weight of one state of each level."""
        return (softmax(self._log_weights(beta)) for beta in betas)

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
            # Only differences count, so the first stays as it is.
            step = np.r_[0, _solution(curvature[1:, 1:], (expected - counts)[1:])]
            while np.abs(step).max() > 0.1 and cost(log_sums + step) > cost(log_sums):
                step /= 2
            log_sums = log_sums + step
            if np.abs(step).max() < 1e-8:
                break
        return log_sums


def _solution(matrix: Array, vector: Array) -> Array:
    """The matrix is singular where betas do not overlap."""
    return np.linalg.lstsq(matrix, vector, rcond=1e-12)[0] if len(vector) else vector


def _rounded(weights: Array, span_of_betas: float) -> tuple[Array, Places]:
    """The levels, and that of each state. An outlier widens no level but its own."""
    seen = some_distinct(weights)
    if len(seen) <= _MOST_LEVELS:
        return distinct(weights)
    ranks = np.searchsorted(seen[:: len(seen) // _MOST_LEVELS + 1], weights)
    # Both terms rise with the weight, so their sum changes wherever either does.
    _, places = distinct(ranks + np.floor(weights * span_of_betas / _WIDEST_LEVEL))
    return np.bincount(places, weights) / np.bincount(places), places


def _crossing(lower: Chains, upper: Chains) -> float:
    """About where the histograms of two betas cross. Unlike a mean, it ignores outliers."""
    both = np.concatenate([lower.weights.ravel(), upper.weights.ravel()])
    return float(np.quantile(both, lower.weights.size / len(both), method="midpoint"))
