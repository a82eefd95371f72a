"""Numbers and fits in words."""

from __future__ import annotations

import math

import pandas as pd
from scipy.special import chdtrc

from .fitting import Fit
from .linear import LINEAR_FORM, LinearFit


def with_error(value: float, error: float) -> str:
    """0.81733(12), or 8.89(26)e6: the error is in units of the last place."""
    if not 0 < error < math.inf:
        return f"{value:.8g}"
    places = 1 - math.floor(math.log10(float(f"{error:.2g}")))
    digits = f"({error * 10.0**places:.0f})"
    if places >= 0:
        return f"{value:.{places}f}{digits}"
    power = max(math.floor(math.log10(max(abs(value), error))), -places)
    return f"{value / 10**power:.{power + places}f}{digits}e{power}"


def describe_fit(fit: Fit) -> str:
    remarks = [
        f"the exponent {with_error(fit.exponent, fit.error)} (total error {fit.error:.2g}: "
        f"statistical {fit.statistical:.2g}, "
        f"systematic {fit.systematic:.2g}) and the amplitude "
        f"{with_error(fit.amplitude, fit.amplitude_error)}"
    ]
    if fit.scale > 1:
        remarks.append(f"no form fits well, so the errors were multiplied by {fit.scale:.1f}")
    return "; ".join([*remarks, fit.note] if fit.note else remarks)


def describe_slope(fit: LinearFit) -> str:
    doubt = "; that is a poor fit, and the error was scaled up" if fit.chance < 0.01 else ""
    return (
        f"{with_error(fit.slope, fit.error)} for each cell ({LINEAR_FORM} from size "
        f"{fit.min_size:,}; chi-square {fit.chi2:.1f} for {fit.dof}){doubt}"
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
