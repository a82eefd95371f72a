"""The growth exponent of a mean, with corrections to scaling.

Every form is fitted above every lower cut-off on the size, and the fits are averaged with weights
from an information criterion. docs/analysis.md gives the method and its calibration.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import ndtr

from .result import Array, Result, ResultError, select

#: Each term of a form is a power of n, whose exponent is (a, b, c) . (nu, Delta, 1).
LEADING, CONSTANT, ANALYTIC, CORRECTION, SQUARED = (
    (1, 0, 0),
    (0, 0, 0),
    (1, 0, -1),
    (1, -1, 0),
    (1, -2, 0),
)
FORMS = {
    "A n^nu": [LEADING],
    "A n^nu + c": [LEADING, CONSTANT],
    "A n^nu (1 + b/n) + c": [LEADING, ANALYTIC, CONSTANT],
    "A n^nu (1 + a/n^D)": [LEADING, CORRECTION],
    "A n^nu (1 + a/n^D) + c": [LEADING, CORRECTION, CONSTANT],
    "A n^nu (1 + a/n^D + b/n^2D) + c": [LEADING, CORRECTION, SQUARED, CONSTANT],
    "A n^nu (1 + a/n^D + b/n) + c": [LEADING, CORRECTION, ANALYTIC, CONSTANT],
}
#: The unknown exponent D of the leading correction is taken to be one of these, equally likely.
DELTAS = np.linspace(0.325, 1.475, 24)

#: The chi-square that a parameter, or a size left out, must save. Akaike's 2 overstates the error.
PENALTY = 3

MIN_SIZES = 6
MIN_SPAN = 16
MIN_SAMPLES = 30
MAX_CUTOFFS = 12
MAX_STEPS = 25


class TooLittleData(ResultError):
    """No exponent can honestly be given."""


@dataclass(frozen=True)
class Fit:
    exponent: float
    statistical: float
    systematic: float
    amplitude: float
    amplitude_error: float
    #: The data, with the curve of the fit of most weight: size, mean, stderr, fitted.
    points: pd.DataFrame
    #: A row for each form and cut-off.
    fits: pd.DataFrame
    #: The weight of each value of D, over the forms that have it.
    deltas: pd.Series
    #: What the errors were multiplied by because no form fits; 1 if one does.
    scale: float

    @property
    def error(self) -> float:
        return float(np.hypot(self.statistical, self.systematic))

    def as_dict(self) -> dict[str, Any]:
        numbers = (
            "exponent",
            "error",
            "statistical",
            "systematic",
            "amplitude",
            "amplitude_error",
            "scale",
        )
        fits = self.fits.astype(object).where(self.fits.notna(), None)
        return {**{name: getattr(self, name) for name in numbers}, "fits": fits.to_dict("records")}


def controlled_means(
    result: Result, observable: str, lattice: str, source: str, control: bool = True
) -> pd.DataFrame:
    """An observable's means by size, corrected by how far the mean width is from exact."""
    lines = select(result.summary, lattice=lattice, source=source)
    exact = select(lines, observable="width").set_index("size")["exact"].dropna()
    points = select(lines, observable=observable)[["size", "samples", "mean", "stderr"]].assign(
        controlled=False
    )
    # An observable whose own mean is known is one of the widths, and would be corrected to it.
    if not control or select(lines, observable=observable)["exact"].notna().any():
        return points.reset_index(drop=True)
    for row, size in points["size"].items():
        if size not in exact:
            continue
        try:
            count, means, covariance = result.moments(
                [observable, "width"], lattice=lattice, source=source, size=size
            )
        except ResultError:
            continue  # the two were measured in different runs
        if count >= MIN_SAMPLES and covariance[1, 1] > 0:
            slope = covariance[0, 1] / covariance[1, 1]
            error = np.sqrt(max(covariance[0, 0] - slope * covariance[0, 1], 0) / count)
            if 0 < error <= points.at[row, "stderr"]:
                points.loc[row, ["mean", "stderr", "controlled"]] = [
                    means[0] - slope * (means[1] - exact[size]),
                    error,
                    True,
                ]
    return points.reset_index(drop=True)


