"""The growth exponent of a mean, with corrections to scaling.

The full form is fitted above every lower cut-off on the size and for every exponent D of the
leading correction, and the fits are averaged. docs/fitting.md gives the method and its
calibration.
"""

from __future__ import annotations

import numbers
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Protocol, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..results.estimates import with_error
from ..results.warning_codes import Finding
from .averaging import best_of_each, curve_of_most_weight, estimate_of, exponent_of, mixture, weigh
from .delta_grid import first_cell_of
from .forms import MIN_SIZES, MIN_SPAN, SPREAD, Fixed, fit_simpler_forms, fit_with_scale, scaled
from .origins import Origin, origin_of
from .size_series import TooLittleData, as_points


class _HasNote(Protocol):
    __dataclass_fields__: ClassVar[dict[str, Any]]

    @property
    def note(self) -> str: ...
    @property
    def note_codes(self) -> tuple[str, ...]: ...


_Noted = TypeVar("_Noted", bound=_HasNote)

#: Some mean must be this many errors from 0.
MIN_SIGNAL = 4
#: The fit bounds its corrections by a share of the means. Values that level off may do so anywhere,
#: so they are first lifted to this many times their range.
LIFT = 50
STILL_DRIFTING = "the values still drift at the largest sizes, more than the error allows for"


@dataclass(frozen=True, repr=False)
class Fit:
    """What `fit` and `fit_exponent` give. Print it for a sentence.

    Attributes
    ----------
    exponent : float
        The nu of A n^nu. Quote it with `error`.
    statistical, systematic : float
        The two parts of its error. The second comes from the unknown corrections to scaling.
    amplitude, amplitude_error : float
        A, and its total error.
    points : DataFrame
        The data and the curve of most weight, in the columns size, mean, stderr and fitted.
    fits : DataFrame
        A row for each form and cut-off, at its best correction exponent D.
    deltas : Series
        How well each value of D fits, in bins of 0.05, as weights that sum to 1.
    scale : float
        What the errors were multiplied by because no form fits; 1 if one does.
    note : str
        What else you must know to use the exponent, if anything.
    correction, correction_error : float
        The coefficient of the leading correction, n^(nu - D). It is NaN unless D was fixed.
    note_codes : tuple of str
        A code for each remark in the note.
    observable : str
        The name of what was fitted, if it has one.
    origin : dict
        What it was made from: the package's version, the input files with their seeds, and the
        options.
    amplitude_statistical : float
        The statistical part of ``amplitude_error``.

    Examples
    --------
    >>> sizes = {"from": 8, "to": 1024, "factor": 2}
    >>> result = da.run({"sizes": sizes, "samples": 2000, "seed": 1})
    >>> found = da.fit(result, "width", exponent=1 / 2)
    >>> print(f"{found.amplitude:.1f}", found.warning_codes)
    2.1 []
    """

    exponent: float
    statistical: float
    systematic: float
    amplitude: float
    amplitude_error: float
    points: pd.DataFrame
    fits: pd.DataFrame
    deltas: pd.Series
    scale: float
    note: str = ""
    correction: float = np.nan
    correction_error: float = np.nan
    note_codes: tuple[str, ...] = ()
    observable: str = ""
    origin: Origin | None = None
    amplitude_statistical: float = np.nan

    @property
    def warning_codes(self) -> list[str]:
        """A code for each remark that printing the fit adds to its numbers."""
        return ["poor-fit"] * (self.scale > 1) + list(self.note_codes)

    @property
    def best(self) -> pd.Series:
        """The row of ``fits`` with the most weight."""
        return self.fits.loc[self.fits["weight"].idxmax()]

    @property
    def error(self) -> float:
        """The total error of the exponent: its two parts, added in quadrature."""
        return float(np.hypot(self.statistical, self.systematic))

    def __str__(self) -> str:
        amplitude = with_error(self.amplitude, self.amplitude_error)
        exponent = in_words(self.exponent, self.statistical, self.systematic)
        remarks = [f"{exponent} and the amplitude {amplitude}"]
        if self.scale > 1:
            remarks.append(f"no form fits well, so the errors were multiplied by {self.scale:.1f}")
        return "; ".join(filter(None, [*remarks, self.note]))

    def __repr__(self) -> str:
        return f"<Fit: {self}>"

    def as_dict(self) -> dict[str, Any]:
        """Give the numbers as plain Python values, ready for JSON.

        Returns
        -------
        dict
            The exponent, the amplitude, their errors, the scale, the note, the fits, and the
            keys of ``origin``.

        Examples
        --------
        >>> sizes = 2.0 ** np.arange(3, 13)
        >>> round(da.fit_exponent(sizes, sizes**0.75, 1e-3).as_dict()["exponent"], 3)
        0.75
        """
        plain = (
            "exponent",
            "error",
            "statistical",
            "systematic",
            "amplitude",
            "amplitude_error",
            "scale",
            "note",
        )
        fits = self.fits.astype(object).where(self.fits.notna(), None)
        numbers = {name: getattr(self, name) for name in plain}
        return {**numbers, "fits": fits.to_dict("records"), **(self.origin or {})}


