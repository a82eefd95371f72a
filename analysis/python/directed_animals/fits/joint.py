"""One exponent for several lattices. They share nu and D, and each keeps its own amplitudes."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import chdtrc

from ..results.estimates import with_error
from ..results.files import Array
from .averaging import estimate_of, weigh
from .delta_grid import Columns, over_delta
from .forms import FULL_FORM, Fixed, cuts_for, fit_form, scale_for, scaled
from .origins import Origin
from .power_law import Fit, fit_exponent, in_words
from .size_series import TooLittleData


@dataclass(frozen=True, repr=False)
class JointFit:
    """What `fit_joint` gives. Print it for a sentence.

    Attributes
    ----------
    exponent : float
        The exponent that the lattices share. Quote it with `error`.
    statistical, systematic : float
        The two parts of its error.
    fits : dict of Fit
        Each lattice's fit at the common exponent, which gives its amplitude.
    separate : dict of Fit
        Each lattice's fit on its own.
    chance : float
        How often the separate exponents would differ this much, if they were truly equal.
    scale : float
        What the errors were multiplied by because they differ; 1 if they agree.
    note : str
        What else you must know to use the exponent, if anything.
    note_codes : tuple of str
        A code for each remark in the note.
    origin : dict
        What it was made from, as for a `Fit`.

    Examples
    --------
    >>> sizes = {"from": 8, "to": 1024, "factor": 2}
    >>> job = {"lattice": ["square", "triangular"], "sizes": sizes, "samples": 2000, "seed": 1}
    >>> print(f"{da.fit_joint(da.run(job)).fits['square'].amplitude:.1f}")
    1.3
    """

    exponent: float
    statistical: float
    systematic: float
    fits: dict[str, Fit]
    separate: dict[str, Fit]
    chance: float
    scale: float
    note: str = ""
    note_codes: tuple[str, ...] = ()
    origin: Origin | None = None

    @property
    def warning_codes(self) -> list[str]:
        """A code for each warning that printing the fit shows, or that a lattice's own fit has."""
        own = ["poor-fit"] * any(one.scale > 1 for one in self.separate.values())
        return ["lattices-disagree"] * (self.scale > 1) + own + list(self.note_codes)

    @property
    def error(self) -> float:
        """The total error of the exponent: its two parts, added in quadrature."""
        return float(np.hypot(self.statistical, self.systematic))

    def __str__(self) -> str:
        exponent = in_words(self.exponent, self.statistical, self.systematic)
        amplitudes = ", ".join(
            f"{with_error(one.amplitude, one.amplitude_error)} ({name})"
            for name, one in self.fits.items()
        )
        verdict = (
            f"agree (p = {self.chance:.2f})"
            if self.scale == 1
            else f"disagree (p = {self.chance:.2g}), so the errors were "
            f"multiplied by {self.scale:.1f}"
        )
        answer = (
            f"{exponent} and the amplitudes {amplitudes}; the lattices' own exponents {verdict}"
        )
        return "; ".join(filter(None, [answer, self.note]))

    def __repr__(self) -> str:
        return f"<JointFit: {self}>"

    def as_dict(self) -> dict[str, Any]:
        """Give the numbers as plain Python values, ready for JSON.

        Returns
        -------
        dict
            The exponent with its errors, under ``"lattices"`` each one's own numbers, and the keys
            of ``origin``.

        Examples
        --------
        >>> sizes = {"from": 8, "to": 1024, "factor": 2}
        >>> job = {"lattice": ["square", "triangular"], "sizes": sizes, "samples": 2000, "seed": 1}
        >>> list(da.fit_joint(da.run(job)).as_dict()["lattices"])
        ['square', 'triangular']
        """
        plain = ("exponent", "error", "statistical", "systematic", "chance", "scale", "note")
        lattices = {
            name: {
                "amplitude": one.amplitude,
                "amplitude_error": one.amplitude_error,
                "own_exponent": self.separate[name].exponent,
                "own_error": self.separate[name].error,
            }
            for name, one in self.fits.items()
        }
        numbers = {name: getattr(self, name) for name in plain}
        return {**numbers, "lattices": lattices, **(self.origin or {})}