def families(result: Result, observable: str) -> list[tuple[str, str]]:
    """Each lattice and source for which the observable was measured."""
    if "source" not in result.labels:
        raise ResultError("only results of `experiment: animals` have growth exponents")
    if observable not in result.observables:
        raise ResultError(
            f"{observable!r} is not among the scalar observables measured: "
            f"{', '.join(result.observables)}"
        )
    lines = select(result.summary, observable=observable)
    return list(dict.fromkeys(zip(lines["lattice"], lines["source"])))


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
    all_families = families(result, observable)
    chosen = [
        pair for pair in all_families if lattice in (None, pair[0]) and source in (None, pair[1])
    ]
    if len(chosen) != 1:
        raise ResultError(f"choose a lattice and a source from {all_families}")
    points = controlled_means(result, observable, *chosen[0], control)
    points = points[(points["size"] >= min_size) & (points["samples"] >= MIN_SAMPLES)]
    return fit_exponent(points["size"], points["mean"], points["stderr"], delta)


def fit_exponent(
    sizes: ArrayLike, means: ArrayLike, errors: ArrayLike, delta: float | None = None
) -> Fit:
    """The exponent of any positive means, with independent errors. `delta` fixes D."""
    points = pd.DataFrame(
        {"size": np.asarray(sizes), "mean": np.asarray(means), "stderr": np.asarray(errors)}
    )
    points = points[(points["mean"] > 0) & (points["stderr"] > 0)].sort_values(
        "size", ignore_index=True
    )
    n, mean, error = points.to_numpy(float).T
    if len(n) < MIN_SIZES or n[-1] < MIN_SPAN * n[0]:
        raise TooLittleData(
            f"too little data to separate an exponent from its corrections: {len(n)} usable "
            f"sizes. It takes at least {MIN_SIZES}, over a factor of {MIN_SPAN}, each with "
            f"{MIN_SAMPLES} samples that differ"
        )

    deltas = DELTAS if delta is None else np.array([delta])
    models = _fit_all(n, mean, error, deltas)
    if models.empty:
        raise TooLittleData(
            "no form could be fitted: these means do not grow as a power of the size"
        )

    # If even the best fit is bad, the errors are taken to be too small by that much.
    chi2, dof = models.loc[(models["chi2"] + models["penalty"]).idxmin(), ["chi2", "dof"]]
    scale = float(np.sqrt(chi2 / dof)) if chi2 > dof + 3 * np.sqrt(2 * dof) else 1.0
    score = models["chi2"] / scale**2 + models["penalty"]
    weight = np.exp((score.min() - score) / 2) * models["prior"]
    models["weight"] = weight / weight.sum()
    models[["error", "amplitude_error"]] *= scale

    exponent, total = _mixture(models, "exponent", "error")
    statistical = min(float(np.exp(models["weight"] @ np.log(models["error"]))), total)
    points["fitted"] = models.at[models["weight"].idxmax(), "curve"]
    return Fit(
        exponent,
        statistical,
        float(np.sqrt(total**2 - statistical**2)),
        *_mixture(models, "amplitude", "amplitude_error"),
        points,
        _best_of_each(models),
        models.groupby("delta")["weight"].sum(),
        scale,
    )


