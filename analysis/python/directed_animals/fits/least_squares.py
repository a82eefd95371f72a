"""One sum of powers of n, fitted to means, for many cut-offs and values of D at once."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..results.files import Array

MAX_STEPS = 25


def fit_powers(
    terms: Array,
    deltas: Array,
    data: Array,
    cut: ArrayLike,
    spread: ArrayLike,
    exponent: float | None = None,
) -> dict[str, Array]:
    """Weighted least squares on the columns of `data` (size, mean, error) from number `cut` on.

    There is a fit for each of the `deltas`, and `cut` is one number or one for each fit.

    A term is a power of n, whose exponent is its row of `terms` times (nu, D, 1). At the cut-off,
    every term but the first is taken to be 0, with an error of `spread` times the mean there.
    `spread` is one number, or one for each term, or a row of those for each fit. `strain` is what
    that adds to the chi-square, and `freedom` is how many parameters the data fix.

    The sum is linear in all but nu. Each step solves for the coefficients and a change in nu,
    unless `exponent` fixes that.
    """
    n, mean, error = data
    count, is_free = len(deltas), exponent is None
    cuts = np.broadcast_to(cut, count)
    weights = (np.arange(len(n)) >= cuts[:, None]) / error
    allowance = np.broadcast_to(spread, (count, len(terms))) * np.abs(mean[cuts, None])
    offsets = np.nan_to_num(deltas)[:, None] * terms[:, 1] + terms[:, 2]
    log_n = np.log(n)
    nu = _slopes_from(cuts, data) if is_free else np.full(count, exponent, float)
    growing = np.tile(mean, (count, 1))  # the terms that depend on nu
    solution, errors = np.zeros((2, count, len(terms) + 1))
    chi2, strain, freedom = np.full((3, count), np.nan)
    curves = growing.copy()
    going = np.arange(count)
    with np.errstate(all="ignore"):  # a fit that runs away never settles, and is dropped
        for step in range(MAX_STEPS):
            exponents = nu[going, None] * terms[:, 0] + offsets[going]
            powers = np.exp(exponents[:, None, :] * log_n[:, None])
            by_nu = growing[going] * log_n * is_free
            design = np.concatenate([by_nu[..., None], powers], axis=2) * weights[going, :, None]
            stiffness = np.zeros((len(going), len(terms) + 1))
            at_cutoff = powers[np.arange(len(going)), cuts[going]]
            stiffness[:, 2:] = (at_cutoff / allowance[going])[:, 1:]
            solution[going], errors[going], freedom[going] = solve_stiffly(
                design, mean * weights[going], stiffness
            )
            parts = powers * solution[going, None, 1:]
            growing[going], curves[going] = parts @ terms[:, 0], parts.sum(axis=2)
            residuals = (mean - curves[going] - by_nu * solution[going, :1]) * weights[going]
            is_small = np.abs(solution[going, 0]) < 1e-4 * errors[going, 0]
            is_settled = is_small & (step > 0) if is_free else np.full(len(going), True)
            # Where the first term does not lead, nu is not the exponent of the growth.
            leads = np.abs(parts[:, -1, 0] / mean[-1] - 1) < 0.5
            chi2[going] = np.where(is_settled & leads, np.sum(residuals**2, axis=1), np.nan)
            strain[going] = np.sum((stiffness * solution[going]) ** 2, axis=1)
            nu[going] += np.clip(solution[going, 0], -0.1, 0.1)
            if len(going := going[~is_settled]) == 0:
                break
    return {
        "delta": deltas,
        "exponent": nu,
        "error": errors[:, 0] * is_free,
        "amplitude": solution[:, 1],
        "amplitude_error": errors[:, 1],
        "correction": solution[:, min(2, len(terms))],  # in the forms whose second term it is
        "correction_error": errors[:, min(2, len(terms))],
        "chi2": chi2,
        "strain": strain,
        "freedom": freedom,
        "curve": curves,
    }


def slope_of(data: Array) -> float:
    """Of the straight line on log-log axes."""
    n, mean, error = np.abs(data)
    return float(np.polyfit(np.log(n), np.log(mean), 1, w=mean / error)[0])


def _slopes_from(cuts: Any, data: Array) -> Any:
    different, places = np.unique(cuts, return_inverse=True)
    return np.take([slope_of(data[:, cut:]) for cut in different], places)


def solve_stiffly(design: Array, target: Array, stiffness: Array) -> tuple[Any, Any, Any]:
    """A stack of least-squares problems whose columns differ greatly in scale. Each parameter is
    also taken to be 0, with an error of 1 / its stiffness.

    Gives the parameters, their errors, and how many of them the data fix.
    """
    count, rows, columns = design.shape
    norms = np.linalg.norm(design, axis=1)
    norms[norms == 0] = 1  # a parameter that the data do not see stays 0
    ridge = stiffness / norms + 1e-12  # two terms may coincide
    system = np.zeros((count, rows + columns, columns + 1))
    system[:, :rows, :columns] = design / norms[:, None]
    system[:, :rows, columns] = target
    system[:, rows + np.arange(columns), np.arange(columns)] = ridge
    triangle = np.asarray(np.linalg.qr(system, mode="r"))[:, :columns]
    inverse = np.linalg.inv(triangle[..., :columns])
    solution = (inverse @ triangle[..., columns:])[..., 0]
    errors = np.linalg.norm(inverse, axis=2)
    return solution / norms, errors / norms, columns - np.sum((ridge * errors) ** 2, axis=1)
