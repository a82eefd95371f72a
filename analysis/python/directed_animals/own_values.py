"""Means and errors of values that users have measured themselves, one for each animal."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from .arguments import whole_number
from .files import ResultError, require_known

_COLUMNS = ["lattice", "source", "size", "samples", "mean", "stderr"]


def summarise(data: object, observable: object) -> pd.DataFrame:
    """A row for each ensemble. `observable` names the column of any table."""
    if callable(observable):
        raise ResultError("a function of the means needs a Result; apply it to your own values")
    rows = []
    for (lattice, source, size), given in _ensembles_in(data):
        values = _values_in(given, str(observable), size)
        rows.append([lattice, source, size, len(values), values.mean(), values.sem()])
    if not rows:
        raise ResultError("there are no values to fit")
    return pd.DataFrame(rows, columns=_COLUMNS).sort_values(
        "size", kind="stable", ignore_index=True
    )


def _ensembles_in(data: object) -> Iterator[tuple[tuple[Any, Any, int], Any]]:
    if isinstance(data, pd.DataFrame):
        table = data.reset_index("size") if "size" in data.index.names else data
        require_known("size", list(map(str, table)), "columns")
        keys = [table.get(name, np.full(len(table), "any")) for name in _COLUMNS[:3]]
        for (lattice, source, size), rows in table.groupby(keys, dropna=False, observed=True):
            yield (lattice, source, whole_number("a size", size, 1)), rows
    elif isinstance(data, Mapping):
        for size, values in data.items():
            yield ("any", "any", whole_number("a size", size, 1)), values
    else:
        raise TypeError(
            "fit takes a Result, a dict from sizes to lists of values, or a DataFrame, and not "
            f"{type(data).__name__}"
        )


def _values_in(given: Any, column: str, size: int) -> pd.Series:
    if isinstance(given, pd.DataFrame):
        require_known(column, list(map(str, given)), "columns")
        given = given[column]
    values = np.asarray(list(given) if isinstance(given, Iterator) else given, float)
    if values.ndim != 1:
        raise ResultError(
            f"size {size:,} needs a list with one number for each animal, and has the shape "
            f"{values.shape}; fit_exponent takes means and errors"
        )
    if lost := (~np.isfinite(values)).sum():
        raise ResultError(f"{lost:,} of the values of size {size:,} are NaN or infinite")
    return pd.Series(values)
