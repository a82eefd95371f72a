"""Means and errors from users' own tables, which have a row for each animal or for each mean."""

from __future__ import annotations

import numbers
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..arguments import whole_number
from ..results.estimates import moments_from
from ..results.files import VALUES, Array, ResultError, require_known
from ..results.labels import name_of, unused
from .repeats import has_repeats

#: Columns that always tell ensembles apart.
LABELS = ("experiment", "lattice", "source", "side", "activity", "beta")
#: Columns that never do: they number the samples or their batches, or are built-in observables.
_NO_LABEL = re.compile(
    r"(seed|index)_*|run|batch|shard|file|replica|chain|sample|id|X|Unnamed: \d+|level_\d+"
    r"|(right_)?width|height|source_size|components|holes|hole_area|largest_hole|perimeter"
    r"|largest_component|bonds|gyration_\w+"
)


def summarise(
    data: object, observable: object, against: str, statistic: str | None = None
) -> tuple[pd.DataFrame, list[str]]:
    """A row for each ensemble, and the names of its labels other than the size.

    `observable` names a column of values, or the rows to take from a summary. A `statistic` of the
    values takes the place of their mean.
    """
    if not isinstance(observable, str):
        raise ResultError("a function of the means needs a Result; apply it to your own values")
    table = _as_table(data, observable, against)
    require_known(against, list(table), "columns")
    are_means = is_summary(table, observable)
    if are_means and statistic:
        raise ResultError(f"a table of means has no {statistic}; give a row for each sample")
    if are_means and "observable" in table:
        require_known(observable, set(table["observable"].astype(str)), "observables in the table")
        table = table[table["observable"] == observable]
    elif not are_means:
        require_known(observable, list(table), "columns")
    labels = _labels_in(table, against, VALUES if are_means else [observable], are_means)
    if "experiment" not in labels:
        absent = [name for name in ("lattice", "source") if name not in table]
        table = table.assign(**dict.fromkeys(absent, "any"))
        labels = list(dict.fromkeys(["lattice", "source", *labels]))
    lines = []
    for (*family, size), rows in table.groupby([*labels, against], observed=True):
        own = dict(zip([*labels, against], [*family, _size(size, against)]))
        if are_means:
            found = _mean_in(rows, own)
        else:
            found = _estimate(_values_in(rows, observable, own, against), statistic)
        lines.append([*own.values(), *found])
    return pd.DataFrame(lines, columns=[*labels, against, "samples", "mean", "stderr"]), labels


def is_summary(table: pd.DataFrame, observable: str) -> bool:
    return {"mean", "stderr"} <= set(table) and ("observable" in table or observable not in table)


def _as_table(data: object, observable: str, against: str) -> pd.DataFrame:
    if isinstance(data, Mapping):
        tables = [_with_size(given, observable, against, size) for size, given in data.items()]
        table = pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()
    elif isinstance(data, pd.DataFrame):
        table = _flat(data)
    else:
        raise TypeError(
            "fit takes a Result, a dict from sizes to lists of values, or a DataFrame, and not "
            f"{type(data).__name__}"
        )
    if table.empty:
        raise ResultError("there are no values to fit")
    return table


def _flat(table: pd.DataFrame) -> pd.DataFrame:
    """With the named levels of its index as columns."""
    levels = [name for name in table.index.names if name is not None and name not in table]
    return (
        (table.reset_index(levels) if levels else table).reset_index(drop=True).rename(columns=str)
    )


def _with_size(given: Any, observable: str, against: str, size: Any) -> pd.DataFrame:
    size = _size(size, against)
    if isinstance(given, pd.DataFrame):
        table = _flat(given)
        require_known(observable, list(table), "columns")
    else:
        values = np.asarray(list(given) if isinstance(given, Iterator) else given, float)
        if values.ndim != 1:
            raise ResultError(
                f"size {size:,} needs a list with one number for each animal, and has the shape "
                f"{values.shape}; fit_exponent takes means and errors"
            )
        table = pd.DataFrame({observable: values})
    table[against] = size
    return table


def _size(size: Any, against: str) -> float:
    if against != "size" and isinstance(size, numbers.Real):
        return size  # type: ignore[return-value]
    return whole_number("a size", size, 1)


