"""Quantiles with errors, in the units of a scale."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .cumulative import Cumulative
from .files import Array, NotMeasured, files_kept_open, require_known
from .frequencies import Frequencies, frequencies_of
from .histograms import HistogramMethods
from .labels import Choice, Where, combined, listed, one_name, with_labels
from .scales import Scale, checked_scale

#: With fewer samples than this expected beyond a quantile, it is unknown.
LEAST_BEYOND = 10


class QuantileMethods(HistogramMethods):
    def quantiles(
        self,
        observable: str,
        probabilities: float | Iterable[float],
        *,
        scale: str | None = None,
        where: Where | None = None,
        **labels: Choice,
    ) -> pd.DataFrame:
        """Give quantiles of a scalar observable with their errors, for many ensembles.

        Whole numbers, and other values on a grid, are taken to fill the step around them, with a
        smooth density. So their quantiles change smoothly with the size, and lie within half a step
        of the plain ones. They come from the histogram, and those of real values from the rows.
        In a weighted run, each beta has its own law.

        Parameters
        ----------
        observable : str
            A scalar observable. An ensemble that does not have it is left out.
        probabilities : float or list of float
            Each above 0 and below 1.
        scale : str, optional
            ``"mean"`` for x / mean, ``"standard"`` for (x - mean) / standard deviation, or
            ``"size"`` for x / n. By default, x itself.
        where : dict, optional
            Labels as a dict, which also works for one that is called like an argument.
        **labels
            Labels that choose ensembles, such as ``size=[64, 128]``. By default, all are taken.

        Returns
        -------
        DataFrame
            The labels, then probability, samples, value and error. The error includes the noise of
            the scale, and the doubt about the density within a step. Both are NaN where fewer than
            10 samples are expected beyond the quantile, or the scale divides by 0.

        Raises
        ------
        ResultError
            If no ensemble has these labels and this observable, its samples are means over chains,
            or it is real and its rows were not kept.

        Examples
        --------
        >>> result = da.run({"sizes": [16, 64], "samples": 1000, "seed": 1})
        >>> result.quantiles("height", [0.001, 0.1, 0.5], scale="mean", size=64).round(3)
          lattice source  size  probability  samples  value  error
        0  square  point    64        0.001     1000    NaN    NaN
        1  square  point    64        0.100     1000  0.783  0.008
        2  square  point    64        0.500     1000  1.003  0.004
        """
        chosen = combined(where, labels)
        with files_kept_open():
            found = quantile_tables(
                self, one_name(observable, self.names), probabilities, scale, chosen
            )
            return pd.concat(found, ignore_index=True)


def quantile_tables(
    result: HistogramMethods,
    name: str,
    probabilities: float | Iterable[float],
    scale: str | None,
    where: Where,
) -> Iterator[pd.DataFrame]:
    """One for each ensemble."""
    wanted, scale = checked_probabilities(probabilities), checked_scale(scale, result.labels)
    require_known(name, result.observables, "scalar observables measured")
    ensembles = [
        labels
        for labels in result.matching(where=where)[result.labels].to_dict("records")
        if any(name in part.lines for part in result.parts_of(labels))
    ]
    if not ensembles:
        raise NotMeasured(f"{name} was not measured for these ensembles")
    for labels in ensembles:
        law = frequencies_of(result, name, labels)
        values, errors = quantiles_of(law, wanted, law.scale(scale, labels))
        columns = {"probability": wanted, "samples": law.samples, "value": values, "error": errors}
        yield with_labels(labels, pd.DataFrame(columns))


def checked_probabilities(given: Any) -> Array:
    if not (probabilities := listed(given)):
        raise ValueError("give at least one probability")
    for one in probabilities:
        if not isinstance(one, numbers.Real) or not 0 < float(one) < 1:
            raise ValueError(f"a probability must be a number above 0 and below 1, not {one!r}")
    return np.array(probabilities, float)


def quantiles_of(law: Frequencies, probabilities: Array, scale: Scale) -> tuple[Array, Array]:
    """Those of the scaled values, and their errors."""
    values, errors = np.full((2, len(probabilities)), math.nan)
    beyond = law.samples * np.minimum(probabilities, 1 - probabilities)
    is_known = beyond.round(6) >= LEAST_BEYOND
    if scale.unit == 0 or not is_known.any():
        return values, errors
    # A negative unit turns the order round.
    plain = _Quantiles.of(law, (probabilities if scale.unit > 0 else 1 - probabilities)[is_known])
    values[is_known] = scale.applied_to(plain.values)
    variance = _variance(law, plain, scale) / law.samples
    errors[is_known] = np.sqrt(variance + plain.ripple**2) / abs(scale.unit)
    return values, errors


class _Quantiles(NamedTuple):
    """Before any scaling."""

    probabilities: Array
    values: Array
    #: How far the interpolation between the values that occur may be off.
    ripple: Array
    #: The derivative by the probability, which is 1 over the density.
    slopes: Array
    cumulative: Cumulative

    @classmethod
    def of(cls, law: Frequencies, probabilities: Array) -> _Quantiles:
        cumulative = Cumulative(law)
        smooth = cumulative.inverse(probabilities)
        rougher = [Cumulative(law, fewer).inverse(probabilities) for fewer in (1, 2)]
        # Within a widened bin, or the cell at either end, the density may be anything.
        least, most, half_step = law.values[0], law.values[-1], law.step / 2
        is_at_end = (smooth < least + half_step) | (smooth > most - half_step)
        is_unresolved = is_at_end | (law.bin_width > 1)
        ripple = np.where(is_unresolved, half_step, np.abs(rougher - smooth).max(axis=0))

        # A window that holds samples^(2/3) of them balances its noise against its bias.
        binomial_variance = law.samples * probabilities * (1 - probabilities)
        window = 1.5 * binomial_variance ** (2 / 3) / law.samples
        lower, upper = (cumulative.inverse(probabilities + side * window) for side in (-1, 1))
        slopes = (upper - lower) / (2 * window)
        return cls(probabilities, smooth.clip(least, most), ripple, slopes, cumulative)


def _variance(law: Frequencies, plain: _Quantiles, scale: Scale) -> Array:
    """Of the first-order change that one sample makes to a scaled quantile, times the unit.

    A sample that lies below the quantile lowers it by the slope. Every sample also moves the scale:
    the mean in proportion to its standard score z, and the deviation to z^2 - 1.
    """
    z = (law.values - law.mean) / (law.deviation or 1)
    terms = np.array([z, z**2 - np.average(z**2, weights=law.counts)])
    by_term = scale.sensitivities(plain.values, law.deviation)
    below = plain.cumulative.below(plain.probabilities)

    own = plain.slopes**2 * below.variance()
    covariance_of_terms = (terms * law.counts) @ terms.T / law.samples
    of_scale = np.sum(by_term * (covariance_of_terms @ by_term), axis=0)
    shared = -plain.slopes * np.sum(by_term * [below.mean_times(term) for term in terms], axis=0)
    variance: Array = np.maximum(own + of_scale + 2 * shared, 0)
    return variance
