"""`fit_limit`: the value of a statistic at infinite size. docs/limits.md gives the method."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ..results.estimates import with_error
from ..results.labels import Choice, Where, combined
from ..results.warning_codes import Finding
from .forms import MIN_SIZES, Fixed, scaled
from .joint import agreement, joint_estimate
from .origins import Origin
from .power_law import Fit, fit_exponent, lift_for, lowered, require_levelling_off, usable_points
from .size_series import Data, Observable
from .statistic_series import StatisticSeries


@dataclass(frozen=True, repr=False)
class LimitFit:
    """What `fit_limit` gives. Print it for a sentence.

    Attributes
    ----------
    limit : float
        The value at infinite size. Quote it with `error`.
    statistical, systematic : float
        The two parts of its error. The second comes from the unknown corrections to scaling.
    points : DataFrame
        The data and the curve of most weight, in the columns size, value, error and fitted.
        A joint fit has none of its own.
    min_size : float
        The smallest size that the curve was fitted to.
    scale : float
        What the errors were multiplied by, because no form fits or the lattices disagree.
    separate : dict of LimitFit
        Of a joint fit: each lattice's fit on its own.
    chance : float
        Of a joint fit: how often those would differ this much, if they were truly equal.
    findings : tuple
        The code and the text of each warning.
    subject : str
        What was fitted, such as "skewness of height".
    origin : dict
        What it was made from, as for a `Fit`.

    Examples
    --------
    >>> sizes = 2 ** np.arange(4, 15)
    >>> table = {"size": sizes, "value": 0.004 + 0.8 * sizes**-0.7, "error": 1e-5}
    >>> import pandas as pd
    >>> print(f"{da.fit_limit(pd.DataFrame(table)).limit:.3f}")
    0.004
    """

    limit: float
    statistical: float
    systematic: float
    points: pd.DataFrame = field(default_factory=pd.DataFrame)
    min_size: float = np.nan
    scale: float = 1
    separate: dict[str, LimitFit] = field(default_factory=dict)
    chance: float = np.nan
    findings: tuple[Finding, ...] = ()
    subject: str = ""
    origin: Origin = field(default_factory=dict)

    @property
    def error(self) -> float:
        """The total error of the limit: its two parts, added in quadrature."""
        return float(np.hypot(self.statistical, self.systematic))

    @property
    def warning_codes(self) -> list[str]:
        """A code for each warning that printing the fit shows."""
        return list(dict.fromkeys(finding.code for finding in self.findings))

    @property
    def note(self) -> str:
        """What else you must know to use the limit, if anything."""
        return "; ".join(finding.text for finding in self.findings)

    def __str__(self) -> str:
        remarks = [
            f"the limit {with_error(self.limit, self.error)} (total error {self.error:.2g}: "
            f"statistical {self.statistical:.2g}, systematic {self.systematic:.2g})"
        ]
        if self.separate and self.scale == 1:
            remarks.append(f"the lattices' own limits agree (p = {self.chance:.2f})")
        return "; ".join(filter(None, [*remarks, self.note]))

    def __repr__(self) -> str:
        return f"<LimitFit: {self}>"

    def as_dict(self) -> dict[str, Any]:
        """Give the numbers as plain Python values, ready for JSON.

        Returns
        -------
        dict
            The limit, its errors, the scale, the note, and the keys of ``origin``. A joint fit also
            has the chance, and under ``"lattices"`` each one's own limit.

        Examples
        --------
        >>> sizes = {"from": 8, "to": 1024, "factor": 2}
        >>> result = da.run({"sizes": sizes, "samples": 2000, "seed": 1})
        >>> da.fit_limit(result, "height", statistic="spread").as_dict()["options"]["statistic"]
        'spread'
        """
        plain = ("limit", "error", "statistical", "systematic", "scale", "note")
        numbers = {name: getattr(self, name) for name in plain}
        if self.separate:
            numbers["chance"] = self.chance
            numbers["lattices"] = {
                name: {"own_limit": one.limit, "own_error": one.error}
                for name, one in self.separate.items()
            }
        return numbers | self.origin


def fit_limit(
    result: Data,
    observable: Observable = "height",
    *,
    statistic: str | None = None,
    jointly: bool = False,
    control: bool = True,
    min_size: float = 8,
    delta: float | None = None,
    against: str = "size",
    where: Where | None = None,
    **labels: Choice,
) -> LimitFit:
    """Extrapolate a statistic, a formula or a table to infinite size, with corrections to scaling.

    Parameters
    ----------
    result : Result, DataFrame or dict
        Whatever `fit` takes. A table may also have the columns ``size``, ``value`` and ``error``,
        as those of ``Result.table("moments")``, `Result.quantiles` and `Result.derive_all` do.
    observable : str or callable
        A name, or a function of a result's means, as for `Result.derive`.
    statistic : str, optional
        ``"variance"``, ``"spread"``, ``"skewness"`` or ``"kurtosis"``. By default, the mean.
    jointly : bool
        Whether all lattices share one limit. A list of lattices does the same.
    control, min_size, delta, against, where, **labels
        As for `fit`.

    Returns
    -------
    LimitFit
        The limit and its error.

    Raises
    ------
    TooLittleData
        If fewer than 6 sizes over a factor of 16 are left, or the values do not level off.
    ResultError
        If the observable is unknown, or the labels do not choose one series of sizes.

    See Also
    --------
    limit_law : The same for quantiles.

    Examples
    --------
    >>> sizes = {"from": 8, "to": 4096, "factor": 2}
    >>> result = da.run({"sizes": sizes, "samples": 20_000, "seed": 1})
    >>> print(f"{da.fit_limit(result, 'height', statistic='spread').limit:.2f}")
    0.17
    >>> print(f"{da.fit_limit(result, lambda m: m['width'] / m['size'] ** 0.5).limit:.0f}")
    2
    """
    series = StatisticSeries.of(result, observable, statistic, against)
    chosen = combined(where, labels)
    families = series.chosen(chosen, jointly)
    each = {
        name: series.values.points(family, control, min_size, MIN_SIZES)
        for name, family in families.items()
    }
    found = limit_of(each, delta, series.values.factor(next(iter(families.values()))))
    options = {"statistic": statistic, "control": control, "min_size": min_size, "delta": delta}
    origin = series.origin(families, **options)
    return replace(found, subject=series.subject, origin=origin)


def limit_of(each: Mapping[str, pd.DataFrame], delta: float | None, factor: float = 0) -> LimitFit:
    """Of one series, or of several that share it. Each has the columns size, mean and stderr."""
    points = {
        name: usable_points(own["size"], own["mean"], own["stderr"], is_power=False)
        for name, own in each.items()
    }
    for own in points.values():
        require_levelling_off(own)
    lift = lift_for(pd.concat(points.values()))

    def fit_lifted(own: pd.DataFrame) -> Fit:
        columns = own["size"], own["mean"] + lift, own["stderr"]
        return fit_exponent(*columns, delta, compare=False, exponent=0, factor=factor)

    lifted = {name: fit_lifted(own) for name, own in points.items()}
    separate = {name: _as_limit(lowered(fit, lift)) for name, fit in lifted.items()}
    if len(separate) == 1:
        return next(iter(separate.values()))

    fixed = [Fixed.of(one.points, delta, 0, factor) for one in lifted.values()]
    data = [scaled(one.points, one.scale) for one in lifted.values()]
    limit, statistical, systematic = joint_estimate(fixed, data, "amplitude", "amplitude_error")
    scale, chance = agreement([(one.limit, one.error) for one in separate.values()])
    findings = [own.about(name) for name, one in separate.items() for own in one.findings]
    if scale > 1:
        text = (
            f"the lattices' own limits disagree (p = {chance:.2g}), so the errors were multiplied "
            f"by {scale:.1f}"
        )
        findings.insert(0, Finding("lattices-disagree", text))
    return LimitFit(
        limit - lift,
        scale * statistical,
        scale * systematic,
        scale=scale,
        separate=separate,
        chance=chance,
        findings=tuple(findings),
    )


def _as_limit(fit: Fit) -> LimitFit:
    findings = []
    if fit.scale > 1:
        text = f"no form fits well, so the errors were multiplied by {fit.scale:.1f}"
        findings.append(Finding("poor-fit", text))
    if "wrong-exponent" in fit.note_codes:
        findings.append(Finding("still-drifting", fit.note))
    return LimitFit(
        fit.amplitude,
        fit.amplitude_statistical,
        float(np.sqrt(max(fit.amplitude_error**2 - fit.amplitude_statistical**2, 0))),
        fit.points.rename(columns={"mean": "value", "stderr": "error"}),
        fit.best["min_size"],
        fit.scale,
        findings=tuple(findings),
    )
