"""The report's section on chains with `sweeps`: their autocorrelation times and traces."""

from __future__ import annotations

import math
from functools import partial

import pandas as pd

from .. import plot
from ..results.estimates import with_error
from ..results.files import NotMeasured
from ..results.labels import select
from ..results.result import Result
from . import figures
from .page import Page

_MOST_TRACES = 6


def add_chains(page: Page, result: Result) -> None:
    try:
        table = result.table("chains")
    except NotMeasured:
        return
    # By place, since a user's label may have taken the name of a column.
    labels = table[result.labels]
    name, variance, tau, error, effective = (column for _, column in table.iloc[:, -5:].items())
    page.section("Autocorrelation")
    page.text(
        "tau is the integrated autocorrelation time in sweeps, and 1/2 for independent states. "
        "Each chain should be many times as long. tau is unknown if the value is constant, or the "
        "chains are stuck or too short."
    )
    shown = {
        "observable": name,
        "tau": [with_error(*one) if one[0] > 0 else "unknown" for one in zip(tau, error)],
        "effective samples": [f"{count:,.0f}" if count > 0 else "" for count in effective],
    }
    lines = pd.concat([labels.astype(str), pd.DataFrame(shown)], axis=1)
    page.table(lines, "Table of autocorrelation times" if len(lines) > 24 else None)

    slowest_first = tau[variance > 0].fillna(math.inf).sort_values(ascending=False).index
    if slowest_first.empty:
        return
    (slowest,) = labels.loc[slowest_first[:1]].to_dict("records")
    names = name[select(labels.loc[slowest_first], **slowest).index][:_MOST_TRACES]
    page.figure(
        "traces",
        figures.of_panels([partial(plot.traces, result, one, where=slowest) for one in names]),
        "The first chains of the ensemble that mixes most slowly. At equilibrium they cover the "
        "same band, and each crosses it many times.",
    )