def _fit_all(n: Array, mean: Array, error: Array, deltas: Array) -> pd.DataFrame:
    cuts = [cut for cut in range(len(n)) if n[-1] >= MIN_SPAN * n[cut]]
    found = []
    for form, terms in FORMS.items():
        own_deltas = deltas if CORRECTION in terms else np.array([np.nan])
        for cut in cuts[:: -(-len(cuts) // MAX_CUTOFFS)]:
            linear = len(terms) + 1
            dof = len(n) - cut - linear - (len(own_deltas) > 1)
            if dof >= 1:
                about = {
                    "form": form,
                    "min_size": int(n[cut]),
                    "dof": dof,
                    "penalty": PENALTY * (linear + cut),
                    "prior": 1 / len(own_deltas),
                }
                columns = _fit_form(np.array(terms, float), own_deltas, n, mean, error, cut)
                found += [{**about, **dict(zip(columns, row))} for row in zip(*columns.values())]
    return pd.DataFrame(found).dropna(subset=["chi2"])


def _fit_form(
    terms: Array, deltas: Array, n: Array, mean: Array, error: Array, cut: int
) -> dict[str, Any]:
    """Weighted least squares on the sizes from number `cut` up, for each value of D at once.

    The form is linear in all but nu. Each step solves for the coefficients and a change in nu.
    """
    offsets = np.nan_to_num(deltas)[:, None] * terms[:, 1] + terms[:, 2]
    log_n, target = np.log(n), (mean / error)[cut:]
    nu = np.full(len(deltas), np.polyfit(log_n[cut:], np.log(mean[cut:]), 1, w=target)[0])
    growing = np.tile(mean, (len(deltas), 1))  # the terms that depend on nu
    solution, errors = np.zeros((2, len(deltas), len(terms) + 1))
    curves, chi2 = growing.copy(), np.full(len(deltas), np.nan)
    going = np.arange(len(deltas))
    with np.errstate(all="ignore"):  # a fit that runs away never settles, and is dropped
        for step in range(MAX_STEPS):
            powers = np.exp(
                (nu[going, None] * terms[:, 0] + offsets[going])[:, None, :] * log_n[:, None]
            )
            columns = np.concatenate([(growing[going] * log_n)[..., None], powers], axis=2)
            inverse = _inverse((columns / error[:, None])[:, cut:])
            solution[going], errors[going] = inverse @ target, np.linalg.norm(inverse, axis=2)
            parts = powers * solution[going, None, 1:]
            growing[going], curves[going] = parts @ terms[:, 0], parts.sum(axis=2)
            is_settled = (np.abs(solution[going, 0]) < 1e-4 * errors[going, 0]) & (step > 0)
            residuals = (mean - curves[going] - columns[..., 0] * solution[going, :1]) / error
            # Where the first term does not lead, nu is not the exponent of the growth.
            leads = np.abs(parts[:, -1, 0] / mean[-1] - 1) < 0.5
            chi2[going] = np.where(
                is_settled & leads, np.sum(residuals[:, cut:] ** 2, axis=1), np.nan
            )
            nu[going] += np.clip(solution[going, 0], -0.1, 0.1)
            if len(going := going[~is_settled]) == 0:
                break
    return {
        "delta": deltas,
        "exponent": nu,
        "error": errors[:, 0],
        "amplitude": solution[:, 1],
        "amplitude_error": errors[:, 1],
        "chi2": chi2,
        "curve": list(curves),
    }


def _inverse(design: Array) -> Array:
    """The pseudo-inverses of a stack of matrices whose columns differ greatly in scale."""
    count, rows, columns = design.shape
    norms = np.linalg.norm(design, axis=1, keepdims=True)
    ridge = np.tile(1e-12 * np.eye(columns), (count, 1, 1))  # two terms may coincide
    q, r = np.linalg.qr(np.concatenate([design / norms, ridge], axis=1))
    inverse: Array = np.linalg.solve(r, q[:, :rows].transpose(0, 2, 1)) / norms.transpose(0, 2, 1)
    return inverse


def _mixture(models: pd.DataFrame, value: str, error: str) -> tuple[float, float]:
    """The median, and half the range of the central 68%, of the fits' normal distributions mixed by
    weight. Unlike a mean and a variance, these are not swayed by a wild fit of almost no weight.
    """
    values, errors, weights = models[[value, error, "weight"]].to_numpy(float).T
    ends = values.min() - 10 * errors.max(), values.max() + 10 * errors.max()

    def quantile(share: float) -> float:
        return float(
            brentq(lambda x: weights @ ndtr((x - values) / errors) - share, *ends, maxiter=500)
        )

    return quantile(0.5), (quantile(ndtr(1)) - quantile(ndtr(-1))) / 2


def _best_of_each(models: pd.DataFrame) -> pd.DataFrame:
    """Each form and cut-off at its best D, with its weight over all D."""
    groups = models.groupby(["form", "min_size"], sort=False)
    best = models.loc[groups["chi2"].idxmin()].assign(weight=groups["weight"].sum().to_numpy())
    return best[
        ["form", "min_size", "delta", "exponent", "error", "amplitude", "chi2", "dof", "weight"]
    ].reset_index(drop=True)
