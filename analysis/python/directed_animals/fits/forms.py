"""The forms of a power law with corrections, each fitted for every cut-off and exponent D."""

from __future__ import annotations

import math
import numbers
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..results.files import Array, ResultError
from .averaging import best_of_each
from .delta_grid import DELTAS, Columns, over_delta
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
#: The full form goes on, with terms in n to the minus 3D, 1 + D, 2 and 3.
FURTHER = [(1, -3, 0), (1, -1, -1), (1, 0, -2), (1, 0, -3)]

#: The chi-square that a size must save to be left out.
PENALTY = 5
#: At the cut-off, each correction of the full form is taken to be 0 +- this share of the mean.
#: Without some such bound, a few sizes let huge terms cancel, and give no exponent at all.
SPREAD = 0.3
#: The same for the term in n^-2D, which is about the square of the leading correction.
SQUARED_SPREAD = 0.05
#: The same for the further terms, at the smallest size. It falls as 1/n from there to the cut-off.
#: Data that are far less precise than this do not feel those terms.
FURTHER_SPREAD = 0.0045

#: Below this exponent, the constant c is no correction, and is left out. At 0 it could not be told
#: from the amplitude, and below 0 it would outgrow the power.
MIN_GROWTH = 0.1
#: Such means are mostly ratios of others that grow. They inherit the constants of those, as a
#: correction that falls like their inverse. This term of the full form stands for it.
INHERITED = (1, 0, -0.75)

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
        terms: list[tuple[float, ...]] = [term for term in FORMS[form] if term != CONSTANT]
        if CONSTANT in FORMS[form] and self.constant is not None:
            terms.append((0, 0, self.constant))
        elif form == FULL_FORM:
            terms.append(INHERITED)
        return np.array(terms + FURTHER if form == FULL_FORM else terms, float)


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
            + ". `fit_limit` finds a limit that may be near 0" * (fixed.exponent == 0)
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


def cuts_for(sizes: Array) -> NDArray[np.int64]:
    """How many sizes each cut-off leaves out."""
    cuts = np.flatnonzero(sizes[-1] >= MIN_SPAN * sizes[: len(sizes) - MIN_SIZES + 1])
    return cuts[:: math.ceil(len(cuts) / MAX_CUTOFFS)]


def spreads_at(cutoffs: Array, smallest: float, terms: int) -> Array:
    """For the terms of the full form, with a row for each cut-off."""
    spreads = np.full((len(cutoffs), terms), SPREAD)
    spreads[:, FORMS[FULL_FORM].index(SQUARED)] = SQUARED_SPREAD
    spreads[:, -len(FURTHER) :] = FURTHER_SPREAD * smallest / cutoffs[:, None]
    return spreads


def fit_form(
    form: str, fixed: Fixed, data: Array, cuts: NDArray[np.int64], deltas: Array
) -> Columns:
    """A fit for each pair of a cut-off and a D, with its score. The least score is the best."""
    n, terms = data[0], fixed.terms_of(form)
    spreads = spreads_at(n[cuts], n[0], len(terms)) if form == FULL_FORM else np.inf
    fits = fit_powers(terms, deltas, data, cuts, spreads, fixed.exponent)
    return {**fits, "score": fits["chi2"] + fits["strain"] + PENALTY * cuts}


def _fit_forms(forms: list[str], fixed: Fixed, data: Array) -> pd.DataFrame:
    """A row for each form, cut-off and D whose fit settles."""
    n = data[0]
    tables = []
    for form in forms:
        deltas = fixed.deltas if CORRECTION in FORMS[form] else np.array([np.nan])
        fits = over_delta(partial(fit_form, form, fixed, data), cuts_for(n), deltas)
        dof = np.round(len(n) - fits["cut"] - fits["freedom"]) - (len(deltas) > 1)
        described = {
            "form": form.removesuffix(" + c") if fixed.constant is None else form,
            "min_size": [as_size(size) for size in n[fits["cut"]]],
            "dof": np.maximum(dof, 1) if form == FULL_FORM else dof,
            "curve": list(fits["curve"]),
        }
        tables.append(pd.DataFrame(fits | described))
    models = pd.concat([table for table in tables if len(table)] or tables, ignore_index=True)
    return models[models["dof"] >= 1].astype({"dof": int})
