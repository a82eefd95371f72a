"""Checks what a plug-in gives, and says what is wrong when it fails."""

from __future__ import annotations

import numbers
import os
import traceback
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

MAX_BINS = 1 << 20
_CYTHON = (".pyx", ".pxd", ".pxi")

#: A value must be smaller than this in size. The limits are those of the engine's ValueType.
_LIMITS = {"integer": 2.0**31, "large_integer": 2.0**53, "real": 2.0**63}
_NUMBERS = (float, int, np.integer, np.floating, np.bool_, numbers.Real)


class BadValue(Exception):
    """Its message is all that there is to say."""


def scalar(value: Any, kind: str, name: str) -> float:
    if not isinstance(value, _NUMBERS):
        if isinstance(value, np.ndarray) and value.ndim == 0:
            _check_unmasked(value, name)
            return scalar(value.item(), kind, name)
        advice = "; for a profile, annotate it as np.ndarray" if is_profile(value) else ""
        raise BadValue(f"{name} is {_described(value)}, and not a number{advice}")
    number, limit = float(value), _LIMITS[kind]
    if not -limit < number < limit:
        if np.isnan(number):
            raise BadValue(f"{name} is NaN")
        advice = "; annotate it as np.int64 or float" if kind == "integer" else ""
        raise BadValue(f"{name} is {number}, and must be below {limit:.3g} in size{advice}")
    if kind != "real" and not number.is_integer():
        raise BadValue(f"{name} is {number}, but is annotated as a whole number")
    return number


def is_profile(value: Any) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0


def profile(value: Any, name: str) -> NDArray[np.float64]:
    array = np.asarray(value) if is_profile(value) else None
    if array is None or array.ndim != 1 or array.dtype.kind not in "biuf":
        raise BadValue(f"{name} is {_described(value)}, and not a one-dimensional array of numbers")
    if array is not value:
        _check_unmasked(value, name)
        _check_index(value, name)
    if len(array) > MAX_BINS:
        raise BadValue(f"{name} has {len(array):,} bins, and the limit is {MAX_BINS:,}")
    bins: NDArray[np.float64] = array.astype(np.float64)
    if len(bins) and not np.abs(bins).max() < _LIMITS["real"]:
        worst = int(np.abs(bins).argmax())
        scalar(bins[worst], "real", f"bin {worst} of {name}")
    return bins


def _check_unmasked(value: Any, name: str) -> None:
    if np.ma.is_masked(value):  # type: ignore[no-untyped-call, unused-ignore]
        raise BadValue(f"{name} has a masked value; give a number in its place, as with filled(0)")


def _check_index(value: Any, name: str) -> None:
    if hasattr(value, "reindex") and list(value.index) != list(range(len(value))):
        raise BadValue(
            f"{name} is a Series whose index is not 0, 1, 2, ..., but bins are known by their "
            "place; use reindex(range(bins), fill_value=0), or to_numpy() if the order is right"
        )


def by_name(answer: Any, own_name: str) -> Mapping[str, Any]:
    """The outputs of an experiment. A single one takes the experiment's name."""
    if isinstance(answer, dict | Mapping):
        return answer
    return answer._asdict() if hasattr(answer, "_asdict") else {own_name: answer}


class Column:
    """The values of one output."""

    def __init__(self, name: str, kind: str) -> None:
        self._name, self._kind = name, kind
        self.is_profile = kind == "profile"
        self._values: list[Any] = []

    def add(self, value: Any) -> None:
        if self.is_profile:
            self._values.append(profile(value, self._name))
        else:
            self._values.append(scalar(value, self._kind, self._name))

    def add_numbers(self, numbers: NDArray[np.float64]) -> None:
        is_sound = np.abs(numbers) < _LIMITS[self._kind]
        if self._kind != "real":
            is_sound &= numbers == np.round(numbers)
        if not is_sound.all():
            self.add(numbers[is_sound.argmin()])  # which says what is wrong
        self._values += numbers.tolist()

    def words(self) -> list[bytes]:
        """How many values each sample has, and all of them."""
        if self.is_profile:
            counts, flat = list(map(len, self._values)), np.concatenate(self._values)
        else:
            counts, flat = [1] * len(self._values), np.array(self._values)
        return [np.array(counts, np.uint64).tobytes(), flat.tobytes()]


def add_row(answer: Mapping[str, Any], columns: Mapping[str, Column]) -> None:
    if answer.keys() != columns.keys():
        refuse_names(answer, columns)
    for name, column in columns.items():
        column.add(answer[name])


def refuse_names(answer: Mapping[str, Any], columns: Mapping[str, Column]) -> NoReturn:
    raise BadValue(
        f"it gave {list(answer)} in place of {list(columns)}; every sample must have the same names"
    )


def explained(error: BaseException) -> str:
    """With the last place in the user's own code that it passed through."""
    if isinstance(error, BadValue):
        return str(error)
    text = f"{type(error).__name__}: {error}".removesuffix(": ")
    if "read-only" in text:
        text += "; to change the cells, work on cells.copy()"
    places = [f for f in traceback.extract_tb(error.__traceback__) if is_users(f.filename)]
    if not places:
        return text
    place = places[-1]
    return f"{text} (line {place.lineno} of {Path(place.filename).name}, in {place.name})"


def is_users(file: str) -> bool:
    """False for the files of Python, of installed packages and of this one."""
    path = Path(file).absolute()
    # Compiled parts of NumPy and pandas name files that do not exist.
    if file.startswith(("<frozen", "<__array_function__")) or path.suffix in _CYTHON:
        return False
    if {"site-packages", "dist-packages"} & set(path.parts):
        return False
    return not any(map(path.is_relative_to, [Path(os.__file__).parent, Path(__file__).parents[1]]))


def _described(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"an array of {value.dtype} with the shape {value.shape}"
    return "None" if value is None else f"a {type(value).__name__}, {value!r:.60}"
