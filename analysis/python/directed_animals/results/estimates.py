"""Values with errors: of any function of the means, and of the shape of a distribution."""

from __future__ import annotations

import contextlib
import math
import numbers
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .files import Array, Label, ResultError, require_known
from .labels import as_stored, name_of

#: Takes the means, and the ensemble's labels, by name.
Formula = Callable[[Mapping[str, Any]], float]

STATISTICS = ("variance", "spread", "skewness", "kurtosis")
#: An error that rests on the higher moments of fewer samples than this is unknown.
LEAST_SAMPLES = 30


class Estimate(NamedTuple):
    """A value with its error. It unpacks as a pair, and prints with the error in brackets.

    Attributes
    ----------
    value : float
        The best estimate.
    error : float
        One standard error. It is NaN if it is unknown.

    Examples
    --------
    >>> print(da.Estimate(0.81733, 0.00012))
    0.81733(12)
    >>> print(da.Estimate(0.25, float("nan")))
    0.25 (error unknown)
    """

    value: float
    error: float

    def __str__(self) -> str:
        return with_error(*self)


def with_error(value: float, error: float) -> str:
    """0.81733(12), or 8.89(26)e6: the error is in units of the last place."""
    if math.isnan(error) and math.isfinite(value):
        return f"{value:.8g} (error unknown)"
    if not 0 < error < math.inf:
        return f"{value:.8g}"
    places = 1 - math.floor(math.log10(float(f"{error:.2g}")))
    digits = f"({error * 10.0**places:.0f})"
    if places >= 0:
        return f"{value:.{places}f}{digits}"
    power = max(math.floor(math.log10(max(abs(value), error))), -places)
    return f"{value / 10**power:.{power + places}f}{digits}e{power}"


def derived(
    formula: Formula,
    means: dict[str, float],
    labels: dict[str, Label],
    moments_of: Callable[[list[str]], tuple[int, Array, Array]],
) -> tuple[int, Estimate]:
    """How many samples have all that the formula reads, and its value for those.

    `moments_of` gives the count, means and covariance of the samples with some observables.
    """
    read = _NotedMeans(means, labels)
    _evaluate(formula, read)
    if not read.names:
        raise ResultError("the formula reads no mean; write it like lambda m: m['height'] / 2")

    def at(values: Array) -> float:
        return value_of(formula, means | dict(zip(read.names, values.tolist())), labels)

    count, shared, covariance = moments_of(read.names)
    return count, propagate(at, shared, covariance / count)


def value_of(formula: Formula, means: dict[str, float], labels: dict[str, Label]) -> float:
    return _evaluate(formula, _NotedMeans(means, labels))


def names_read(formula: Formula, means: dict[str, float], labels: dict[str, Label]) -> list[str]:
    """The means that a user's function asks for. It gets NaN for any that is not known yet.

    Its failures are left for the call that counts, which has all the means.
    """
    read = _NotedMeans(means, labels, allows_unknown=True)
    with contextlib.suppress(Exception), np.errstate(all="ignore"):
        formula(read)
    return read.names


def propagate(function: Callable[[Array], float], means: Array, covariance: Array) -> Estimate:
    """To first order in the errors of the means, whose covariance is given."""
    steps = np.fmax(1e-3 * np.sqrt(np.diag(covariance)), 1e-7 * np.abs(means))
    slopes = np.array(
        [
            (function(means + move) - function(means - move)) / (2 * step) if step > 0 else 0
            for step, move in zip(steps, np.diag(steps))
        ]
    )
    return Estimate(function(means), float(np.sqrt(max(slopes @ covariance @ slopes, 0))))


class Moments(NamedTuple):
    """Each of STATISTICS, for one observable of one ensemble."""

    #: How many they rest on.
    samples: int
    estimates: dict[str, Estimate]
    #: By how much each is too high on average, to first order in 1 / samples.
    biases: dict[str, float]

    def unbiased(self, statistic: str) -> Estimate:
        """For a fit to many ensembles, in which the biases add up and the errors do not."""
        value, error = self.estimates[statistic]
        return Estimate(value - self.biases[statistic], error)