def fit_exponent(
    sizes: ArrayLike,
    means: ArrayLike,
    errors: ArrayLike,
    delta: float | None = None,
    compare: bool = True,
    exponent: float | None = None,
    *,
    factor: float = 0,
) -> Fit:
    """Make the fit of `fit` to plain arrays of means.

    Parameters
    ----------
    sizes, means, errors : array_like
        A mean and its standard error for each size. The errors must be independent.
    delta : float, optional
        Fixes the exponent D of the leading correction.
    compare : bool
        Whether ``Fit.fits`` also lists simpler forms. They have no weight, but are slow.
    exponent : float, optional
        Fixes nu, so that the fit finds the amplitude. With 0, that is the means' limit, which may
        have either sign or be 0.
    factor : float
        If the means were multiplied by n^factor, then so is the constant of each form.

    Returns
    -------
    Fit
        The exponent and the amplitude, with their errors.

    Raises
    ------
    TooLittleData
        Unless 6 sizes over a factor of 16 have means of one sign that grow as some power.
    ResultError
        If the arrays differ in length, or ``delta`` is not above 0.

    Examples
    --------
    >>> sizes = 2.0 ** np.arange(3, 13)
    >>> means = 2 * sizes**0.75 * (1 + 0.1 / sizes**0.5)
    >>> round(da.fit_exponent(sizes, means, 1e-5 * means).exponent, 3)
    0.75
    """
    levels_off = isinstance(exponent, numbers.Real) and exponent == 0 and factor == 0
    points = usable_points(sizes, means, errors, is_power=not levels_off)
    if levels_off and np.ptp(points["mean"]) >= SPREAD * abs(points["mean"].iloc[-1]):
        require_levelling_off(points)
        lift = lift_for(points)
        columns = points["size"], points["mean"] + lift, points["stderr"]
        return lowered(fit_exponent(*columns, delta, compare, 0), lift)
    fixed = Fixed.of(points, delta, exponent, factor)
    models, scale = fit_with_scale(points, fixed)
    likelihood = weigh(models, "error" if exponent is None else "amplitude_error")
    bins = first_cell_of(models["delta"]) if delta is None else models["delta"]
    fits = best_of_each(models)
    if compare:
        simpler = fit_simpler_forms(fixed, scaled(points, scale))
        fits = pd.concat([fits, simpler], ignore_index=True)
    found = Fit(
        *(exponent_of(models) if exponent is None else (exponent, 0.0, 0.0)),
        *mixture(models, "amplitude", "amplitude_error"),
        points.assign(fitted=curve_of_most_weight(models)),
        fits.assign(chi2=fits["chi2"] * scale**2),
        (likelihood.groupby(bins).sum() / likelihood.sum()).rename("weight").rename_axis("delta"),
        scale,
        origin=origin_of(None, delta=delta, exponent=exponent, factor=factor),
        amplitude_statistical=estimate_of(models, "amplitude", "amplitude_error")[1],
    )
    if exponent is not None:
        found = with_note(found, _check_fixed(exponent, points, delta, factor))
    if delta is None:
        return found
    correction, error = mixture(models, "correction", "correction_error")
    return replace(found, correction=correction, correction_error=error)


