"""An animal's cells, from an array, a table or a CSV file."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ..results.csv_files import read_csv
from ..results.warning_codes import level_of_user

Cells: TypeAlias = "ArrayLike | Mapping[str, ArrayLike] | str | os.PathLike[str]"

#: What `animals draw --count`, pandas and R call a column that numbers animals or rows.
_INDEX = re.compile(r"index|level_\d+|unnamed: \d+|\.\.\.\d+|")


def first_animal(cells: Cells) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
    """Two or three coordinates for each of its cells, and which rows of `cells` those are."""
    table = _as_table(cells)
    if table is None:
        points = _whole_numbers(np.asarray(cells))
        return points, np.ones(len(points), bool)
    table = table.rename(columns=lambda name: str(name).strip().lower())
    is_drawn = table.notna().any(axis=1).to_numpy(copy=True)
    table = table[is_drawn]
    coordinates = table[_coordinates_among(list(table.columns))]
    points = _whole_numbers(coordinates.to_numpy())
    # An index may also just number the rows. Then no cell occurs twice.
    if "index" in table and table["index"].nunique() > 1 and coordinates.duplicated().any():
        first = table["index"].iloc[0]
        warnings.warn(
            f"the table holds {table['index'].nunique():,} animals, and the one with the index "
            f"{first} is drawn. Choose one as in cells[cells['index'] == {first}]",
            stacklevel=level_of_user(),
        )
        is_first = (table["index"] == first).to_numpy()
        is_drawn[is_drawn.copy()] = is_first
        points = points[is_first]
    return points, is_drawn


def _as_table(cells: Cells) -> pd.DataFrame | None:
    if isinstance(cells, str | os.PathLike):
        return read_csv(cells)
    if isinstance(cells, pd.DataFrame):
        return cells
    if isinstance(cells, Mapping) or (isinstance(cells, np.ndarray) and cells.dtype.names):
        return pd.DataFrame(cells)
    if hasattr(cells, "columns"):  # the table of another library, such as Polars
        return pd.DataFrame(np.asarray(cells), columns=list(cells.columns))
    return None


def _coordinates_among(names: list[str]) -> list[str]:
    """By name, or else in their order, if nothing but an index stands beside them."""
    if len(set(names)) == len(names):
        if {"x", "y"} <= set(names):
            return ["x", "y", *[name for name in ("layer", "z") if name in names][:1]]
        others = [name for name in names if not _INDEX.fullmatch(name)]
        if len(others) in (2, 3) and not all(
            re.fullmatch(r"-?\d+(\.\d+)?", name) for name in others
        ):
            return others
        if others in (["0", "1"], ["0", "1", "2"]):
            return others
    raise ValueError(
        "a table of cells needs one column called x and one called y, and in three dimensions one "
        f"called layer; this has {names}. Given the name of a CSV file, `picture` finds its "
        "separator and header"
    )


def _whole_numbers(points: NDArray[Any]) -> NDArray[np.int64]:
    if points.shape[1:] not in ((2,), (3,)) or len(points) == 0:
        raise ValueError(
            "cells must be whole numbers, with a row of two or three for each cell; these have the "
            f"shape {points.shape}"
        )
    if points.dtype.kind not in "iu":
        given = points.ravel()
        points = pd.to_numeric(pd.Series(given), "coerce").to_numpy(float).reshape(points.shape)
        is_wrong = ~(np.abs(points) < 2**53) | (points != np.round(points))
        if is_wrong.any():
            place = is_wrong.argmax()
            raise ValueError(
                f"cells must be whole numbers, but cell {place // points.shape[1] + 1:,} has "
                f"'{given[place]}'"
            )
    return points.astype(np.int64, copy=False)
