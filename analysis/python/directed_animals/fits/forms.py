"""The forms of a power law with corrections, each fitted for every cut-off and exponent D."""

from __future__ import annotations

import numbers
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..results.files import Array, ResultError
from .averaging import best_of_each
from .least_squares import fit_powers, slope_of
from .size_series import TooLittleData, as_size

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
#: Without some such bound, a few sizes let huge terms cancel, and give no exponent at all.
SPREAD = 0.3

#: Below this exponent, the constant c is no correction, and is left out. At 0 it could not be told
#: from the amplitude, and below 0 it would outgrow the power.
MIN_GROWTH = 0.1

MIN_SIZES = 6
MIN_SPAN = 16
MAX_CUTOFFS = 12


@dataclass(frozen=True)
class Fixed:
    """The values of D to try, and nu if it is known."""

    deltas: Array
    exponent: float | None
    #: The power of n in the constant term, or None if there is no such term.
    constant: float | None

    @classmethod
    def of(
        cls, points: pd.DataFrame, delta: float | None, exponent: float | None, factor: float
    ) -> Fixed:
        for name, value in {"delta": delta, "exponent": exponent}.items():
            if not isinstance(value, numbers.Real | None):
                raise TypeError(f"{name} must be one number, not {value!r}")
        if delta is not None and not 0 < delta < np.inf:
            raise ResultError(f"delta, the exponent of a correction, must be above 0, not {delta}")
        if exponent is not None and not np.isfinite(exponent):
            raise ResultError(f"the exponent cannot be fixed at {exponent}")
        upper_half = scaled(points, 1)[:, len(points) // 2 :]
        growth = (slope_of(upper_half) if exponent is None else exponent) - factor
        deltas = DELTAS if delta is None else np.array([delta])
        return cls(deltas, exponent, factor if growth >= MIN_GROWTH else None)

    def terms_of(self, form: str) -> Array:
        constant = [] if self.constant is None else [(0, 0, self.constant)]
        others = [term for term in FORMS[form] if term != CONSTANT]
        return np.array([*others, *constant * (CONSTANT in FORMS[form])], float)


def scale_for(chi2: float, dof: float) -> float:
    """If a fit is bad, the errors are taken to be too small by this much."""
    return float(np.sqrt(chi2 / dof)) if chi2 > dof + 3 * np.sqrt(2 * dof) else 1.0


def scaled(points: pd.DataFrame, scale: float) -> Array:
    return np.array([points["size"], points["mean"], points["stderr"] * scale], float)


def fit_with_scale(points: pd.DataFrame, fixed: Fixed) -> tuple[pd.DataFrame, float]:
    models = _fit_full_form(fixed, scaled(points, 1))
    scale = scale_for(*models.loc[models["score"].idxmin(), ["chi2", "dof"]])
    return _fit_full_form(fixed, scaled(points, scale)) if scale > 1 else models, scale


def _fit_full_form(fixed: Fixed, data: Array) -> pd.DataFrame:
    models = _fit_forms([FULL_FORM], fixed, data)
    if models.empty:
        power = "a power" if fixed.exponent is None else f"the power {fixed.exponent:g}"
        raise TooLittleData(
            f"no form could be fitted: these means do not grow as {power} of the size"
        )
    return models


def fit_simpler_forms(fixed: Fixed, data: Array) -> pd.DataFrame:
    """A D that the user has fixed is in every form."""
    forms = [
        form
        for form, terms in FORMS.items()
        if form != FULL_FORM
        and (len(fixed.deltas) > 1 or CORRECTION in terms)
        and (fixed.constant is not None or CONSTANT not in terms)
    ]
    return best_of_each(_fit_forms(forms, fixed, data).assign(weight=0.0))


def _fit_forms(forms: list[str], fixed: Fixed, data: Array) -> pd.DataFrame:
    """A row for each form, cut-off and D whose fit settles."""
    n = data[0]
    cuts = [cut for cut in range(len(n) - MIN_SIZES + 1) if n[-1] >= MIN_SPAN * n[cut]]
    found = []
    for form in forms:
        terms = fixed.terms_of(form)
        name = form.removesuffix(" + c") if fixed.constant is None else form
        own_deltas = fixed.deltas if CORRECTION in FORMS[form] else np.array([np.nan])
        spread = SPREAD if form == FULL_FORM else np.inf
        for cut in cuts[:: -(-len(cuts) // MAX_CUTOFFS)]:
            fits = fit_powers(terms, own_deltas, data, cut, spread, fixed.exponent)
            dof = np.round(len(n) - cut - fits["freedom"]) - (len(own_deltas) > 1)
            found.append(
                {
                    **fits,
                    "form": [name] * len(dof),
                    "min_size": [as_size(n[cut])] * len(dof),
                    "dof": np.maximum(dof, 1) if form == FULL_FORM else dof,
                    "score": fits["chi2"] + fits["strain"] + PENALTY * cut,
                }
            )
    models = pd.DataFrame({name: [x for part in found for x in part[name]] for name in found[0]})
    return models[models["chi2"].notna() & (models["dof"] >= 1)].astype({"dof": int})
