"""The report's section on distributions at infinite size."""

from __future__ import annotations

import contextlib
import warnings
from functools import partial

import pandas as pd

from .. import plot
from ..fits.forms import MIN_SIZES
from ..fits.limit_laws import limit_law
from ..fits.limits import LimitFit, fit_limit
from ..fits.size_series import Family, SizeSeries
from ..results.estimates import with_error
from ..results.files import ResultError
from ..results.labels import name_of, select
from ..results.result import Result
from ..results.warning_codes import ResultWarning
from . import figures
from .page import Page

_RATIOS = ("spread", "skewness", "kurtosis")
_PROBABILITIES = (0.01, 0.1, 0.25, 0.5, 0.75, 0.9, 0.99)
#: More families than this are left to the commands, since each takes a while.
_MOST_FAMILIES = 8


def add_limits(page: Page, result: Result, against: str) -> None:
    """Of each observable that varies, and has its distribution at enough sizes."""
    page.section("Limit laws")
    for name in result.observables:
        series = SizeSeries.of(result, name, against)
        families = {
            name_of(family): family
            for family in series.families()
            if (select(series.lines, **family)["stderr"] > 0).sum() >= MIN_SIZES
        }
        if len(families) <= _MOST_FAMILIES:
            _add_observable(page, result, name, families, against)


def _add_observable(
    page: Page, result: Result, name: str, families: dict[str, Family], against: str
) -> None:
    ratios: dict[str, dict[str, LimitFit]] = {statistic: {} for statistic in _RATIOS}
    laws = {}
    for title, family in families.items():
        for statistic, fits in ratios.items():
            with contextlib.suppress(ResultError):
                fits[title] = fit_limit(
                    result, name, statistic=statistic, against=against, where=family
                )
        with contextlib.suppress(ResultError), warnings.catch_warnings():
            warnings.simplefilter("ignore", ResultWarning)
            laws[title] = limit_law(
                result, name, _PROBABILITIES, scale="standard", against=against, where=family
            )
    lines = [
        [title, statistic, with_error(fit.limit, fit.error), fit.note]
        for statistic, fits in ratios.items()
        for title, fit in fits.items()
    ]
    if not lines:
        return
    page.text(f"The shape of the distribution of {name} at infinite size, with total errors:")
    table = pd.DataFrame(lines, columns=["ensembles", "statistic", "limit", "warning"])
    page.table(table if table["warning"].any() else table.drop(columns="warning"))
    page.warnings([f"{title}: {text}" for title in laws for text in laws[title].attrs["warnings"]])
    panels = [partial(plot.limit, ratios["skewness"])] if ratios["skewness"] else []
    panels += [partial(plot.limit_law, laws)] if laws else []
    caption = f"How the skewness of {name} approaches its limit, and the quantiles there."
    page.figure(f"{name}-limit", figures.of_panels(panels), caption)
