"""The growth exponent of a mean, with corrections to scaling.

The full form is fitted above every lower cut-off on the size and for every exponent D of the
leading correction, and the fits are averaged. docs/analysis.md gives the method and its
calibration.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import ndtr

from .ladders import MIN_SAMPLES as MIN_SAMPLES
from .ladders import TooLittleData as TooLittleData
from .ladders import controlled_means as controlled_means
from .ladders import families as families
from .ladders import ladder
from .least_squares import MAX_STEPS as MAX_STEPS
from .least_squares import fit_powers
from .linear import LINEAR_OBSERVABLES
from .result import Array, Result, ResultError

#: Each term of a form is a power of n, whose exponent is (a, b, c) . (nu, Delta, 1).
LEADING, CONSTANT, ANALYTIC, CORRECTION, SQUARED = (
    (1, 0, 0),
    (0, 0, 0),
    (1, 0, -1),
    (1, -1, 0),
    (1, -2, 0),
)
#: Only this form has weight. A weak, slow correction shifts the exponent long before it shows in
#: the chi-square, so no fit can tell that a term is safe to leave out.
FULL_FORM = "A n^nu (1 + a/n^D + b/n^2D + e/n) + c"
FORMS = {
    FULL_FORM: [LEADING, CORRECTION, SQUARED, ANALYTIC, CONSTANT],
    "A n^nu": [LEADING],
    "A n^nu + c": [LEADING, CONSTANT],
    "A n^nu (1 + b/n) + c": [LEADING, ANALYTIC, CONSTANT],
    "A n^nu (1 + a/n^D)": [LEADING, CORRECTION],
    "A n^nu (1 + a/n^D) + c": [LEADING, CORRECTION, CONSTANT],
    "A n^nu (1 + a/n^D + b/n^2D) + c": [LEADING, CORRECTION, SQUARED, CONSTANT],
    "A n^nu (1 + a/n^D + b/n) + c": [LEADING, CORRECTION, ANALYTIC, CONSTANT],
}
#: The unknown exponent D of the leading correction is taken to be one of these.
DELTAS = np.linspace(0.325, 1.475, 24)

#: The chi-square that a size must save to be left out.
PENALTY = 6
#: At the cut-off, each correction of the full form is taken to be 0 +- this share of the mean.
#: Without some such bound, a short ladder lets huge terms cancel, and gives no exponent at all.
SPREAD = 0.3

MIN_SIZES = 6
MIN_SPAN = 16
MAX_CUTOFFS = 12


@dataclass(frozen=True)
class Fit:
    exponent: float
    statistical: float
    systematic: float
    amplitude: float
    amplitude_error: float
    #: The data, with the curve of the fit of most weight: size, mean, stderr, fitted.
    points: pd.DataFrame
    #: A row for each form and cut-off, at its best D.
    fits: pd.DataFrame
    #: How well each value of D fits, as weights that sum to 1.
    deltas: pd.Series
    #: What the errors were multiplied by because no form fits; 1 if one does.
    scale: float
    #: What else a reader must know to use the exponent, if anything.
    note: str = ""

    @property
    def best(self) -> pd.Series:
        """The row of `fits` with the most weight."""
        return self.fits.loc[self.fits["weight"].idxmax()]

    @property
    def error(self) -> float:
        return float(np.hypot(self.statistical, self.systematic))

    def as_dict(self) -> dict[str, Any]:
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
        return {**{name: getattr(self, name) for name in plain}, "fits": fits.to_dict("records")}


def fit(
    result: Result,
    observable: str = "height",
    lattice: str | None = None,
    source: str | None = None,
    control: bool = True,
    min_size: int = 8,
    delta: float | None = None,
) -> Fit:
    """The exponent of one lattice and source, which may be left out if there is no choice."""
    points = ladder(result, observable, lattice, source, control, min_size, MIN_SIZES)
    found = fit_exponent(points["size"], points["mean"], points["stderr"], delta)
    if observable.startswith("gyration"):
        note = f"{observable} is a squared length, so its exponent is 2 nu, twice that of a length"
        return replace(found, note=note)
    if observable in LINEAR_OBSERVABLES:
        return replace(found, note=f"{observable} grows in proportion to the size: see fit_linear")
    return found


def fit_exponent(
    sizes: ArrayLike,
    means: ArrayLike,
    errors: ArrayLike,
    delta: float | None = None,
    compare: bool = True,
) -> Fit:
    """The exponent of any positive means, with independent errors. `delta` fixes D.

    Without `compare`, the simpler forms are left out of `fits`, which saves most of the time.
    """
    if delta is not None and not 0 < delta < np.inf:
        raise ResultError(f"delta, the exponent of a correction, must be above 0, not {delta}")
    points = _usable(sizes, means, errors)
    n, mean, error = data = points.to_numpy(float).T
    deltas = DELTAS if delta is None else np.array([delta])
    models = _fit_full_form(deltas, data)

    # If even the best fit is bad, the errors are taken to be too small by that much.
    chi2, dof = models.loc[models["score"].idxmin(), ["chi2", "dof"]]
    scale = float(np.sqrt(chi2 / dof)) if chi2 > dof + 3 * np.sqrt(2 * dof) else 1.0
    if scale > 1:
        data = np.array([n, mean, error * scale])
        models = _fit_full_form(deltas, data)

    # The data seldom fix D. To cover the slowest correction that fits, and not only the typical
    # one, each D counts in proportion to the variance that it leaves in the exponent.
    likelihood = np.exp((models["score"].min() - models["score"]) / 2)
    variance = models["error"] ** 2
    weight = likelihood * variance / variance.groupby(models["min_size"]).transform("sum")
    models["weight"] = weight / weight.sum()

    exponent, total = _mixture(models, "exponent", "error")
    statistical = min(float(np.exp(models["weight"] @ np.log(models["error"]))), total)
    points["fitted"] = _curve_of_most_weight(models)
    fits = _best_of_each(models)
    if compare:
        fits = pd.concat([fits, _fit_simpler_forms(deltas, data)], ignore_index=True)
    return Fit(
        exponent,
        statistical,
        float(np.sqrt(total**2 - statistical**2)),
        *_mixture(models, "amplitude", "amplitude_error"),
        points,
        fits.assign(chi2=fits["chi2"] * scale**2),
        (likelihood.groupby(models["delta"]).sum() / likelihood.sum()).rename("weight"),
        scale,
    )


def _usable(sizes: ArrayLike, means: ArrayLike, errors: ArrayLike) -> pd.DataFrame:
    points = pd.DataFrame(
        {"size": np.asarray(sizes), "mean": np.asarray(means), "stderr": np.asarray(errors)}
    )
    points = points[((points > 0) & (points < np.inf)).all(axis=1)]
    n = points["size"].to_numpy(float)
    if len(n) < MIN_SIZES or n.max() < MIN_SPAN * n.min():
        raise TooLittleData(
            f"too little data to separate an exponent from its corrections: it takes at least "
            f"{MIN_SIZES} sizes with a positive mean and error, over a factor of {MIN_SPAN}, and "
            f"there are {len(n)}" + (f", from {n.min():g} to {n.max():g}" if len(n) > 1 else "")
        )
    return points.sort_values("size", ignore_index=True)


def _fit_full_form(deltas: Array, data: Array) -> pd.DataFrame:
    models = _fit_forms([FULL_FORM], deltas, data)
    if models.empty:
        raise TooLittleData(
            "no form could be fitted: these means do not grow as a power of the size"
        )
    return models


def _fit_simpler_forms(deltas: Array, data: Array) -> pd.DataFrame:
    """A D that the user has fixed is in every form."""
    forms = [
        form
        for form, terms in FORMS.items()
        if form != FULL_FORM and (len(deltas) > 1 or CORRECTION in terms)
    ]
    return _best_of_each(_fit_forms(forms, deltas, data).assign(weight=0.0))


def _fit_forms(forms: list[str], deltas: Array, data: Array) -> pd.DataFrame:
    """A row for each form, cut-off and D whose fit settles."""
    n = data[0]
    cuts = [cut for cut in range(len(n) - MIN_SIZES + 1) if n[-1] >= MIN_SPAN * n[cut]]
    found = []
    for form in forms:
        terms = FORMS[form]
        own_deltas = deltas if CORRECTION in terms else np.array([np.nan])
        spread = SPREAD if form == FULL_FORM else np.inf
        for cut in cuts[:: -(-len(cuts) // MAX_CUTOFFS)]:
            fits = fit_powers(np.array(terms, float), own_deltas, data, cut, spread)
            dof = np.round(len(n) - cut - fits["freedom"]) - (len(own_deltas) > 1)
            found.append(
                {
                    **fits,
                    "form": [form] * len(dof),
                    "min_size": [int(n[cut])] * len(dof),
                    "dof": np.maximum(dof, 1) if form == FULL_FORM else dof,
                    "score": fits["chi2"] + fits["strain"] + PENALTY * cut,
                }
            )
    models = pd.DataFrame({name: [x for part in found for x in part[name]] for name in found[0]})
    return models[models["chi2"].notna() & (models["dof"] >= 1)].astype({"dof": int})


def _mixture(models: pd.DataFrame, value: str, error: str) -> tuple[float, float]:
    """The median, and half the range of the central 68%, of the fits' normal distributions mixed by
    weight. Unlike a mean and a variance, these are not swayed by a wild fit of almost no weight.
    """
    values, errors, weights = models[[value, error, "weight"]].to_numpy(float).T
    ends = values.min() - 10 * errors.max(), values.max() + 10 * errors.max()

    def quantile(share: float) -> float:
        def excess(x: float) -> float:
            return float(weights @ ndtr((x - values) / errors) - share)

        return float(brentq(excess, *ends, xtol=1e-6 * errors.min(), maxiter=500))

    return quantile(0.5), (quantile(ndtr(1)) - quantile(ndtr(-1))) / 2


def _curve_of_most_weight(models: pd.DataFrame) -> Any:
    cut = models.groupby("min_size")["weight"].sum().idxmax()
    return models.at[models.loc[models["min_size"] == cut, "weight"].idxmax(), "curve"]


def _best_of_each(models: pd.DataFrame) -> pd.DataFrame:
    """Each form and cut-off at its best D, with its weight over all D."""
    groups = models.groupby(["form", "min_size"], sort=False)
    best = models.loc[groups["score"].idxmin()].assign(weight=groups["weight"].sum().to_numpy())
    return best[
        ["form", "min_size", "delta", "exponent", "error", "amplitude", "chi2", "dof", "weight"]
    ].reset_index(drop=True)
