"""Numbers and fits in words."""

from __future__ import annotations

import math

import pandas as pd
from scipy.special import chdtrc

from .fitting import Fit


def with_error(value: float, error: float) -> str:
    """0.81733(12): the error is in units of the last place."""
    if not 0 < error < math.inf:
        return f"{value:.8g}"
    places = max(1 - math.floor(math.log10(error)), 0)
    return f"{value:.{places}f}({error * 10**places:.0f})"


def describe_fit(fit: Fit) -> str:
    doubt = (
        f"; no form fits well, so the errors were multiplied by {fit.scale:.1f}"
        if fit.scale > 1
        else ""
    )
    return (
        f"the exponent {with_error(fit.exponent, fit.error)} (total error {fit.error:.2g}: "
        f"statistical {fit.statistical:.2g}, "
        f"systematic {fit.systematic:.2g}) and the amplitude "
        f"{with_error(fit.amplitude, fit.amplitude_error)}{doubt}"
    )


def table_of_fits(fits: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "form": fits["form"],
            "from size": fits["min_size"],
            "exponent": [with_error(*pair) for pair in zip(fits["exponent"], fits["error"])],
            "best D": ["" if math.isnan(delta) else f"{delta:.3f}" for delta in fits["delta"]],
            "chi-square": fits["chi2"].map("{:.1f}".format),
            "dof": fits["dof"],
            "p": chdtrc(fits["dof"], fits["chi2"]).map("{:.2f}".format),
            "weight": fits["weight"].map("{:.3f}".format),
        }
    )