def fit_jointly(
    series: Mapping[str, pd.DataFrame], delta: float | None = None, factor: float = 0
) -> JointFit:
    """Each table has the columns size, mean and stderr. The rest is as for `fit_exponent`."""

    def fit(points: pd.DataFrame, exponent: float | None = None) -> Fit:
        columns = points["size"], points["mean"], points["stderr"]
        return fit_exponent(*columns, delta, False, exponent, factor=factor)

    separate = {name: fit(points) for name, points in series.items()}
    fixed = [Fixed.of(one.points, delta, None, factor) for one in separate.values()]
    data = [scaled(one.points, one.scale) for one in separate.values()]
    exponent, statistical, systematic = joint_estimate(fixed, data)

    scale, chance = agreement([(one.exponent, one.error) for one in separate.values()])
    error = scale * float(np.hypot(statistical, systematic))
    fits = {name: _at(partial(fit, points), exponent, error) for name, points in series.items()}
    return JointFit(
        exponent,
        scale * statistical,
        scale * systematic,
        fits,
        separate,
        chance,
        scale,
    )


def agreement(estimates: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """What the errors must be multiplied by, and how often equal values would differ this much."""
    chi2, dof = float(_average(*np.transpose(estimates))[2]), len(estimates) - 1
    return scale_for(chi2, dof), float(chdtrc(dof, chi2))


def _at(fit: Callable[[float], Fit], exponent: float, error: float) -> Fit:
    """The amplitude's error includes what the exponent's does to it."""
    found = fit(exponent)
    shift = fit(exponent + error).amplitude - found.amplitude
    return replace(found, amplitude_error=float(np.hypot(found.amplitude_error, shift)))


def _average(values: Any, errors: Any) -> tuple[Any, Any, Any]:
    """Along the first axis: the weighted mean, its error, and the chi-square about it."""
    weights = errors**-2.0
    mean = (weights * values).sum(axis=0) / weights.sum(axis=0)
    return mean, weights.sum(axis=0) ** -0.5, (weights * (values - mean) ** 2).sum(axis=0)


def common_cutoffs(sizes: Sequence[Array]) -> dict[float, tuple[int, ...]]:
    """For each cut-off of a joint fit, the number of sizes that each series leaves out. A series
    uses its first cut-off from the common one up, or else its last."""
    cuts = [cuts_for(own) for own in sizes]
    cutoffs = [own[cut] for own, cut in zip(sizes, cuts)]
    common = np.unique(np.concatenate(cutoffs))
    columns = [cut.take(own.searchsorted(common), mode="clip") for cut, own in zip(cuts, cutoffs)]
    different = dict(zip(zip(*columns), common))
    return {size: choice for choice, size in different.items()}


def joint_estimate(
    fixed: Sequence[Fixed], data: Sequence[Array], value: str = "exponent", error: str = "error"
) -> tuple[float, float, float]:
    """The parameter that some series share, with its statistical and systematic errors. Near its
    least, each one's chi-square is a parabola in that parameter, so the joint fit at one cut-off
    and D is their weighted mean."""
    cutoffs = common_cutoffs([own[0] for own in data])
    cuts = np.array(list(cutoffs.values()))

    def fit_all(rows: NDArray[np.int64], deltas: Array) -> Columns:
        fits = [fit_form(FULL_FORM, *own, deltas) for own in zip(fixed, data, cuts[rows].T)]
        values, errors, scores = (
            np.array([one[name] for one in fits]) for name in (value, error, "score")
        )
        with np.errstate(all="ignore"):  # where a fit has not settled
            mean, its_error, chi2 = _average(values, errors)
        return {value: mean, error: its_error, "score": scores.sum(axis=0) + chi2}

    models = pd.DataFrame(over_delta(fit_all, np.arange(len(cuts)), fixed[0].deltas))
    if models.empty:
        raise TooLittleData("no form fits all these lattices")
    models["min_size"] = np.array(list(cutoffs))[models["cut"]]
    weigh(models, error)
    return estimate_of(models, value, error)