def _labels_in(table: pd.DataFrame, against: str, values: list[str], are_means: bool) -> list[str]:
    """The columns that tell ensembles apart. The others may hold further values of each animal."""
    others = [name for name in table if name != against and name not in values]
    known = [*LABELS, *_exported_labels(list(table))]
    labels = [name for name in others if name in known]
    _require_filled(table, [*labels, against])
    ensembles = table.groupby([*labels, against], observed=True).ngroup().to_numpy()
    for name in others:
        if name not in labels and not _NO_LABEL.fullmatch(name):
            column = table[name].astype(str) if table[name].dtype == object else table[name]
            cells = pd.DataFrame({"ensemble": ensembles, "code": pd.factorize(column)[0]})
            cells = cells[cells["code"] >= 0]  # an observable that only some runs measured has gaps
            varies = len(cells.drop_duplicates()) > cells["ensemble"].nunique()
            if varies and (are_means or _is_by_design(cells)):
                labels.append(name)
    _require_filled(table, labels)
    return labels


def _require_filled(table: pd.DataFrame, names: list[str]) -> None:
    for name in names:
        if lost := table[name].isna().sum():
            raise ResultError(f"{name} is missing in {lost:,} of the rows")


def _exported_labels(columns: list[str]) -> list[str]:
    """`export` writes an experiment's labels first, up to the observable or the seed."""
    ends = [place for place, name in enumerate(columns) if re.fullmatch("observable|seed_*", name)]
    if not ends or "experiment" not in columns[:2]:
        return []
    end = columns.index("observable") if "observable" in columns else ends[-1]
    return columns[columns.index("experiment") : end]


def _is_by_design(cells: pd.DataFrame) -> bool:
    """Whether a column's values come in long blocks or in equal shares, unlike random ones."""
    counts = cells.value_counts()
    shares = counts.groupby("ensemble")
    if counts.min() >= 10 and shares.size().min() > 1 and (shares.nunique() == 1).all():
        return True
    changes = (cells.groupby("ensemble")["code"].diff().fillna(0) != 0).sum()
    repeats_by_chance = (counts**2).groupby("ensemble").sum() / shares.sum()
    by_chance = (shares.sum() - repeats_by_chance).sum()
    return bool(by_chance > 30 and changes < by_chance / 5)


def _mean_in(rows: pd.DataFrame, labels: dict[str, Any]) -> list[float]:
    """Of a summary. One that does not count its samples is taken to have enough."""
    if len(rows) > 1:
        raise ResultError(
            f"the table has {len(rows)} means for {name_of(labels)}. Keep one; to pool runs with "
            "different seeds, give their results together to fit or to export"
        )
    samples = _numbers(rows, "samples")[0] if "samples" in rows else np.inf
    mean, error = _numbers(rows, "mean")[0], _numbers(rows, "stderr")[0]
    if not (np.isfinite(mean) and samples >= 0 and (0 <= error < np.inf or samples < 2)):
        raise ResultError(f"{name_of(labels)} lacks a mean, an error or a number of samples")
    return [samples, mean, error]


def _values_in(rows: pd.DataFrame, column: str, labels: dict[str, Any], against: str) -> Array:
    values, size = _numbers(rows, column), f"{against} {labels[against]:,}"
    if lost := (~np.isfinite(values)).sum():
        raise ResultError(f"{lost:,} of the values of {size} are NaN or infinite")
    naming = [unused(name, [*labels, column]) for name in ("seed", "index")]
    is_named_twice = set(naming) <= set(rows) and rows.duplicated([*naming, column]).any()
    if is_named_twice or has_repeats(values):
        raise ResultError(
            f"samples of {size} occur more than once, which would make the errors too small. One "
            "seed always gives the same samples: drop the repeats, or give each run its own seed"
        )
    return values


def _estimate(values: Array, statistic: str | None) -> list[float]:
    """The number of samples, and their mean or other statistic with its error."""
    if statistic is None:
        return [len(values), values.mean(), pd.Series(values).sem()]
    moments = moments_from(values, np.ones_like(values), values.mean())
    return [len(values), *moments.unbiased(statistic)]


def _numbers(rows: pd.DataFrame, column: str) -> Array:
    try:
        return np.asarray(rows[column].astype(float))
    except (TypeError, ValueError) as error:
        raise ResultError(f"the column {column!r} holds more than numbers: {error}") from error