def moments_from(values: Array, counts: Array, mean: float, chains: int = 0) -> Moments:
    """Each error is the scatter of the first-order change that one sample makes, so it does not
    assume a normal distribution. If the values stand for bins, `mean` may be the exact one. If
    they are the states of some `chains`, one chain after another, each chain is one sample."""
    samples = int(counts.sum())

    def average(terms: NDArray[Any]) -> float:
        return float(np.average(terms, weights=counts))

    centred = values - (average(values) if len(values) > 1 else float(values[0]))
    deviation = average(centred**2) ** 0.5
    variance = deviation**2 * samples / (samples - 1 or math.nan)
    spread = deviation / (mean or math.nan)
    z = centred / (deviation or math.nan)
    third, fourth = average(z**3), average(z**4)

    # What one sample does to each central moment, in units of the deviation.
    to_second, to_third, to_fourth = z**2 - 1, z**3 - third - 3 * z, z**4 - fourth - 4 * third * z
    changes = {
        "variance": (variance, variance * to_second),
        "spread": (spread, spread * (to_second / 2 - spread * z)),
        "skewness": (third, to_third - 1.5 * third * to_second),
        "kurtosis": (fourth - 3, to_fourth - 2 * fourth * to_second),
    }
    estimates = {}
    for name, (value, change) in changes.items():
        # If all samples are equal, the variance and the spread are 0, and the others NaN.
        error = (average(change**2) / samples) ** 0.5 if deviation else abs(value)
        if chains and deviation:
            error = math.sqrt(
                change.reshape(chains, -1).mean(axis=1).var() / (chains - 1 or np.nan)
            )
        estimates[name] = Estimate(value, error if samples >= LEAST_SAMPLES else math.nan)

    # The central moments' own biases, and the second-order terms of their ratios.
    biases = {
        "variance": 0,
        "spread": spread * (spread**2 - spread * third / 2 - (fourth + 3) / 8),
        "skewness": third * (15 * fourth - 27) / 8 - 1.5 * average(to_second * to_third),
        "kurtosis": 6 + fourth * (3 * fourth - 5) - 2 * average(to_second * to_fourth),
    }
    biases = {name: bias / samples if deviation else 0 for name, bias in biases.items()}
    return Moments(chains or samples, estimates, biases)


class _NotedMeans(Mapping[str, Any]):
    """Notes which means a formula reads, since only their covariance is needed."""

    def __init__(
        self, means: dict[str, float], labels: dict[str, Label], allows_unknown: bool = False
    ) -> None:
        self._means, self._all = means, {**labels, **means}
        self._allows_unknown = allows_unknown
        self.labels = labels
        self.names: list[str] = []

    def __getitem__(self, name: str) -> Any:
        name = as_stored(name, self._all)
        if not self._allows_unknown:
            require_known(name, self._all, "means and labels")
        is_mean = name in self._means or name not in self.labels
        if is_mean and name not in self.names:
            self.names.append(name)
        return self._all.get(name, np.float64("nan"))

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and as_stored(name, self._all) in self._all

    def __iter__(self) -> Iterator[str]:
        return iter(self._all)

    def __len__(self) -> int:
        return len(self._all)


def _evaluate(formula: Formula, means: _NotedMeans) -> float:
    if not callable(formula):
        raise TypeError(f"a formula is a function like lambda m: m['height'] / 2, not {formula!r}")
    try:
        with np.errstate(all="ignore"):
            value = formula(means)
    except ZeroDivisionError:
        value = np.nan
    if not isinstance(value, numbers.Real) or not np.isfinite(float(value)):
        raise ResultError(
            f"the formula gives {value!r} for {name_of(means.labels)}, and not one finite number"
        )
    return float(value)
