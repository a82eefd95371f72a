"""A statistic by size, in the shape in which the fits take means."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..results.estimates import STATISTICS
from ..results.files import ResultError, files_kept_open, require_known
from ..results.labels import Choice, listed
from ..results.moments import moments_of
from ..results.result import Result
from .forms import MIN_SIZES
from .origins import Origin
from .size_series import Data, Family, Observable, SizeSeries, TooLittleData
from .user_tables import summarise

#: With fewer samples, a higher moment's error follows its value so closely as to bias a fit.
MIN_SAMPLES = 200
#: With this many, that error counts as much as the trend of all the sizes' errors.
SURE_SAMPLES = 20_000


@dataclass(frozen=True)
class StatisticSeries:
    #: The observable's plain means, which know the labels and the files.
    means: SizeSeries
    #: The same, with the statistic in the place of the mean.
    values: SizeSeries
    subject: str

    @classmethod
    def of(
        cls, data: Data, observable: Observable, statistic: str | None, against: str
    ) -> StatisticSeries:
        statistic = None if statistic == "mean" else statistic
        if statistic is not None:
            require_known(statistic, ["mean", *STATISTICS], "statistics")
        means = means_of(data, observable, statistic, against)
        name = means.observable if isinstance(means.observable, str) else "the formula"
        if isinstance(data, pd.DataFrame) and _has_estimates(data) and "observable" not in data:
            name = "the value"
        subject = f"{statistic} of {name}" if statistic else name
        if statistic is None or _has_estimates(data):
            return cls(means, means, subject)
        if not isinstance(means.observable, str):
            raise ResultError(f"a formula of means has no {statistic}; name an observable")
        if means.result is None:
            lines, _ = summarise(data, name, against, statistic)
        else:
            lines = _lines_of(means.result, means.lines, name, statistic)
        lines = lines[(lines["samples"] >= MIN_SAMPLES) & lines["stderr"].notna()]
        if lines.empty:
            raise TooLittleData(
                f"too little data: the {subject} takes {MIN_SAMPLES} samples at each size, and for "
                "a real number their rows"
            )
        families = lines.groupby(means.labels) if means.labels else [("", lines)]
        lines = pd.concat(_with_steady_errors(own, means.against) for _, own in families)
        return cls(means, replace(means, lines=lines, result=None), subject)

    def chosen(self, where: dict[str, Choice], jointly: bool) -> dict[str, Family]:
        """One family, or one for each lattice."""
        if jointly or len(listed(where.get("lattice"))) > 1:
            return self.means.lattices_to_join(where)
        return {"": self.means.family(where)}

    def origin(self, families: dict[str, Family], **options: Any) -> Origin:
        labels: dict[str, Choice] = {**next(iter(families.values()))}
        if is_joint := len(families) > 1:
            labels["lattice"] = list(families)
        return self.means.origin(labels, jointly=is_joint, **options)


def _with_steady_errors(lines: pd.DataFrame, against: str) -> pd.DataFrame:
    """A moment that comes out low tends to get a small error too, and so would pull a fit down."""
    lines = lines[(lines["stderr"] > 0) & (lines[against] > 0)]
    if len(lines) < MIN_SIZES:
        return lines
    sizes, samples, errors = lines[[against, "samples", "stderr"]].to_numpy(float).T
    own = np.log(errors * samples**0.5)
    sureness = samples / (samples + SURE_SAMPLES)
    trend = np.polyval(np.polyfit(np.log(sizes), own, 2, w=sureness**0.5), np.log(sizes))
    steady = sureness * own + (1 - sureness) * trend
    return lines.assign(stderr=np.exp(steady) / samples**0.5)


def means_of(data: Data, observable: Observable, statistic: str | None, against: str) -> SizeSeries:
    """In a table of estimates, the values of the statistic stand for the means."""
    if isinstance(data, pd.DataFrame) and _has_estimates(data):
        data = _as_summary(data, statistic)
    return SizeSeries.of(data, observable, against)


def _has_estimates(data: Data) -> bool:
    return isinstance(data, pd.DataFrame) and {"value", "error"} <= set(data)


def _as_summary(table: pd.DataFrame, statistic: str | None) -> pd.DataFrame:
    if "statistic" in table and statistic is not None:
        require_known(statistic, set(table["statistic"]), "statistics in the table")
        table = table[table["statistic"] == statistic]
    known = table.replace("", np.nan).dropna(subset=["value", "error"])
    return known.rename(columns={"value": "mean", "error": "stderr"})


@files_kept_open()
def _lines_of(result: Result, lines: pd.DataFrame, name: str, statistic: str) -> pd.DataFrame:
    found = [moments_of(result, name, labels) for labels in lines[result.labels].to_dict("records")]
    values, errors = zip(*(one.unbiased(statistic) for one in found))
    return lines.assign(samples=[one.samples for one in found], mean=values, stderr=errors)
