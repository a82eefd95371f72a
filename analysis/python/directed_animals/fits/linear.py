"""The share per cell of a quantity that grows in proportion to the size, as the holes do."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from ..results.estimates import with_error
from ..results.labels import Choice, Where, combined
from .least_squares import solve_stiffly
from .origins import Origin, origin_of
from .size_series import Data, Observable, SizeSeries, TooLittleData, as_points, as_size

LINEAR_OBSERVABLES = ("holes", "perimeter")
LINEAR_FORM = "a n + b n^(1/2) + c"
#: The powers of n in that form.
POWERS = (1, 0.5, 0)
#: Further terms, which together can stand for any others that grow more slowly than n^(1/2).
FURTHER_POWERS = (0.375, 0.125, -0.25, -0.5, -1, -2)
#: At the smallest size that is fitted, each of those is taken to be 0 +- this share of the mean.
FURTHER_SPREAD = 0.0025
MIN_SIZES = 4
#: A fit is good if the chance of its chi-square is more than this share of the best one's.
GOOD_CHANCE = 0.1


@dataclass(frozen=True, repr=False)
class LinearFit:
    """What `fit_linear` and `fit_slope` give. Print it for a sentence.

    Attributes
    ----------
    slope : float
        The a of a n + b n^(1/2) + c: the amount for each cell of a large animal.
    error : float
        Its standard error, scaled up if the chi-square exceeds its degrees of freedom.
    min_size : float
        The smallest size that was fitted.
    chi2, dof : float, int
        The chi-square, and its degrees of freedom.
    points : DataFrame
        The data that were fitted, in the columns size, mean, stderr and fitted.
    fits : DataFrame
        A row for each smallest size that was tried: slope, error, min_size, chi2 and dof.
    origin : dict
        What it was made from, as for a `Fit`.

    Examples
    --------
    >>> sizes = {"from": 8, "to": 1024, "factor": 2}
    >>> result = da.run({"sizes": sizes, "samples": 2000, "observables": "holes", "seed": 1})
    >>> da.fit_linear(result).dof
    3
    """

    slope: float
    error: float
    min_size: float
    chi2: float
    dof: int
    points: pd.DataFrame
    fits: pd.DataFrame = field(default_factory=pd.DataFrame)
    origin: Origin | None = None

    @property
    def density(self) -> float:
        """Another name for the slope."""
        return self.slope

    @property
    def chance(self) -> float:
        """The p-value of the chi-square."""
        return float(chdtrc(self.dof, self.chi2))

    @property
    def warning_codes(self) -> list[str]:
        """It holds ``"poor-fit"`` if `chance` is below 1%."""
        return ["poor-fit"] * (self.chance < 0.01)

    def __str__(self) -> str:
        remark = "; that is a poor fit, and the error was scaled up" if self.warning_codes else ""
        return (
            f"{with_error(self.slope, self.error)} for each cell ({LINEAR_FORM} from size "
            f"{self.min_size:,}; chi-square {self.chi2:.1f} for {self.dof}){remark}"
        )

    def __repr__(self) -> str:
        return f"<LinearFit: {self}>"

    def as_dict(self) -> dict[str, Any]:
        """Give the numbers as plain Python values, ready for JSON.

        Returns
        -------
        dict
            The slope, error, min_size, chi2 and dof, and the keys of ``origin``.

        Examples
        --------
        >>> sizes = 2.0 ** np.arange(3, 13)
        >>> round(da.fit_slope(sizes, sizes / 4, 0.01).as_dict()["slope"], 6)
        0.25
        """
        return numbers_of(self) | (self.origin or {})


def numbers_of(fit: LinearFit) -> dict[str, Any]:
    return {name: getattr(fit, name) for name in ("slope", "error", "min_size", "chi2", "dof")}


def fit_linear(
    result: Data,
    observable: Observable = "holes",
    lattice: str | None = None,
    source: str | None = None,
    control: bool = True,
    min_size: float = 8,
    *,
    against: str = "size",
    where: Where | None = None,
    **labels: Choice,
) -> LinearFit:
    """Fit the amount for each cell of something that grows in proportion to the size.

    It is the slope a of a n + b n^(1/2) + c.

    Parameters
    ----------
    result, observable, lattice, source, control, against, where, **labels
        As for `fit`.
    min_size : float
        Smaller sizes are left out. The fit may choose to start higher.

    Returns
    -------
    LinearFit
        The slope and its error.

    Raises
    ------
    TooLittleData
        If fewer than 4 sizes are left, or their means allow no fit.
    ResultError
        If the observable is unknown, or the labels do not choose one series of sizes.

    See Also
    --------
    fit_slope : This fit, for plain arrays of means.

    Examples
    --------
    >>> sizes = {"from": 8, "to": 1024, "factor": 2}
    >>> result = da.run({"sizes": sizes, "samples": 2000, "observables": "holes", "seed": 1})
    >>> print(f"{da.fit_linear(result, 'holes').slope:.2f} holes for each cell")
    0.02 holes for each cell
    """
    series = SizeSeries.of(result, observable, against)
    family = series.family(combined(where, {"lattice": lattice, "source": source, **labels}))
    points = series.points(family, control, min_size, MIN_SIZES)
    found = fit_slope(points["size"], points["mean"], points["stderr"])
    origin = series.origin(family, density=True, control=control, min_size=min_size)
    return replace(found, origin=origin)


def fit_slope(sizes: ArrayLike, means: ArrayLike, errors: ArrayLike) -> LinearFit:
    """Make the fit of `fit_linear` to plain arrays of means.

    The fit starts at twice the smallest size from which a n + b n^(1/2) + c fits, because a term
    that is left out biases the slope before it spoils the chi-square. The error allows for small
    further terms that grow more slowly than n^(1/2).

    Parameters
    ----------
    sizes, means, errors : array_like
        A mean and its standard error for each size. The errors must be independent.

    Returns
    -------
    LinearFit
        The slope a and its error.

    Raises
    ------
    TooLittleData
        If fewer than 4 sizes have a finite mean and an error above 0.
    ResultError
        If the arrays differ in length.

    Examples
    --------
    >>> sizes = 2.0 ** np.arange(3, 13)
    >>> round(da.fit_slope(sizes, 0.25 * sizes - sizes**0.5, errors=0.01).slope, 6)
    0.25
    """
    points = as_points(sizes, means, errors)
    points = points[np.isfinite(points).all(axis=1) & (points["stderr"] > 0)].sort_values("size")
    if len(points) < MIN_SIZES:
        raise TooLittleData(f"too little data: a slope takes at least {MIN_SIZES} sizes")
    fits = [_fit_line(points.iloc[cut:]) for cut in range(len(points) - MIN_SIZES + 1)]
    # Each is judged beside the best, since one unlucky mean at a large size spoils them all.
    good = GOOD_CHANCE * max(one.chance for one in fits)
    first = next((one for one in fits if one.chance > good), fits[-1])
    chosen = next((one for one in fits if one.min_size >= 2 * first.min_size), fits[-1])
    return replace(chosen, fits=pd.DataFrame(map(numbers_of, fits)), origin=origin_of(None))


def _fit_line(points: pd.DataFrame) -> LinearFit:
    n, mean, error = points.to_numpy(float).T
    powers = (n[:, None] / n[0]) ** np.array([*POWERS, *FURTHER_POWERS])
    stiffness = np.zeros(powers.shape[1])
    stiffness[len(POWERS) :] = 1 / (FURTHER_SPREAD * max(abs(mean[0]), error[0]))
    [solution], [errors], _ = solve_stiffly(
        (powers / error[:, None])[None], (mean / error)[None], stiffness[None]
    )
    points = points.reset_index(drop=True).assign(fitted=powers @ solution)
    misses = np.concatenate([(points["fitted"] - mean) / error, stiffness * solution])
    chi2, dof = float(misses @ misses), len(n) - len(POWERS)
    scale = math.sqrt(max(1, chi2 / dof))
    slope, slope_error = solution[0] / n[0], scale * errors[0] / n[0]
    return LinearFit(float(slope), float(slope_error), as_size(n[0]), chi2, dof, points)