def lift_for(points: pd.DataFrame) -> float:
    """What to add to values that level off, so that they can be fitted as a power 0."""
    extent = max(np.ptp(points["mean"]), points["stderr"].median())
    return float(LIFT * extent - points["mean"].median())


def require_levelling_off(points: pd.DataFrame) -> None:
    """On a logarithmic scale of sizes, the last third must not change more than all before it."""
    n, value, error = scaled(points, 1)
    turn = min(int(np.searchsorted(n, n[0] * (n[-1] / n[0]) ** (2 / 3))), len(n) - 2)
    excess = abs(value[-1] - value[turn]) - np.ptp(value[: turn + 1])
    if excess > MIN_SIGNAL * np.hypot(error[-1], error[turn]):
        raise TooLittleData(
            "these values do not level off as the size grows, so they have no limit. `fit` finds "
            "their exponent; divide by that power of the size"
        )


def lowered(fit: Fit, lift: float) -> Fit:
    """Undoes the lift."""
    points, fits = fit.points.copy(), fit.fits.copy()
    points[["mean", "fitted"]] -= lift
    fits["amplitude"] -= lift
    note = STILL_DRIFTING if fit.note else ""  # the exponent of lifted values would mean nothing
    return replace(fit, amplitude=fit.amplitude - lift, points=points, fits=fits, note=note)


def with_note(fit: _Noted, finding: Finding | None) -> _Noted:
    if finding is None:
        return fit
    note = "; ".join(filter(None, [fit.note, finding.text]))
    return replace(fit, note=note, note_codes=(*fit.note_codes, finding.code))


def in_words(exponent: float, statistical: float, systematic: float) -> str:
    if (error := float(np.hypot(statistical, systematic))) == 0:
        return f"the exponent {exponent:.10g} (fixed)"
    return (
        f"the exponent {with_error(exponent, error)} (total error {error:.2g}: "
        f"statistical {statistical:.2g}, systematic {systematic:.2g})"
    )


def _check_fixed(
    exponent: float, points: pd.DataFrame, delta: float | None, factor: float
) -> Finding | None:
    """A wrong exponent can hide in the corrections, and then spoils the amplitude unseen."""
    free = fit_exponent(
        points["size"], points["mean"], points["stderr"], delta, False, factor=factor
    )
    if (away := abs(free.exponent - exponent) / free.error) <= 3:
        return None
    own = with_error(free.exponent, free.error)
    text = f"these means have the exponent {own}, which is {away:.0f} errors from the fixed one"
    return Finding("wrong-exponent", text)


def usable_points(
    sizes: ArrayLike, means: ArrayLike, errors: ArrayLike, is_power: bool
) -> pd.DataFrame:
    """A power is never 0, and never changes its sign."""
    points = as_points(sizes, means, errors)
    points = points[np.isfinite(points).all(axis=1) & (points["size"] > 0) & (points["stderr"] > 0)]
    points = points.sort_values("size", ignore_index=True)
    if is_power:
        if (
            len(points) >= MIN_SIZES
            and (points["mean"].abs() < MIN_SIGNAL * points["stderr"]).all()
        ):
            raise TooLittleData("these means cannot be told from 0, so they have no exponent")
        signs = np.sign(points["mean"].to_numpy())[::-1]
        points = points.tail(int(np.cumprod(signs * signs[:1] > 0).sum()))
    n = points["size"].to_numpy(float)
    if len(n) < MIN_SIZES or n.max() < MIN_SPAN * n.min():
        raise TooLittleData(
            f"too little data to separate {'an exponent' if is_power else 'a limit'} from its "
            f"corrections: it takes at least {MIN_SIZES} sizes with an error"
            f"{' and means of one sign' * is_power}, over a factor of {MIN_SPAN}, "
            f"and there are {len(n)}" + (f", from {n.min():g} to {n.max():g}" if len(n) > 1 else "")
        )
    return points.reset_index(drop=True)
