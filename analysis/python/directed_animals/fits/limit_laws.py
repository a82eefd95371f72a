"""`limit_law`: the quantiles of a scaled observable at infinite size."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..results.labels import Choice, Where, combined, one_name
from ..results.laws import with_findings
from ..results.quantiles import checked_probabilities
from ..results.result import Result
from ..results.warning_codes import Finding
from .limits import LimitFit, limit_of
from .size_series import Family, TooLittleData
from .statistic_series import MIN_SAMPLES, StatisticSeries

PERCENTILES = np.arange(1, 100) / 100


def limit_law(
    result: Result,
    observable: str = "height",
    probabilities: float | Iterable[float] = PERCENTILES,
    *,
    scale: str | None = "mean",
    jointly: bool = False,
    min_size: float = 8,
    delta: float | None = None,
    against: str = "size",
    where: Where | None = None,
    **labels: Choice,
) -> pd.DataFrame:
    """Extrapolate the quantiles of a scaled observable to infinite size.

    Each is fitted on its own, as by `fit_limit`. They come from the same samples, so the errors of
    neighbouring ones are strongly correlated.

    Parameters
    ----------
    result : Result
        With 6 sizes or more.
    observable : str
        A scalar observable.
    probabilities : float or list of float
        By default, 0.01, 0.02, ... 0.99.
    scale : str or None
        As for `Result.quantiles`, but ``"mean"`` by default.
    jointly : bool
        Whether all lattices share one law. A list of lattices does the same.
    min_size, delta, against, where, **labels
        As for `fit`.

    Returns
    -------
    DataFrame
        The columns probability, value and error, which is the total one. Both are NaN where too few
        sizes have that quantile. A joint law also has ``chance``: how often the lattices' own
        limits would differ this much, if they were truly equal. Its ``attrs`` have ``warnings``,
        ``warning_codes``, and the version, inputs and options that it was made from.

    Raises
    ------
    TooLittleData
        If no quantile can be extrapolated.
    ResultError
        As for `Result.quantiles`, or if the labels do not choose one series of sizes.

    Warns
    -----
    ResultWarning
        If some quantiles fit poorly, still drift, or differ between the lattices.

    Examples
    --------
    >>> sizes = {"from": 8, "to": 4096, "factor": 2}
    >>> result = da.run({"sizes": sizes, "samples": 20_000, "seed": 1})
    >>> da.limit_law(result, "height", [0.1, 0.5])["value"].round(1).tolist()
    [0.8, 1.0]
    """
    if not isinstance(result, Result):
        raise TypeError("limit_law takes a Result; for a table of quantiles, use fit_limit")
    name, wanted = one_name(observable, result.names), checked_probabilities(probabilities)
    series = StatisticSeries.of(result, name, None, against)
    families = series.chosen(combined(where, labels), jointly)
    quantiles = {
        lattice: _quantiles(result, name, wanted, scale, family, series.means.against)
        for lattice, family in families.items()
    }
    fits: list[LimitFit] = []
    failures = []
    for probability in wanted:
        each = {
            lattice: own[(own["probability"] == probability) & (own["size"] >= min_size)]
            for lattice, own in quantiles.items()
        }
        try:
            fits.append(limit_of(each, delta))
        except TooLittleData as error:
            fits.append(LimitFit(np.nan, np.nan, np.nan))
            failures.append(error)
    if len(failures) == len(wanted):
        raise failures[len(failures) // 2]

    law = pd.DataFrame({"probability": wanted})
    law[["value", "error"]] = [(one.limit, one.error) for one in fits]
    if len(families) > 1:
        law["chance"] = [one.chance for one in fits]
    options = {"scale": scale, "min_size": min_size, "delta": delta}
    law.attrs.update(series.origin(families, probabilities=wanted.tolist(), **options))
    return with_findings(law, _findings(wanted.tolist(), fits))


def _quantiles(
    result: Result,
    name: str,
    probabilities: Iterable[float],
    scale: str | None,
    family: Family,
    against: str,
) -> pd.DataFrame:
    """With the columns probability, size, mean and stderr."""
    own = {label: value for label, value in family.items() if label in result.labels}
    means = result.table("summary", name, where=own)
    sizes = means.loc[means["samples"] >= MIN_SAMPLES, against].tolist()
    if sizes:
        table = result.quantiles(
            name, set(probabilities), scale=scale, where=own | {against: sizes}
        )
        table = table[[against, *table.columns[-4:]]]
        table = table.set_axis(["size", "probability", "samples", "mean", "stderr"], axis=1)
        table = table[table["samples"] >= MIN_SAMPLES]  # a real value has only its rows
    if not sizes or table.empty:
        raise TooLittleData(
            f"too little data: a limit law takes {MIN_SAMPLES} samples at each size"
        )
    return table.drop(columns="samples")


def _findings(probabilities: list[float], fits: list[LimitFit]) -> list[Finding]:
    """One for each code, with the first probability that has it as the example."""
    by_code: dict[str, dict[float, str]] = {}
    for probability, fit in zip(probabilities, fits):
        for code, text in fit.findings:
            by_code.setdefault(code, {}).setdefault(probability, text)
    found = []
    for code, texts in by_code.items():
        probability, text = next(iter(texts.items()))
        more = f", and likewise at {len(texts) - 1} more of {len(fits)}" * (len(texts) > 1)
        found.append(Finding(code, f"at the probability {probability:g}, {text}{more}"))
    return found
