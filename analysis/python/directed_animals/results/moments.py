"""The variance and the shape of a scalar's distribution, from whatever an ensemble has kept."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from .covariances import CovarianceMethods
from .estimates import LEAST_SAMPLES, STATISTICS, Estimate, Moments, moments_from
from .files import NotMeasured
from .frequencies import frequencies_of
from .histograms import HistogramMethods
from .labels import Choice, Where, combined, one_name
from .states import states_of


class MomentMethods(HistogramMethods, CovarianceMethods):
    def spread(self, observable: str, *, where: Where | None = None, **labels: Choice) -> Estimate:
        """Give the standard deviation of an observable over its mean.

        Parameters
        ----------
        observable : str
            A scalar observable.
        where : dict, optional
            Labels as a dict, which also works for one that is called like an argument.
        **labels
            Enough labels to choose one ensemble, such as ``size=64``.

        Returns
        -------
        Estimate
            As in ``table("moments")``. The error is NaN with fewer than 30 samples.

        Raises
        ------
        ResultError
            If the labels do not choose one ensemble, or its chains stored no states.

        Examples
        --------
        >>> result = da.run({"sizes": [16, 64], "samples": 1000, "seed": 1})
        >>> print(result.spread("height", size=64))
        0.1657(35)
        """
        found = moments_of(self, one_name(observable, self.names), combined(where, labels))
        return found.estimates["spread"]

    def skewness(
        self, observable: str, *, where: Where | None = None, **labels: Choice
    ) -> Estimate:
        """Give the skewness of an observable. It is NaN if all samples are equal.

        Parameters
        ----------
        observable : str
            A scalar observable.
        where : dict, optional
            Labels as a dict, which also works for one that is called like an argument.
        **labels
            Enough labels to choose one ensemble, such as ``size=64``.

        Returns
        -------
        Estimate
            As in ``table("moments")``. The error is NaN with fewer than 30 samples.

        Raises
        ------
        ResultError
            If the labels do not choose one ensemble, or its chains stored no states.

        Examples
        --------
        >>> result = da.run({"sizes": [16, 64], "samples": 1000, "seed": 1})
        >>> print(result.skewness("height", size=64))
        -0.068(59)
        """
        found = moments_of(self, one_name(observable, self.names), combined(where, labels))
        return found.estimates["skewness"]

    def kurtosis(
        self, observable: str, *, where: Where | None = None, **labels: Choice
    ) -> Estimate:
        """Give the excess kurtosis of an observable, which is 0 for a normal distribution.

        Parameters
        ----------
        observable : str
            A scalar observable.
        where : dict, optional
            Labels as a dict, which also works for one that is called like an argument.
        **labels
            Enough labels to choose one ensemble, such as ``size=64``.

        Returns
        -------
        Estimate
            As in ``table("moments")``. The error is NaN with fewer than 30 samples.

        Raises
        ------
        ResultError
            If the labels do not choose one ensemble, or its chains stored no states.

        Examples
        --------
        >>> result = da.run({"sizes": [16, 64], "samples": 1000, "seed": 1})
        >>> print(result.kurtosis("height", size=64))
        -0.348(90)
        """
        found = moments_of(self, one_name(observable, self.names), combined(where, labels))
        return found.estimates["kurtosis"]


def moments_of(result: MomentMethods, name: str, labels: Where) -> Moments:
    """Of one ensemble. A real observable with too few rows has only its stored sums."""
    if (parts := result.parts_of(labels, [name]))[0].is_of_chain_means:
        states = states_of(parts, name)
        return moments_from(states.ravel(), np.ones(states.size), states.mean(), len(states))
    try:
        law = frequencies_of(result, name, labels)
    except NotMeasured:
        return _from_sums(result, name, labels)
    found = moments_from(law.values, law.counts, law.mean)
    if found.samples >= LEAST_SAMPLES:
        return found
    return max(found, _from_sums(result, name, labels), key=lambda one: one.samples)


def moments_table(result: MomentMethods, name: str, labels: Where) -> pd.DataFrame:
    samples, estimates, _ = moments_of(result, name, labels)
    lines = [[name, statistic, samples, *estimate] for statistic, estimate in estimates.items()]
    return pd.DataFrame(lines, columns=["observable", "statistic", "samples", *Estimate._fields])


def _from_sums(result: CovarianceMethods, name: str, labels: Where) -> Moments:
    """They stop at the squares, and the error of a variance needs the fourth powers."""
    samples, means, covariance = result.moments(name, where=labels)
    mean, variance = means.item(), covariance.item()
    deviation = (variance * (samples - 1) / samples) ** 0.5
    known = {"variance": variance, "spread": deviation / (mean or math.nan)}
    estimates = {one: Estimate(known.get(one, math.nan), math.nan) for one in STATISTICS}
    return Moments(samples, estimates, dict.fromkeys(STATISTICS, 0.0))
