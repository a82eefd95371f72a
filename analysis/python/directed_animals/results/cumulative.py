"""The cumulative distribution of some samples, made smooth where their values lie on a grid.

Each value of a grid stands for the cell around it, so the distribution is known at the cells'
edges. Within a cell it is the polynomial through the nearest edges. A straight line would make a
quantile ripple as the size changes, by about step^2 / (10 deviation). No edge lies beyond the
outermost values, so a law that ends abruptly is not rounded off.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .bins import Places
from .files import Array
from .frequencies import Frequencies

_EDGES = 8
_BISECTIONS = 40


class Below(NamedTuple):
    """For each of some quantiles, the extent to which a sample counts as below it.

    That is a weighted sum of whether it is below each edge. Both arrays have a row for each
    quantile, and a column for each edge.
    """

    law: Frequencies
    #: How many of the law's values are below the edge.
    ranks: Places
    weights: Array

    def mean_times(self, term: Array) -> Array:
        """The mean of its product with a function of the value."""
        means: Array = np.sum(self.weights * _running_mean(self.law, term)[self.ranks], axis=1)
        return means

    def variance(self) -> Array:
        shares = _running_mean(self.law, 1.0)[self.ranks]
        one, other = shares[:, :, None], shares[:, None, :]
        covariance = np.minimum(one, other) - one * other
        variance: Array = np.einsum("qi,qij,qj->q", self.weights, covariance, self.weights)
        return variance


class Cumulative:
    """With `fewer` edges than usual, it shows how much depends on the interpolation."""

    def __init__(self, law: Frequencies, fewer: int = 0) -> None:
        self._law, self._step = law, law.step
        self._shares = _running_mean(law, 1.0)
        if self._step:
            self._cells = np.round((law.values - law.values[0]) / self._step)
            self._edges = max(int(min(_EDGES, self._cells[-1] + 2)) - fewer, 2)

    def inverse(self, probabilities: Array) -> Array:
        """Where it is flat at a probability, the middle of that stretch."""
        twice = np.tile(probabilities, 2)
        nudges = np.repeat([-1e-4, 1e-4], len(probabilities)) / self._law.samples
        places = self._places(twice + nudges)
        offsets = self._crossing(places, twice)[0] if self._step else 0
        ends = self._law.values[places] + self._step * offsets
        middle: Array = ends.reshape(2, -1).mean(axis=0)
        return middle

    def below(self, probabilities: Array) -> Below:
        places = self._places(probabilities)
        if self._step:
            return self._crossing(places, probabilities)[1]
        ranks = np.column_stack([places, places + 1])
        lower, upper = self._shares[ranks].T
        fraction = (probabilities - lower) / (upper - lower)
        return Below(self._law, ranks, np.column_stack([1 - fraction, fraction]))

    def _places(self, probabilities: Array) -> Places:
        """Of the values at which it reaches these."""
        return np.searchsorted(self._shares[1:-1], probabilities)

    def _crossing(self, places: Places, probabilities: Array) -> tuple[Array, Below]:
        """Where in the cells of these values it reaches these: in steps, from -1/2 to 1/2."""
        cells = self._cells[places]
        # Edge k is the lower one of cell k.
        first = np.clip(cells + 1 - self._edges // 2, 0, self._cells[-1] + 2 - self._edges)
        ranks = np.searchsorted(self._cells, first[:, None] + np.arange(self._edges))

        # Positions count from the middle of the edges, which keeps their powers small.
        nodes = np.arange(self._edges) - (self._edges - 1) / 2
        to_coefficients = np.linalg.inv(np.vander(nodes))
        excess = to_coefficients @ (self._shares[ranks].T - probabilities)
        middles = nodes[0] + cells - first + 0.5
        offsets = np.zeros(len(cells))
        for halving in range(_BISECTIONS):
            offsets -= np.sign(np.polyval(excess, middles + offsets)) / 2 ** (halving + 2)
        weights = np.dot(np.vander(middles + offsets, self._edges), to_coefficients)
        return offsets, Below(self._law, ranks, weights)


def _running_mean(law: Frequencies, term: Array | float) -> Array:
    """Element k is what the k least values add to the mean of a function."""
    sums: Array = np.append(0, np.cumsum(law.counts * term))
    return sums / law.samples
