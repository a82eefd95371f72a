"""Choosing ensembles by their labels, and observables by their names."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import pandas as pd

from .files import Label, ResultError, require_known

#: One value of a label, or several. None leaves the label free.
Choice: TypeAlias = Label | Iterable[Label] | None
Where: TypeAlias = Mapping[str, Choice]
Names: TypeAlias = str | Iterable[str] | None

#: Their values say what they are.
_NAMING = ("experiment", "lattice", "source")


def combined(where: Where | None, keywords: Where) -> dict[str, Choice]:
    """`where` can hold any label, even one that is called like an argument."""
    if not isinstance(where, Mapping | None):
        raise TypeError(f"where must be a dict such as {{'size': 64}}, not {where!r}")
    given = {name: value for name, value in keywords.items() if value is not None}
    if twice := given.keys() & (where or {}).keys():
        raise ResultError(f"{min(twice)} is given twice: as a keyword, and in `where`")
    return {name: value for name, value in {**(where or {}), **given}.items() if value is not None}


def listed(given: Any) -> list[Any]:
    """One thing or several, in any container."""
    given = given.tolist() if hasattr(given, "tolist") else given
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def places_of(ensembles: Sequence[Mapping[str, Label]], where: Where) -> list[int]:
    """Of the ensembles with these labels. Each of several values must choose some."""
    if not ensembles:
        return []
    places = list(range(len(ensembles)))
    wanted = {}
    for typed, choice in where.items():
        name = as_stored(typed, ensembles[0])
        require_known(name, ensembles[0], "keywords that choose an ensemble")
        known = {labels[name] for labels in ensembles}
        wanted[name] = {nearest_label(value, known) for value in listed(choice)}
        places = [place for place in places if ensembles[place][name] in wanted[name]]
    if not places:
        return []
    for name, values in wanted.items():
        if lost := values - {ensembles[place][name] for place in places}:
            raise ResultError(f"no ensemble matches {name}={lost.pop()!r} in {dict(where)}")
    return places


def as_stored(name: str, known: Collection[Any]) -> str:
    """An accented letter may be one character or two, which look the same."""
    return name if not isinstance(name, str) or name in known else _alike(name, known, _composed)


def spelled_as(name: str, known: Collection[Any]) -> str:
    """As `as_stored`, and in the letter case in which it is known, if that is plain."""
    return _alike(as_stored(name, known), known, lambda text: _composed(text).lower())


def _alike(name: str, known: Collection[Any], plain: Callable[[str], str]) -> str:
    alike = [one for one in known if isinstance(one, str) and plain(one) == plain(name)]
    return alike[0] if len(alike) == 1 else name


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def name_of(labels: Mapping[str, Label]) -> str:
    """Such as "square, point" or "coins, bias=0.5"."""
    return ", ".join(
        value if name in _NAMING and isinstance(value, str) else f"{name}={value}"
        for name, value in sorted(labels.items(), key=lambda item: item[0] not in _NAMING)
    )


def no_match(where: Where, ensembles: pd.DataFrame) -> ResultError:
    """With the values that the labels do have."""
    known = (
        f"{name} is one of {listing(ensembles[name].unique())}"
        for name in where
        if name in ensembles
    )
    return ResultError("; ".join([f"no ensemble matches {dict(where)}", *known]))


def listing(values: Iterable[Label]) -> str:
    texts = [f"{value:g}" if isinstance(value, float) else str(value) for value in values]
    return ", ".join(texts if len(texts) <= 12 else [*texts[:6], "...", *texts[-6:]])


def unused(name: str, taken: Collection[str]) -> str:
    """For a column that the package adds beside those that a user has named."""
    while name in taken:
        name += "_"
    return name


def labelled(table: pd.DataFrame, labels: Mapping[str, Label]) -> pd.DataFrame:
    """With a column for each label, in front of its own."""
    front = {unused(name, list(table)): value for name, value in labels.items()}
    return pd.concat([pd.DataFrame(front, table.index), table], axis=1)


def with_labels(labels: Mapping[str, Label], values: pd.DataFrame) -> pd.DataFrame:
    """A user's label keeps its name, and the package's own column gives way."""
    return labelled(values.rename(columns=lambda name: unused(name, labels)), labels)


def select(table: pd.DataFrame, /, **values: Label) -> pd.DataFrame:
    """The rows of a table that have exactly these values."""
    for name, value in values.items():
        table = table[table[name] == value]
    return table


def nearest_label(value: Any, known: Collection[Label]) -> Any:
    """The stored value that is meant: 0.1 + 0.2 means 0.3, and "64" from a command line 64."""
    if not isinstance(value, str | int | float):
        raise TypeError(f"a label is a name or a number, and not {value!r}")
    if value in known:
        return value
    numbers = [one for one in known if not isinstance(one, str)]
    if not numbers:
        return spelled_as(str(value), known)
    try:
        number = float(value)
    except ValueError:
        return value
    nearest = min(numbers, key=lambda one: abs(one - number))
    is_at_zero = nearest == 0 or number == 0
    largest = max(map(abs, numbers))
    # The steps of a range such as np.arange(-5, 1, 0.01) add up their rounding errors.
    rounding = max(1e-15 * largest, 1e-12 * min(largest, 1)) if is_at_zero else 0
    return nearest if math.isclose(nearest, number, rel_tol=1e-12, abs_tol=rounding) else value


def one_name(given: object, known: Collection[str] = ()) -> str:
    if len(names := names_in(given, known)) != 1:
        raise ResultError(f"give one name at a time, and not {given!r}")
    return names[0]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (int(count) != 1)}"


def names_in(given: object, known: Collection[str] = ()) -> list[str]:
    names = [] if given is None else listed(given)
    for name in names:
        if not isinstance(name, str) and not hasattr(name, "__name__"):
            raise TypeError(f"an observable is given by its name, and not as {name!r}")
    # A plug-in stands for its name.
    return [as_stored(getattr(name, "__name__", name), known) for name in names]
